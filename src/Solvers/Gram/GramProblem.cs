namespace NativeSdp;

/// <summary>
/// Find a positive semidefinite W of the lowest rank with A(W) = b. A problem never changes, and any number of solvers
/// may share it. Indices count from 0.
/// </summary>
public sealed class GramProblem
{
    private readonly double[] _values;

    internal GramProblem(GramStructure structure, double[] values)
    {
        structure.Check(values);
        (Structure, _values) = (structure, values);
    }

    /// <summary>The order of W.</summary>
    public int Order => Structure.Order;

    /// <summary>The entries, distances or right sides, in the order they were given.</summary>
    public ReadOnlySpan<double> Values => _values;

    internal GramStructure Structure { get; }

    /// <summary>Some entries of W, from either triangle. An entry given twice must have the same value.</summary>
    public static GramProblem FromEntries(int order, ReadOnlySpan<MatrixEntry> entries) =>
        FromPairs(order, entries, areDistances: false, Shards.Whole);

    /// <summary>
    /// Some distances, not squared, between points that are the rows of W's factor. They must join all the points.
    /// </summary>
    public static GramProblem FromDistances(int points, ReadOnlySpan<MatrixEntry> distances) =>
        FromPairs(points, distances, areDistances: true, Shards.Whole);

    /// <summary>
    /// ⟨A_k, W⟩ = rightSides[k] for sparse symmetric A_k. An entry off the diagonal stands for both of its places, so
    /// it adds 2 * value * W[row, column]. Repeated entries add up.
    /// </summary>
    public static GramProblem FromConstraints(
        int order, IReadOnlyList<MatrixEntry[]> constraints, ReadOnlySpan<double> rightSides)
    {
        ArgumentNullException.ThrowIfNull(constraints);
        return new(new ConstraintStructure(order, constraints), rightSides.ToArray());
    }

    /// <summary>polynomial = m' W m for the monomials m of the basis, in their order, without repeats.</summary>
    public static GramProblem FromPolynomial(Polynomial polynomial, IReadOnlyList<Polynomial> basis)
    {
        ArgumentNullException.ThrowIfNull(basis);
        return SumOfSquaresSolver.Match(polynomial, basis).Problem;
    }

    /// <summary>Your own operator. Solvers that run at once call it at once.</summary>
    public static GramProblem FromOperator(IGramOperator map, ReadOnlySpan<double> rightSides)
    {
        ArgumentNullException.ThrowIfNull(map);
        return new(new CallerStructure(map), rightSides.ToArray());
    }

    /// <inheritdoc cref="PairStructure(int, ReadOnlySpan{MatrixEntry}, bool, Shards, int)"/>
    internal static GramProblem FromPairs(
        int order, ReadOnlySpan<MatrixEntry> entries, bool areDistances, Shards shards, int split = 0) =>
        new(new PairStructure(order, entries, areDistances, shards, split), ValuesOf(entries));

    /// <summary>This process's distinct entries or distances, row by row. Rows count from the split.</summary>
    internal MatrixEntry[] DistinctEntries(int split = 0)
    {
        SparsePattern lower = ((PairStructure)Structure).Pairs.Lower;
        (double[] values, var entries) = (new double[lower.Count], new MatrixEntry[lower.Count]);
        Structure.Arrange(Values, values);
        for (int row = split, k = 0; row < Order; row++)
        {
            foreach (int column in lower.IndicesOf(row))
            {
                entries[k] = new(row - split, column, values[k++]);
            }
        }

        return entries;
    }

    internal static double[] ValuesOf(ReadOnlySpan<MatrixEntry> entries)
    {
        double[] values = new double[entries.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = entries[k].Value;
        }

        return values;
    }
}
