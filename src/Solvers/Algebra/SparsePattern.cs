using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// Distinct places in a matrix, in compressed rows with ascending columns. Values are kept elsewhere.
/// </summary>
internal sealed class SparsePattern(int columns, int[] starts, int[] indices)
{
    /// <summary>The zeros after the last index, so that <see cref="RowKernels"/> may read ahead.</summary>
    public const int Padding = 64;

    public int Rows => starts.Length - 1;

    public int Count => starts[^1];

    /// <summary>The distinct places among the entries, each moved to the lower triangle.</summary>
    /// <param name="order">The number of rows and of columns.</param>
    /// <param name="entries">In any order, with indices in range.</param>
    /// <param name="rowShift">What is added to each entry's row.</param>
    /// <param name="placeOf">Where each entry went.</param>
    /// <param name="repeats">Takes the positions of the entries that share a place.</param>
    [MethodImpl(Vectors.Hot)]
    public static SparsePattern LowerOf(
        int order, ReadOnlySpan<MatrixEntry> entries, int rowShift, out int[] placeOf, List<(int, int)>? repeats)
    {
        int[] starts = new int[order + 1];
        foreach (MatrixEntry entry in entries)
        {
            starts[Math.Max(entry.Row + rowShift, entry.Column)]++;
        }

        Accumulate(starts);
        long[] keys = GC.AllocateUninitializedArray<long>(entries.Length);
        for (int k = entries.Length - 1; k >= 0; k--)
        {
            (int row, int column) = (entries[k].Row + rowShift, entries[k].Column);
            keys[--starts[Math.Max(row, column)]] = ((long)Math.Min(row, column) << 32) | (uint)k;
        }

        int[] indices = new int[entries.Length + Padding];
        placeOf = new int[entries.Length];
        int count = 0;
        for (int row = 0, first = 0; row < order; row++)
        {
            Span<long> sorted = keys.AsSpan(starts[row]..starts[row + 1]);
            sorted.Sort();
            starts[row] = count;
            foreach (long key in sorted)
            {
                if (count == starts[row] || indices[count - 1] != (int)(key >> 32))
                {
                    (indices[count++], first) = ((int)(key >> 32), (int)key);
                }
                else
                {
                    repeats?.Add((first, (int)key));
                }

                placeOf[(int)key] = count - 1;
            }
        }

        starts[order] = count;
        return new(order, starts, indices);
    }

    /// <summary>The position of a row's first place.</summary>
    public int Start(int row) => starts[row];

    public ReadOnlySpan<int> IndicesOf(int row) => indices.AsSpan(starts[row], starts[row + 1] - starts[row]);

    /// <summary>A share's run of rows, chosen so that all shares have about as many places.</summary>
    public (int First, int End) RowsOf(Share share) =>
        (Boundary(share), Boundary(share with { Index = share.Index + 1 }));

    /// <summary>sources[k] is the position here of the transpose's place k.</summary>
    [MethodImpl(Vectors.Hot)]
    public SparsePattern Transpose(out int[] sources)
    {
        int[] newStarts = new int[columns + 1], newIndices = new int[Count + Padding];
        sources = new int[Count];
        foreach (int column in indices.AsSpan(0, Count))
        {
            newStarts[column]++;
        }

        Accumulate(newStarts);

        // Filling each row from its end leaves newStarts at its beginning, and its indices ascending.
        for (int row = Rows - 1; row >= 0; row--)
        {
            for (int k = starts[row + 1] - 1; k >= starts[row]; k--)
            {
                int place = --newStarts[indices[k]];
                (newIndices[place], sources[place]) = (row, k);
            }
        }

        return new(Rows, newStarts, newIndices);
    }

    private static void Accumulate(int[] counts)
    {
        for (int k = 1; k < counts.Length; k++)
        {
            counts[k] += counts[k - 1];
        }
    }

    // Array.BinarySearch allocates on its first use.
    private int Boundary(Share share)
    {
        (int low, int high) = (share.Index == share.Count ? Rows : 0, Rows);
        for (int place = share.Of(Count).First; low < high;)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = starts[middle] < place ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
