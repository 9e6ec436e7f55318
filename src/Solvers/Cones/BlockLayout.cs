namespace NativeSdp;

/// <summary>Where the blocks of a block-diagonal variable lie in one vector.</summary>
internal sealed class BlockLayout
{
    /// <summary>The largest order whose square matrix and work space each fit in one array.</summary>
    public const int MaxOrder = 40_000;

    /// <summary>The most independent entries in all blocks together.</summary>
    public const int MaxDimension = 1_000_000_000;

    private readonly Cone[] _blocks;
    private readonly int[] _offsets, _firstNodes;

    public BlockLayout(ReadOnlySpan<Cone> blocks)
    {
        if (Problem(blocks) is { } problem)
        {
            throw new ArgumentException(problem, nameof(blocks));
        }

        (_blocks, _offsets, _firstNodes) = (blocks.ToArray(), new int[blocks.Length + 1], new int[blocks.Length + 1]);
        for (int block = 0; block < blocks.Length; block++)
        {
            _offsets[block + 1] = _offsets[block] + (int)blocks[block].Dimension;
            _firstNodes[block + 1] = _firstNodes[block] + blocks[block].Size;
            LargestOrder = Math.Max(LargestOrder, blocks[block].Kind == ConeKind.Psd ? blocks[block].Size : 1);
            HasFactor &= blocks[block].Kind is ConeKind.Psd or ConeKind.Nonnegative;
        }
    }

    public ReadOnlySpan<Cone> Blocks => _blocks;

    public int Dimension => _offsets[^1];

    /// <summary>That of the largest matrix block, and at least 1.</summary>
    public int LargestOrder { get; }

    /// <summary>The indices along the diagonal, through all blocks.</summary>
    public int Nodes => _firstNodes[^1];

    /// <summary>Whether each block is R R' or its diagonal, for some R.</summary>
    public bool HasFactor { get; } = true;

    /// <summary>Why these blocks cannot be laid out, or null.</summary>
    public static string? Problem(ReadOnlySpan<Cone> blocks)
    {
        long dimension = 0;
        foreach (Cone block in blocks)
        {
            if (block.Size == 0)
            {
                return "A block has size 0.";
            }

            if (block is { Kind: ConeKind.Psd, Size: > MaxOrder })
            {
                return Guard.Text($"A matrix block has order {block.Size:N0}; the limit is {MaxOrder:N0}.");
            }

            dimension += block.Dimension;
        }

        return blocks.IsEmpty ? "There must be at least one block."
            : dimension > MaxDimension
                ? Guard.Text($"The blocks have {dimension:N0} entries; the limit is {MaxDimension:N0}.")
            : null;
    }

    public Range RangeOf(int block) => _offsets[block].._offsets[block + 1];

    public int FirstNode(int block) => _firstNodes[block];

    public (int Low, int High) NodesAt(int place)
    {
        (int block, int row, int column, _) = EntryAt(place, 0);
        return (_firstNodes[block] + row, _firstNodes[block] + column);
    }

    public int[] FreePlaces()
    {
        List<int> places = [];
        for (int block = 0; block < _blocks.Length; block++)
        {
            for (int k = 0; _blocks[block].Kind == ConeKind.Free && k < _blocks[block].Size; k++)
            {
                places.Add(_offsets[block] + k);
            }
        }

        return [.. places];
    }

    public int Place(int block, int row, int column) =>
        _offsets[block]
        + (_blocks[block].Kind == ConeKind.Psd ? (int)PackedTriangle.Place(_blocks[block].Size, row, column) : row);

    public int Place(Entry entry) => Place(entry.Block, entry.Row, entry.Column);

    /// <summary>The inverse of <see cref="Place(Entry)"/>, in the upper triangle.</summary>
    public Entry EntryAt(int place, double value)
    {
        int found = Array.BinarySearch(_offsets, place), block = found >= 0 ? found : ~found - 1;
        place -= _offsets[block];
        (int row, int column) =
            _blocks[block].Kind == ConeKind.Psd ? PackedTriangle.Locate(_blocks[block].Size, place) : (place, place);
        return new(block, row, column, value);
    }

    /// <summary>Writes the sum of the entries as a vector.</summary>
    public void Scatter(ReadOnlySpan<Entry> entries, double factor, Span<double> vector)
    {
        vector.Clear();
        foreach (Entry entry in entries)
        {
            vector[Place(entry)] += factor * entry.Value * PackedTriangle.Weight(entry.Row, entry.Column);
        }
    }

    public void CheckBlock(int block) =>
        Guard.Range((uint)block < (uint)_blocks.Length, block, nameof(block), "the index of a block, counted from 0");

    public int CheckedPlace(int block, int row, int column) =>
        Problem(block, row, column) is { } problem
            ? throw new ArgumentOutOfRangeException(
                nameof(row), Guard.Text($"Block {block}, row {row}, column {column}: {problem}."))
            : Place(block, row, column);

    public void Check(ReadOnlySpan<Entry> entries, string name)
    {
        for (int k = 0; k < entries.Length; k++)
        {
            (int block, int row, int column, double value) = entries[k];
            if ((Problem(block, row, column) ?? (double.IsFinite(value) ? null : "the value is not finite")) is { } why)
            {
                throw new ArgumentException(
                    Guard.Text($"{name}[{k}] (block {block}, row {row}, column {column}, value {value}): {why}."),
                    name);
            }
        }
    }

    private string? Problem(int block, int row, int column) =>
        (uint)block >= (uint)_blocks.Length ? Guard.Text($"the blocks are 0 to {_blocks.Length - 1}")
        : Math.Max((uint)row, (uint)column) >= (uint)_blocks[block].Size
            ? Guard.Text($"the block's indices are 0 to {_blocks[block].Size - 1}")
        : row != column && _blocks[block].Kind != ConeKind.Psd ? "a vector block has diagonal entries only"
        : null;
}
