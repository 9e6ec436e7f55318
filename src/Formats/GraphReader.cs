namespace NativeSdp.Formats;

/// <summary>
/// Edge lists: a header "nodes edges", then "from to weight" with nodes counted from 1 and a weight of 1 if none is
/// given. Biq Mac matrices have the same form, and DIMACS's "p edge" and "e" prefixes are accepted.
/// </summary>
internal sealed class GraphReader(LineReader lines)
{
    private readonly RowReader _rows = new(lines, numbersOnly: true);

    public WeightedGraph ReadGraph() => ReadEdges(ReadHeader("nodes edges"), allowsLoops: true);

    /// <summary>The header has the number of frequencies as its third number.</summary>
    public FrequencyAssignment ReadFrequencyProblem()
    {
        int first = ReadHeader("nodes edges frequencies");
        int frequencies = _rows.Whole(first + 2, "the number of frequencies", 2, 1_000_000);
        return new(ReadEdges(first, allowsLoops: false), frequencies);
    }

    /// <summary>Skips any title, and returns the header's first cell.</summary>
    private int ReadHeader(string layout)
    {
        while (_rows.MoveNext())
        {
            int first = _rows[0].SequenceEqual("p"u8) ? 2 : 0;
            if (_rows.TryNumber(first, out _))
            {
                return _rows.Count - first == layout.Count(' ') + 1
                    ? first
                    : throw lines.Error($"the header must be '{layout}', and has {_rows.Count - first} numbers.");
            }
        }

        throw lines.ErrorAt(0, $"{(lines.Number == 0 ? "the file is empty" : $"there is no header '{layout}'")}.");
    }

    private WeightedGraph ReadEdges(int first, bool allowsLoops)
    {
        // One fewer than a block's limit, since a relaxation may add a row.
        int nodes = _rows.Whole(first, "the number of nodes", 1, BlockLayout.MaxOrder - 1);
        int count = _rows.Whole(first + 1, "the number of edges", 0, BlockLayout.MaxDimension), width = 0;
        var edges = new KeyedValues();
        while (_rows.MoveNext())
        {
            first = _rows[0].SequenceEqual("e"u8) ? 1 : 0;
            if (_rows[0].SequenceEqual("c"u8))
            {
                continue;
            }

            width = width == 0 ? Math.Clamp(_rows.Count - first, 2, 3) : width;
            if (_rows.Count - first != width)
            {
                int found = _rows.Count - first;
                string hint = found < width ? " The file may be cut off." : "";
                throw lines.Error($"an edge needs {width} numbers here, and this line has {found}.{hint}");
            }

            int from = _rows.Whole(first, "a node", 1, nodes) - 1, to = _rows.Whole(first + 1, "a node", 1, nodes) - 1;
            if (edges.Count == count || (from == to && !allowsLoops))
            {
                throw edges.Count == count
                    ? lines.Error($"there are more edges than the {count} that the header promises.")
                    : lines.Error($"an edge joins node {from + 1} to itself.");
            }

            long key = ((long)Math.Min(from, to) << 32) + Math.Max(from, to);
            edges.Add(key, width == 3 ? _rows.Finite(first + 2, "the weight") : 1, lines.Number);
        }

        return edges.Count == count
            ? new(nodes, Merge(edges))
            : throw lines.Error($"the file ends after {edges.Count} of {count} edges: it is cut off.");
    }

    private Edge[] Merge(KeyedValues read)
    {
        int repeats = read.Merge(lines, key => Guard.Text($"the weight of ({(key >> 32) + 1}, {(int)key + 1})"));
        if (repeats > 0)
        {
            lines.Warn($"{repeats} lines repeat an edge with the same weight. Each edge counts once.");
        }

        var edges = new Edge[read.Count];
        for (int k = 0; k < edges.Length; k++)
        {
            edges[k] = new((int)(read.Keys[k] >> 32), (int)read.Keys[k], read.Values[k]);
        }

        return edges;
    }
}
