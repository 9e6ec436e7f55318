using System.Runtime.InteropServices;

namespace NativeSdp.Modeling;

/// <summary>
/// A model as a <see cref="LinearProblem"/>, with the maps from its parameters to b and C, and from a solution back to
/// its variables and dual values. Parameters never reach A.
/// </summary>
internal abstract class Formulation(ConicForm form)
{
    private readonly List<(Entry Entry, int Parameter)> _objective = [];
    private readonly List<(int Row, int Parameter, double Value)> _rightSides = [];

    public ConicForm Form => form;

    public LinearProblem Problem { get; private set; } = null!;

    /// <summary>Whether the model is the dual of <see cref="Problem"/>.</summary>
    public abstract bool IsDual { get; }

    /// <summary>A variable is its reading plus its shift.</summary>
    public Reading[] Variables { get; } = new Reading[form.VariableCount];

    /// <summary>The multiplier of each slot. For a block, an entry of its dual matrix.</summary>
    public Reading[] Duals { get; } = new Reading[form.SlotCount];

    public int ObjectiveLength => _objective.Count;

    /// <summary>Sums of parameters; null for none.</summary>
    protected Term[]?[] Shifts { get; } = new Term[form.VariableCount][];

    /// <summary>The order of the linear system of a step: the rows, and the free entries of X.</summary>
    protected abstract long SystemOrder(bool boundsAreRows);

    /// <summary>Builds whichever form has the smaller linear system, unless a test says which.</summary>
    public static Formulation Of(Model model, LinearMethod method = LinearMethod.Auto, bool? isDual = null)
    {
        var form = new ConicForm(model);
        (Formulation primal, Formulation dual) = (new PrimalFormulation(form), new DualFormulation(form));
        bool boundsAreRows = method == LinearMethod.InteriorPoint;
        isDual ??= dual.SystemOrder(boundsAreRows) < primal.SystemOrder(boundsAreRows);
        Formulation chosen = isDual.Value && form.SlotCount > 0 ? dual : primal;
        chosen.Build();
        var entries = new Entry[chosen.ObjectiveLength];
        chosen.FillObjective(form.Parameters, entries);
        chosen.Problem.SetObjective(entries);
        return chosen;
    }

    public void FillObjective(ReadOnlySpan<double> parameters, Span<Entry> entries)
    {
        for (int k = 0; k < entries.Length; k++)
        {
            (Entry entry, int parameter) = _objective[k];
            entries[k] = entry with { Value = entry.Value * parameters[parameter] };
        }
    }

    public void FillRightSides(ReadOnlySpan<double> parameters, Span<double> rightSides)
    {
        rightSides.Clear();
        foreach ((int row, int parameter, double value) in _rightSides)
        {
            rightSides[row] += value * parameters[parameter];
        }
    }

    public double Shift(int variable, ReadOnlySpan<double> parameters) =>
        variable == 0 ? 1 : Evaluate(Shifts[variable], parameters);

    /// <summary>The model's cost less the objective of <see cref="Problem"/>.</summary>
    public double Offset(ReadOnlySpan<double> parameters)
    {
        double offset = 0;
        foreach ((int variable, int parameter, double value) in form.Cost)
        {
            offset += value * parameters[parameter] * Shift(variable, parameters);
        }

        return offset;
    }

    /// <summary>Refuses parameters under which the objective rewards a large norm.</summary>
    public void CheckConvex(ReadOnlySpan<double> parameters)
    {
        // The norms' variables come last, and the terms of one variable lie together.
        Term[] cost = form.Cost;
        double weight = 0;
        for (int k = cost.Length - 1; k >= 0 && cost[k].Variable >= form.OwnVariables; k--)
        {
            weight += cost[k].Value * parameters[cost[k].Parameter];
            if (k == 0 || cost[k - 1].Variable != cost[k].Variable)
            {
                weight = weight >= 0 ? 0 : throw new InvalidOperationException(
                    "With these parameters the objective rewards a large norm, which is not convex.");
            }
        }
    }

    protected abstract void Build();

    protected void Begin(List<Cone> blocks, ObjectiveSense sense) =>
        Problem = new(CollectionsMarshal.AsSpan(blocks)) { Sense = sense };

    protected void AddToObjective(Entry entry, int parameter) => _objective.Add((entry, parameter));

    /// <summary>The right side is a sum of parameters.</summary>
    protected Reading AddRow(List<Entry>? entries, Relation relation, ReadOnlySpan<Term> rightSide)
    {
        int row = Problem.AddConstraint(
            CollectionsMarshal.AsSpan(entries), relation, Evaluate(rightSide, form.Parameters));
        foreach (Term term in rightSide)
        {
            _rightSides.Add((row, term.Parameter, term.Value));
        }

        return Reading.OfRow(row);
    }

    private static double Evaluate(ReadOnlySpan<Term> terms, ReadOnlySpan<double> parameters)
    {
        double sum = 0;
        foreach (Term term in terms)
        {
            sum += term.Value * parameters[term.Parameter];
        }

        return sum;
    }
}
