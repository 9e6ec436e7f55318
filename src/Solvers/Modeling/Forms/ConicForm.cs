namespace NativeSdp.Modeling;

/// <summary>One number that a constraint keeps in its cone.</summary>
/// <param name="Index">Its place among all the slots of the model.</param>
/// <param name="Row">Its row in the constraint.</param>
/// <param name="Column">Its column in the constraint.</param>
/// <param name="Terms">Its sum, in which a norm is a variable like any other.</param>
internal readonly record struct Slot(int Index, int Row, int Column, Term[] Terms);

/// <summary>A constraint's distinct entries. A symmetric one has only its lower triangle.</summary>
internal sealed record SlotGroup(ConstraintKind Kind, int Rows, bool IsSymmetric, Slot[] Slots)
{
    public bool IsBlock => Kind is ConstraintKind.Semidefinite or ConstraintKind.SecondOrder;

    public Cone Cone => Kind == ConstraintKind.Semidefinite ? Cone.Psd(Rows) : Cone.SecondOrder(Rows);

    /// <summary>Where a slot lies once this is a block.</summary>
    public BlockPlace PlaceOf(Slot slot, int block) =>
        new(block, slot.Row, Kind == ConstraintKind.Semidefinite ? slot.Column : slot.Row);
}

/// <summary>
/// A model as it is now, flattened: minimise the objective over z, with each group of affine slots in its cone.
/// </summary>
internal sealed class ConicForm
{
    private readonly Dictionary<int, int> _normVariables = [];
    private readonly TermCollector _sum = new();

    public ConicForm(Model model)
    {
        (Model, Sign, OwnVariables) = (model, model.Sign, model.VariableCount);
        (Objective, Parameters) = (model.Objective, [.. model.ParameterValues]);
        Cost = NumberNorms(_sum.Add(model.Objective, Sign).Take());
        foreach (Constraint constraint in model.Constraints.Distinct())
        {
            GroupOf[constraint] = AddGroup(constraint);
        }

        foreach ((int norm, int variable) in _normVariables)
        {
            Expression argument = model.ArgumentOfNorm(norm);
            IEnumerable<Term[]> entries = Enumerable.Range(0, argument.EntryCount).Select(argument.CellAt);
            Slot[] slots = [.. entries.Where(terms => terms.Length > 0).Prepend([new(variable, 0, 1)])
                .Select((terms, row) => new Slot(SlotCount++, row, 0, terms))];
            Groups.Add(new(ConstraintKind.SecondOrder, slots.Length, false, slots));
        }

        UsedVariables = [.. Groups.SelectMany(group => group.Slots).SelectMany(slot => slot.Terms).Concat(Cost)
            .Select(term => term.Variable).Where(variable => variable > 0).Distinct().Order()];
        if (UsedVariables.Length == 0)
        {
            throw new InvalidOperationException("The model has no variable in its objective or its constraints.");
        }
    }

    public Model Model { get; }

    /// <summary>1 to minimise, -1 to maximise.</summary>
    public double Sign { get; }

    /// <summary>As the user wrote it.</summary>
    public Term[] Objective { get; }

    /// <summary>What is minimised.</summary>
    public Term[] Cost { get; }

    /// <summary>The first values.</summary>
    public double[] Parameters { get; }

    /// <summary>The variables from here on bound the norms.</summary>
    public int OwnVariables { get; }

    public int VariableCount => OwnVariables + _normVariables.Count;

    public int[] UsedVariables { get; }

    public int SlotCount { get; private set; }

    public List<SlotGroup> Groups { get; } = [];

    public Dictionary<Constraint, SlotGroup> GroupOf { get; } = [];

    public IEnumerable<Slot> SlotsOf(ConstraintKind kind) =>
        Groups.Where(group => group.Kind == kind).SelectMany(group => group.Slots);

    private static bool SaysAllTwice(Expression body)
    {
        static bool Agree(Term[] first, Term[] second) => first == second || (first.Length == second.Length
            && first.Zip(second, (a, b) => a.Key == b.Key && Guard.Agree(a.Value, b.Value)).All(same => same));
        return body.Rows == body.Columns && Enumerable.Range(0, body.Rows)
            .All(row => Enumerable.Range(0, row).All(column => Agree(body.Cell(row, column), body.Cell(column, row))));
    }

    private SlotGroup AddGroup(Constraint constraint)
    {
        (Expression body, ConstraintKind kind) = (constraint.Body, constraint.Kind);
        bool isSymmetric = kind == ConstraintKind.Semidefinite || SaysAllTwice(body);
        List<Slot> slots = [];
        for (int row = 0; row < body.Rows; row++)
        {
            for (int column = 0; column < (isSymmetric ? row + 1 : body.Columns); column++)
            {
                // An entry that always holds would only rob the problem of its interior.
                Term[] terms = body.Cell(row, column);
                if ((kind, terms) is not ((not ConstraintKind.Semidefinite, [])
                    or (ConstraintKind.Nonnegative, [{ Key: 0, Value: > 0 }])))
                {
                    slots.Add(new(SlotCount++, row, column, NumberNorms(terms)));
                }
            }
        }

        Groups.Add(new(kind, body.Rows, isSymmetric, [.. slots]));
        return Groups[^1];
    }

    private Term[] NumberNorms(Term[] terms)
    {
        if (terms is not [{ IsNorm: true }, ..])
        {
            return terms;
        }

        foreach (Term term in terms)
        {
            _ = term.IsNorm && _normVariables.TryAdd(term.Variable, VariableCount);
            _sum.Add([term.IsNorm ? term with { Variable = _normVariables[term.Variable] } : term]);
        }

        return _sum.Take();
    }
}
