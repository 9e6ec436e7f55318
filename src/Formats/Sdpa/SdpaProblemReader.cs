using System.Runtime.InteropServices;

namespace NativeSdp.Formats;

/// <summary>Reads both SDPA forms. Storage follows what has been read, never what the header claims.</summary>
internal sealed class SdpaProblemReader(LineReader lines)
{
    public const int MaxConstraints = 100_000_000, MaxBlocks = 10_000_000;

    // A few empty constraints at the end may be meant; more are what a cut between two lines leaves.
    private const int MostEmptyAtEnd = 2;
    private readonly SdpaTokens _tokens = new(lines);
    private readonly List<double> _rightSides = [];
    private readonly KeyedValues _entries = new();

    public LinearProblem Read()
    {
        int constraints = ReadCount("the number of constraints", 0, MaxConstraints);
        var problem = new LinearProblem(ReadBlocks()) { Sense = ObjectiveSense.Maximize };
        while (_rightSides.Count < constraints)
        {
            _rightSides.Add(Numbers.ParseFinite(_tokens.Take("all right sides are given"), lines, "a right side"));
        }

        EndHeaderItem($"{constraints} right sides");
        bool hasEntries = _tokens.NextLine();
        if (hasEntries && IsDense(problem.Blocks[0]))
        {
            ReadDense(problem.Layout);
        }
        else
        {
            ReadSparse(problem.Layout, hasEntries);
        }

        Fill(problem);
        return problem;
    }

    private static long Key(BlockLayout layout, int matrix, Entry entry) => ((long)matrix << 32) + layout.Place(entry);

    private int ReadCount(string what, int least, int most)
    {
        int count = Numbers.ParseWhole(_tokens.Take(what), lines, what, least, most);
        _tokens.SkipRemark();
        return count;
    }

    private void EndHeaderItem(string what)
    {
        _tokens.SkipRemark();
        if (!_tokens.AtLineEnd)
        {
            throw lines.Error($"the header promises {what}, and they do not end where this line does.");
        }
    }

    private Cone[] ReadBlocks()
    {
        int count = ReadCount("the number of blocks", 1, MaxBlocks);
        var blocks = new List<Cone>();
        while (blocks.Count < count)
        {
            int size = Numbers.ParseWhole(
                _tokens.Take("all block sizes are given"), lines, "a block size", -BlockLayout.MaxDimension,
                BlockLayout.MaxOrder);
            blocks.Add(size > 0 ? Cone.Psd(size) : size < 0 ? Cone.Nonnegative(-size)
                : throw lines.Error($"a block size is 0."));
        }

        EndHeaderItem($"{count} block sizes");
        return BlockLayout.Problem(CollectionsMarshal.AsSpan(blocks)) is { } problem ? throw lines.Error($"{problem}")
            : [.. blocks];
    }

    // A row of a dense first block of size 5 looks like an entry; there the name decides.
    private bool IsDense(Cone first)
    {
        string name = lines.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? lines.Name[..^3] : lines.Name;
        return !name.EndsWith(".dat-s", StringComparison.OrdinalIgnoreCase)
            && (_tokens.LineHasBraces || _tokens.CountWordsLeft() != 5
                || (first.Size == 5 && name.EndsWith(".dat", StringComparison.OrdinalIgnoreCase)));
    }

    private void ReadSparse(BlockLayout layout, bool hasEntries)
    {
        int last = 0;
        for (bool more = hasEntries; more; more = _tokens.NextLine())
        {
            (int matrix, Entry entry) = _tokens.TakeEntry(layout, 0, _rightSides.Count);
            _entries.Add(Key(layout, matrix, entry), entry.Value, lines.Number);
            last = Math.Max(last, matrix);
        }

        int count = _rightSides.Count;
        if (count - last > MostEmptyAtEnd)
        {
            string remedy = $"If they are meant to be zero, add the line '{count} 1 1 1 0'.";
            throw lines.Error(
                $"the file ends with no entry for matrices {last + 1} to {count}: it is cut off. {remedy}");
        }

        if (last < count)
        {
            lines.Warn($"the last matrix has no entries. Is the file cut off?");
        }
    }

    private void ReadDense(BlockLayout layout)
    {
        for (int matrix = 0; matrix <= _rightSides.Count; matrix++)
        {
            string what = Guard.Text($"dense matrix {matrix} is complete");
            for (int block = 0; block < layout.Blocks.Length; block++)
            {
                ReadDenseBlock(layout, matrix, block, what);
            }
        }

        if (!_tokens.AtLineEnd || _tokens.NextLine())
        {
            throw lines.Error($"{LineReader.Quote(_tokens.Peek())} follows the last dense matrix.");
        }
    }

    private void ReadDenseBlock(BlockLayout layout, int matrix, int block, string what)
    {
        (int size, bool square) = (layout.Blocks[block].Size, layout.Blocks[block].Kind == ConeKind.Psd);
        var values = new List<double>();
        for (int row = 0; row < size; row++)
        {
            for (int column = square ? 0 : row; column < (square ? size : row + 1); column++)
            {
                double value = Numbers.ParseFinite(_tokens.Take(what), lines, "an entry");
                values.Add(value);
                if (column < row && values[(column * size) + row] is var mirror && !Guard.Agree(value, mirror))
                {
                    string cause = $"matrix {matrix}, block {block + 1} is not symmetric";
                    throw lines.Error(
                        $"{cause}: entry ({row + 1}, {column + 1}) is {value} and its mirror image is {mirror}.");
                }

                if (column >= row && value != 0)
                {
                    _entries.Add(Key(layout, matrix, new(block, row, column, value)), value, lines.Number);
                }
            }
        }
    }

    private void Fill(LinearProblem problem)
    {
        BlockLayout layout = problem.Layout;
        _entries.Merge(lines, key => layout.EntryAt((int)key, 0) is var (block, row, column, _)
            ? Guard.Text($"entry ({row + 1}, {column + 1}) of matrix {key >> 32}, block {block + 1}")
            : "");
        Entry[] entries = [];
        for (int matrix = 0, first = 0, end = 0; matrix <= _rightSides.Count; matrix++, first = end)
        {
            while (end < _entries.Count && _entries.Keys[end] >> 32 == matrix)
            {
                end++;
            }

            entries = end - first <= entries.Length ? entries : new Entry[end - first];
            for (int k = first; k < end; k++)
            {
                entries[k - first] = layout.EntryAt((int)_entries.Keys[k], _entries.Values[k]);
            }

            if (matrix == 0)
            {
                problem.SetObjective(entries.AsSpan(0, end - first));
            }
            else
            {
                problem.AddConstraint(entries.AsSpan(0, end - first), Relation.Equal, _rightSides[matrix - 1]);
            }
        }
    }
}
