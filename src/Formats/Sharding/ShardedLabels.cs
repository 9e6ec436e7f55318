namespace NativeSdp.Formats;

/// <summary>Gives every process the labels that one process would have after reading all the input.</summary>
internal static class ShardedLabels
{
    /// <summary>All labels, and the place among them of each of this process's.</summary>
    /// <param name="own">The labels that this process has read.</param>
    /// <param name="shards">The processes.</param>
    /// <param name="areFiles">Whether each has read its own file, and not some lines of one.</param>
    public static (Labels Labels, int[] Places) Merge(LabelIndex own, Shards shards, bool areFiles)
    {
        var all = new LabelIndex();
        List<(long Line, int Number)> firsts = [];
        IReadOnlyList<string> ownNames = own.AsTheyCame().Names!;
        for (int source = 0; source < shards.Count; source++)
        {
            long[] lines = shards.From(source, own.FirstLines);
            foreach ((int k, string name) in Names(shards, source, ownNames, lines.Length).Index())
            {
                (long, int) first = (areFiles ? source : lines[k], k);
                int number = all.Add(name);
                if (number == firsts.Count)
                {
                    firsts.Add(first);
                }
                else if (first.CompareTo(firsts[number]) < 0)
                {
                    firsts[number] = first;
                }
            }
        }

        var inOrder = new LabelIndex();
        string[] names = [.. all.AsTheyCame().Names!];
        Array.Sort([.. firsts], names);
        Array.ForEach(names, name => inOrder.Add(name));
        (Labels labels, int[] places) = inOrder.Finish();
        return (labels, [.. ownNames.Select(name => places[inOrder.Add(name)])]);
    }

    /// <summary>The source's labels, for input that states its size.</summary>
    public static Labels From(Shards shards, int source, Labels own)
    {
        int count = (int)shards.Each(own.Count)[source];
        return new(count, Names(shards, source, own.Names, count) is { Length: > 0 } names ? names : null);
    }

    private static string[] Names(Shards shards, int source, IReadOnlyList<string>? own, int count) =>
        ModelFile.Unpack(shards.From<byte>(source, source == shards.Index ? ModelFile.Pack(own) : []), count) ?? [];
}
