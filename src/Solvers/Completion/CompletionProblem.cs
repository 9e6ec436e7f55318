namespace NativeSdp;

/// <summary>
/// Find the matrix X of the least nuclear norm that fits A(X) = b. A problem never changes, and any number of solvers
/// may share it. Indices count from 0.
/// </summary>
public sealed class CompletionProblem
{
    private const int MaxSize = GramStructure.MaxOrder / 2;

    private CompletionProblem(int rows, int columns, GramProblem embedded) =>
        (Rows, Columns, Embedded) = (rows, columns, embedded);

    /// <summary>The rows of X.</summary>
    public int Rows { get; }

    /// <summary>The columns of X.</summary>
    public int Columns { get; }

    /// <summary>The entries or right sides, in the order they were given.</summary>
    public ReadOnlySpan<double> Values => Embedded.Values;

    /// <summary>
    /// X = U V' is a corner of the Gram matrix of [V; U], whose least trace is twice the nuclear norm.
    /// </summary>
    internal GramProblem Embedded { get; }

    /// <summary>The places of the entries, with the rows numbered after the columns; null for an operator.</summary>
    internal PairPattern? Pairs => (Embedded.Structure as PairStructure)?.Pairs;

    internal Shards Shards => Embedded.Structure.Shards;

    /// <summary>
    /// Some entries of X. A zero is a value like any other. An entry given twice must have the same value.
    /// </summary>
    public static CompletionProblem FromEntries(int rows, int columns, ReadOnlySpan<MatrixEntry> entries) =>
        FromShard(rows, columns, entries, Shards.Whole);

    /// <summary>Your own operator. Solvers that run at once call it at once.</summary>
    public static CompletionProblem FromOperator(IMatrixOperator map, ReadOnlySpan<double> rightSides)
    {
        ArgumentNullException.ThrowIfNull(map);
        CheckSize(map.Rows, map.Columns);
        return new(map.Rows, map.Columns, new(new EmbeddedStructure(map), rightSides.ToArray()));
    }

    /// <summary>This process's part of a problem, from the entries that were dealt to it.</summary>
    internal static CompletionProblem FromShard(int rows, int columns, ReadOnlySpan<MatrixEntry> entries, Shards shards)
    {
        CheckSize(rows, columns);
        return new(
            rows, columns, GramProblem.FromPairs(rows + columns, entries, areDistances: false, shards, split: columns));
    }

    /// <inheritdoc cref="GramProblem.DistinctEntries"/>
    internal MatrixEntry[] DistinctEntries() => Embedded.DistinctEntries(split: Columns);

    internal static void CheckSize(int rows, int columns)
    {
        Guard.Range(rows is > 0 and <= MaxSize, rows, nameof(rows), "from 1 to 50,000,000");
        Guard.Range(columns is > 0 and <= MaxSize, columns, nameof(columns), "from 1 to 50,000,000");
    }
}
