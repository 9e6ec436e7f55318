namespace NativeSdp;

/// <summary>
/// A process's entries after all have dealt theirs out. Each gets a run of rows of the lower triangle, with about as
/// many entries as the others. So copies of an entry meet, and the shards in their order are the whole in its order.
/// </summary>
internal sealed class DealtEntries
{
    private const int EntriesInARound = 1 << 19;
    private readonly Shards _shards;
    private readonly int _rowShift;
    private readonly int[] _owners, _ends;

    /// <param name="shards">The processes, of which there are several.</param>
    /// <param name="order">The rows of the lower triangle.</param>
    /// <param name="rowShift">What is added to each entry's row.</param>
    /// <param name="entries">Any of the entries, with indices in range.</param>
    /// <param name="tags">A number that goes with each entry; empty for its position.</param>
    public DealtEntries(
        Shards shards, int order, int rowShift, ReadOnlySpan<MatrixEntry> entries, ReadOnlySpan<int> tags)
    {
        (_shards, _rowShift) = (shards, rowShift);
        _owners = ChooseOwners(order, entries);
        int[] incoming = Announce(CountByOwner(entries));
        long total = incoming.Sum(count => (long)count);
        MemoryBudget.RequireArrays(20 * total, total + SparsePattern.Padding, "This process's shard");
        (Entries, Tags, _ends) = (new MatrixEntry[total], new int[total], Shards.Starts(incoming));

        int stride = Math.Max(EntriesInARound / shards.Count, 1);
        (Parcel[] sent, Parcel[] received) =
            (new Parcel[Math.Min(stride, entries.Length)], new Parcel[Math.Min((long)stride * shards.Count, total)]);
        for (long done = 0, most = (long)shards.Max(entries.Length); done < most; done += stride)
        {
            int first = (int)Math.Min(done, entries.Length), length = Math.Min(stride, entries.Length - first);
            int[] counts = CountByOwner(entries.Slice(first, length)), next = Shards.Starts(counts);
            for (int k = first; k < first + length; k++)
            {
                sent[next[_owners[RowOf(entries[k])]]++] = new(entries[k], tags.IsEmpty ? k : tags[k]);
            }

            incoming = Announce(counts);
            shards.Exchange<Parcel>(sent, counts, received, incoming);
            Keep(received, incoming);
        }
    }

    public MatrixEntry[] Entries { get; }

    public int[] Tags { get; }

    /// <summary>The process that an entry came from.</summary>
    public int SourceOf(int entry) => Array.FindIndex(_ends, end => entry < end);

    private int RowOf(MatrixEntry entry) => Math.Max(entry.Row + _rowShift, entry.Column);

    [System.Runtime.CompilerServices.MethodImpl(Vectors.Hot)]
    private int[] ChooseOwners(int order, ReadOnlySpan<MatrixEntry> entries)
    {
        double[] counts = new double[order];
        foreach (MatrixEntry entry in entries)
        {
            counts[RowOf(entry)]++;
        }

        _shards.Sum(counts);
        int[] owners = new int[order];
        double total = Math.Max(counts.Sum(), 1), before = 0;
        for (int row = 0; row < order; before += counts[row++])
        {
            owners[row] = Math.Min((int)((before + (counts[row] / 2)) / total * _shards.Count), _shards.Count - 1);
        }

        return owners;
    }

    [System.Runtime.CompilerServices.MethodImpl(Vectors.Hot)]
    private int[] CountByOwner(ReadOnlySpan<MatrixEntry> entries)
    {
        int[] counts = new int[_shards.Count];
        foreach (MatrixEntry entry in entries)
        {
            counts[_owners[RowOf(entry)]]++;
        }

        return counts;
    }

    /// <summary>Tells each process how many it will get from this one, and hears the same from each.</summary>
    private int[] Announce(int[] counts)
    {
        int[] ones = [.. Enumerable.Repeat(1, _shards.Count)], incoming = new int[_shards.Count];
        _shards.Exchange<int>(counts, ones, incoming, ones);
        return incoming;
    }

    private void Keep(Parcel[] received, int[] counts)
    {
        for (int source = 0, k = 0; source < counts.Length; source++)
        {
            for (int end = k + counts[source]; k < end; k++)
            {
                int place = _ends[source]++;
                (Entries[place], Tags[place]) = received[k];
            }
        }
    }

    private readonly record struct Parcel(MatrixEntry Entry, int Tag);
}
