namespace NativeSdp;

/// <summary>
/// Unordered pairs of indices, listed from each of their two ends. They are numbered as in Lower. With several shards,
/// these are one process's pairs, and no other has any of them.
/// </summary>
internal sealed class PairPattern
{
    private readonly int[] _sources;
    private readonly double[]? _degrees;

    /// <inheritdoc cref="SparsePattern.LowerOf"/>
    public PairPattern(int order, ReadOnlySpan<MatrixEntry> entries, int rowShift, out int[] placeOf,
        List<(int, int)>? repeats = null, Shards? shards = null)
    {
        Lower = SparsePattern.LowerOf(order, entries, rowShift, out placeOf, repeats);
        Upper = Lower.Transpose(out _sources);
        Shards = shards ?? Shards.Whole;
        TotalCount = (long)Shards.Sum(Count);
        _degrees = Shards.IsWhole ? null : [.. Enumerable.Range(0, order).Select(Degree).Select(own => (double)own)];
        Shards.Sum(_degrees);
    }

    public Shards Shards { get; }

    public SparsePattern Lower { get; }

    public SparsePattern Upper { get; }

    /// <summary>The number of the pair at each place of <see cref="Upper"/>.</summary>
    public ReadOnlySpan<int> Sources => _sources;

    public int Order => Lower.Rows;

    public int Count => Lower.Count;

    public long TotalCount { get; }

    /// <summary>Over all shards.</summary>
    public int Degree(int row) =>
        _degrees is null ? Lower.IndicesOf(row).Length + Upper.IndicesOf(row).Length : (int)_degrees[row];

    /// <summary>
    /// Over all shards: the number of connected parts, and the first index that is not joined to index 0.
    /// </summary>
    public (int Parts, int Stranger) FindParts()
    {
        // A forest in which each part's root is its least index.
        int[] parents = [.. Enumerable.Range(0, Order)];
        for (int row = 0; row < Order; row++)
        {
            foreach (int other in Lower.IndicesOf(row))
            {
                Join(row, other);
            }
        }

        for (int source = 0; source < Shards.Count; source++)
        {
            foreach ((int row, int parent) in Shards.From<int>(source, parents).Index())
            {
                Join(row, parent);
            }
        }

        int[] roots = [.. Enumerable.Range(0, Order).Where(row => parents[row] == row)];
        return (roots.Length, roots.Length > 1 ? roots[1] : -1);

        void Join(int first, int second)
        {
            (first, second) = (Root(first), Root(second));
            parents[Math.Max(first, second)] = Math.Min(first, second);
        }

        int Root(int row)
        {
            while (parents[row] != row)
            {
                row = parents[row] = parents[parents[row]];
            }

            return row;
        }
    }

    /// <summary>By breadth-first search of a whole pattern: the most pairs between index 0 and another.</summary>
    public int FindDepth()
    {
        int[] levels = new int[Order];
        var pending = new Queue<int>();
        for (Reach([0], 1); pending.TryDequeue(out int row);)
        {
            Reach(Lower.IndicesOf(row), levels[row] + 1);
            Reach(Upper.IndicesOf(row), levels[row] + 1);
        }

        return levels.Max() - 1;

        void Reach(ReadOnlySpan<int> rows, int level)
        {
            foreach (int row in rows)
            {
                if (levels[row] == 0)
                {
                    levels[row] = level;
                    pending.Enqueue(row);
                }
            }
        }
    }
}
