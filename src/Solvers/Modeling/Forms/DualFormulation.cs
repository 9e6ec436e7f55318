namespace NativeSdp.Modeling;

/// <summary>
/// The model's variables are the multipliers y, and its constraints Gy + h the dual slack S of: maximise -⟨h, X⟩
/// subject to G'X = c. There is a row for each variable, which suits large inequalities in few unknowns.
/// </summary>
internal sealed class DualFormulation(ConicForm form) : Formulation(form)
{
    public override bool IsDual => true;

    protected override long SystemOrder(bool boundsAreRows) =>
        (long)Form.UsedVariables.Length + Form.SlotsOf(ConstraintKind.Zero).Count();

    protected override void Build()
    {
        List<Cone> blocks = [];
        var rows = new List<Entry>?[Form.VariableCount];
        foreach (SlotGroup group in Form.Groups.Where(group => group.IsBlock))
        {
            Array.ForEach(group.Slots, slot => AddSlot(slot, group.PlaceOf(slot, blocks.Count), rows));
            blocks.Add(group.Cone);
        }

        foreach (ConstraintKind kind in new[] { ConstraintKind.Nonnegative, ConstraintKind.Zero })
        {
            int count = 0;
            foreach (Slot slot in Form.SlotsOf(kind))
            {
                AddSlot(slot, new(blocks.Count, count++), rows);
            }

            if (count > 0)
            {
                blocks.Add(kind == ConstraintKind.Zero ? Cone.Free(count) : Cone.Nonnegative(count));
            }
        }

        Begin(blocks, ObjectiveSense.Maximize);
        ILookup<int, Term> costs = Form.Cost.ToLookup(term => term.Variable);
        foreach (int variable in Form.UsedVariables)
        {
            Variables[variable] = AddRow(rows[variable], Relation.Equal, [.. costs[variable]]);
        }
    }

    private void AddSlot(Slot slot, BlockPlace place, List<Entry>?[] rows)
    {
        Duals[slot.Index] = new(SolutionPart.X, place);
        foreach ((int variable, int parameter, double value) in slot.Terms)
        {
            if (variable == 0)
            {
                AddToObjective(place.With(-value), parameter);
            }
            else
            {
                (rows[variable] ??= []).Add(place.With(value));
            }
        }
    }
}
