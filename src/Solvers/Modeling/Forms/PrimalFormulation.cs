namespace NativeSdp.Modeling;

/// <summary>
/// Each cone is a block of X. A slot that holds a single new variable defines that variable and needs no row, so a
/// semidefinite matrix variable costs nothing. An inequality on a single entry of X is a bound. Every other slot is a
/// row.
/// </summary>
internal sealed class PrimalFormulation : Formulation
{
    private readonly List<Cone> _blocks = [];
    private readonly List<(Slot Slot, Relation Relation, BlockPlace? InBlock)> _rows = [];
    private readonly Dictionary<BlockPlace, (double Lower, double Upper)> _bounds = [];
    private readonly int _freeCount, _boundCount;

    public PrimalFormulation(ConicForm form)
        : base(form)
    {
        // The largest blocks have the first pick of the variables.
        foreach (SlotGroup group in form.Groups.Where(group => group.IsBlock).OrderByDescending(g => g.Slots.Length))
        {
            foreach (Slot slot in group.Slots)
            {
                BlockPlace place = group.PlaceOf(slot, _blocks.Count);
                Duals[slot.Index] = new(SolutionPart.S, place);
                if (!TryDefine(slot, place))
                {
                    _rows.Add((slot, Relation.Equal, place));
                }
            }

            _blocks.Add(group.Cone);
        }

        int signed = 0;
        foreach (Slot slot in form.SlotsOf(ConstraintKind.Nonnegative))
        {
            if (TryDefine(slot, new(_blocks.Count, signed)))
            {
                Duals[slot.Index] = new(SolutionPart.S, new(_blocks.Count, signed++));
            }
            else if (TryBound(slot))
            {
                _boundCount++;
            }
            else
            {
                _rows.Add((slot, Relation.AtLeast, null));
            }
        }

        _blocks.AddRange(signed > 0 ? [Cone.Nonnegative(signed)] : []);
        _rows.AddRange(form.SlotsOf(ConstraintKind.Zero).Select(slot => (slot, Relation.Equal, (BlockPlace?)null)));
        foreach (int variable in form.UsedVariables.Where(variable => !IsDefined(variable)))
        {
            Variables[variable] = new(SolutionPart.X, new(_blocks.Count, _freeCount++));
        }

        _blocks.AddRange(_freeCount > 0 ? [Cone.Free(_freeCount)] : []);
    }

    public override bool IsDual => false;

    protected override long SystemOrder(bool boundsAreRows) =>
        (long)_rows.Count + _freeCount + (boundsAreRows ? _boundCount : 0);

    protected override void Build()
    {
        Begin(_blocks, ObjectiveSense.Minimize);
        foreach (Term term in Form.Cost.Where(term => term.Variable != 0))
        {
            AddToObjective(EntryOf(term), term.Parameter);
        }

        foreach (((int block, int row, int column), (double lower, double upper)) in _bounds)
        {
            Problem.SetEntryBounds(block, row, column, lower, upper);
        }

        (List<Entry> entries, TermCollector rightSide) = ([], new());
        foreach ((Slot slot, Relation relation, BlockPlace? inBlock) in _rows)
        {
            entries.Clear();
            foreach (Term term in slot.Terms)
            {
                if (term.Variable == 0)
                {
                    rightSide.Add([term], -1);
                    continue;
                }

                entries.Add(EntryOf(term));
                rightSide.Add(Shifts[term.Variable], -term.Value);
            }

            if (inBlock is { } place)
            {
                entries.Add(place.With(-1.0 / place.Copies));
            }

            Reading multiplier = AddRow(entries, relation, rightSide.Take());
            Duals[slot.Index] = inBlock is null ? multiplier : Duals[slot.Index];
        }
    }

    // Terms are sorted, so the one variable of a slot comes after its constants.
    private static bool HasOneVariable(Slot slot) =>
        slot.Terms is [{ Variable: > 0 }] or [.., { Variable: 0 }, { Variable: > 0 }];

    private bool IsDefined(int variable) => Variables[variable].Part != SolutionPart.None;

    private Entry EntryOf(Term term)
    {
        (_, BlockPlace place, double scale) = Variables[term.Variable];
        return place.With(term.Value * scale / place.Copies);
    }

    /// <summary>From X = a z + h comes z = X / a - h / a.</summary>
    private bool TryDefine(Slot slot, BlockPlace place)
    {
        if (!HasOneVariable(slot) || IsDefined(slot.Terms[^1].Variable) || !double.IsNormal(slot.Terms[^1].Value))
        {
            return false;
        }

        (int variable, _, double factor) = slot.Terms[^1];
        Variables[variable] = new(SolutionPart.X, place, 1 / factor);
        Shifts[variable] = slot.Terms.Length == 1
            ? null
            : Array.ConvertAll(slot.Terms[..^1], term => term with { Value = -term.Value / factor });
        return true;
    }

    /// <summary>An entry takes one bound on each side, and a solver cannot change it.</summary>
    private bool TryBound(Slot slot)
    {
        if (!HasOneVariable(slot) || !IsDefined(slot.Terms[^1].Variable))
        {
            return false;
        }

        (int variable, _, double factor) = slot.Terms[^1];
        Term[] constant = new TermCollector().Add(slot.Terms.AsSpan(..^1)).Add(Shifts[variable], factor).Take();
        (_, BlockPlace place, double scale) = Variables[variable];
        double slope = factor * scale, limit = constant is [Term only] ? -only.Value / slope : 0;
        (double lower, double upper) =
            _bounds.GetValueOrDefault(place, (double.NegativeInfinity, double.PositiveInfinity));
        bool isTaken = double.IsFinite(slope > 0 ? lower : upper);
        (lower, upper) = slope > 0 ? (limit, upper) : (lower, limit);
        if (constant is not ([] or [{ Parameter: 0 }]) || isTaken || !double.IsFinite(limit) || lower > upper)
        {
            return false;
        }

        _bounds[place] = (lower, upper);
        Duals[slot.Index] = new(SolutionPart.Z, place, place.Copies / slope);
        return true;
    }
}
