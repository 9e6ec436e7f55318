namespace NativeSdp;

/// <summary>Unordered pairs of indices, listed from each of their two ends. They are numbered as in Lower.</summary>
internal sealed class PairPattern
{
    private readonly int[] _sources;

    /// <inheritdoc cref="SparsePattern.LowerOf"/>
    public PairPattern(int order, ReadOnlySpan<MatrixEntry> entries, int rowShift, out int[] placeOf,
        List<(int, int)>? repeats = null)
    {
        Lower = SparsePattern.LowerOf(order, entries, rowShift, out placeOf, repeats);
        Upper = Lower.Transpose(out _sources);
    }

    public SparsePattern Lower { get; }

    public SparsePattern Upper { get; }

    /// <summary>The number of the pair at each place of <see cref="Upper"/>.</summary>
    public ReadOnlySpan<int> Sources => _sources;

    public int Order => Lower.Rows;

    public int Count => Lower.Count;

    public int Degree(int row) => Lower.IndicesOf(row).Length + Upper.IndicesOf(row).Length;

    /// <summary>
    /// By breadth-first search: the number of connected parts, the first index that is not joined to index 0, and the
    /// most pairs between an index and the first of its part.
    /// </summary>
    public (int Parts, int Stranger, int Depth) Explore()
    {
        int[] levels = new int[Order];
        var pending = new Queue<int>();
        (int parts, int stranger) = (0, -1);
        for (int root = 0; root < Order; root++)
        {
            if (levels[root] == 0)
            {
                stranger = ++parts == 2 ? root : stranger;
                Reach([root], 1);
            }

            while (pending.TryDequeue(out int row))
            {
                Reach(Lower.IndicesOf(row), levels[row] + 1);
                Reach(Upper.IndicesOf(row), levels[row] + 1);
            }
        }

        return (parts, stranger, levels.Max() - 1);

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
