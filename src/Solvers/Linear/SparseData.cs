namespace NativeSdp;

/// <summary>
/// A solver's copy of the caller's rows and objective, unscaled, as a minimisation over packed places. Nothing in it is
/// as long as X.
/// </summary>
internal sealed class SparseData
{
    public SparseData(LinearProblem problem)
    {
        (Layout, Sign, Relations) = (problem.Layout, problem.Sign, problem.Relations.ToArray());
        (A, B) = (BuildRows(problem), new(Relations.Length));
        problem.RightSides.CopyTo(B);
        int[] places = new int[problem.Objective.Length];
        for (int k = 0; k < places.Length; k++)
        {
            places[k] = Layout.Place(problem.Objective[k]);
        }

        ObjectivePlaces = Distinct(places);
        Objective = new double[ObjectivePlaces.Length];
        _ = TrySetObjective(problem.Objective);
    }

    public BlockLayout Layout { get; }

    /// <summary>C is the caller's objective times this.</summary>
    public double Sign { get; }

    public SparseMatrix A { get; }

    public Relation[] Relations { get; }

    public AlignedArray B { get; }

    /// <summary>Ascending: every place that the caller named, with a zero or not.</summary>
    public int[] ObjectivePlaces { get; }

    /// <summary>C at those places.</summary>
    public double[] Objective { get; }

    /// <summary>Sorts the places, and returns each once.</summary>
    public static int[] Distinct(int[] places)
    {
        Array.Sort(places);
        int count = 0;
        foreach (int place in places)
        {
            if (count == 0 || places[count - 1] != place)
            {
                places[count++] = place;
            }
        }

        return places[..count];
    }

    /// <summary>The position of each of some places among ascending ones that hold them all.</summary>
    public static int[] Locate(ReadOnlySpan<int> all, ReadOnlySpan<int> places)
    {
        int[] found = new int[places.Length];
        for (int k = 0, last = -1; k < places.Length; k++)
        {
            found[k] = last = Find(all, places[k], last);
        }

        return found;
    }

    /// <summary>The coefficient of a row's nonnegative slack, 0 for none.</summary>
    public double SlackSign(int row) => Relations[row] switch { Relation.AtMost => 1, Relation.AtLeast => -1, _ => 0 };

    /// <summary>False, with the objective left incomplete, unless the entries name the same places as before.</summary>
    public bool TrySetObjective(ReadOnlySpan<Entry> entries)
    {
        Array.Fill(Objective, double.NaN);
        (int found, int named) = (-1, 0);
        foreach (Entry entry in entries)
        {
            if ((found = Find(ObjectivePlaces, Layout.Place(entry), found)) < 0)
            {
                return false;
            }

            (Objective[found], named) = double.IsNaN(Objective[found]) ? (0, named + 1) : (Objective[found], named);
            Objective[found] += Sign * entry.Value * PackedTriangle.Weight(entry.Row, entry.Column);
        }

        return named == Objective.Length;
    }

    /// <summary>Finds a place among ascending ones, at once if it follows the last one found. Else negative.</summary>
    private static int Find(ReadOnlySpan<int> places, int place, int last) =>
        (uint)(last + 1) < (uint)places.Length && places[last + 1] == place ? last + 1 : places.BinarySearch(place);

    private static SparseMatrix BuildRows(LinearProblem problem)
    {
        BlockLayout layout = problem.Layout;
        var rows = new SparseMatrixBuilder(problem.ConstraintCount, layout.Dimension, problem.ConstraintEntries.Length);
        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            foreach (Entry entry in problem.Constraint(row))
            {
                rows.Add(layout.Place(entry), entry.Value * PackedTriangle.Weight(entry.Row, entry.Column));
            }

            rows.EndRow();
        }

        return rows.Build();
    }
}
