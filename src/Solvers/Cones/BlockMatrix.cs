namespace NativeSdp;

internal enum BlockPart
{
    X,
    S,
    Z,
}

/// <summary>What holds the numbers behind a <see cref="BlockMatrix"/>, in packed units.</summary>
internal interface IBlockStore
{
    /// <summary>Whether <see cref="Whole"/> costs nothing.</summary>
    bool IsWhole { get; }

    double Read(BlockPart part, int block, int row, int column);

    /// <summary>Empty for a matrix that is always zero.</summary>
    AlignedArray Whole(BlockPart part);
}

/// <summary>A view of a symmetric block-diagonal matrix. A vector block is a diagonal.</summary>
public readonly struct BlockMatrix
{
    private readonly BlockLayout _layout;
    private readonly IBlockStore _store;
    private readonly BlockPart _part;

    internal BlockMatrix(BlockLayout layout, IBlockStore store, BlockPart part) =>
        (_layout, _store, _part) = (layout, store, part);

    /// <summary>An entry, counted from 0.</summary>
    public double this[int block, int row, int column]
    {
        get
        {
            _layout.CheckedPlace(block, row, column);
            return _store.Read(_part, block, row, column) / PackedTriangle.Weight(row, column);
        }
    }

    /// <summary>An entry of a vector block, or on the diagonal of a matrix block.</summary>
    public double this[int block, int index] => this[block, index, index];

    /// <summary>Sets an entry and its mirror image, as for a warm start.</summary>
    public void Set(int block, int row, int column, double value)
    {
        int place = _layout.CheckedPlace(block, row, column);
        Guard.Range(double.IsFinite(value), value, nameof(value), "finite");
        AlignedArray packed = _store.Whole(_part);
        Guard.Range(packed.Length > 0 || value == 0, value, nameof(value), "0, since the problem has no bounds");
        if (packed.Length > 0)
        {
            packed[place] = value * PackedTriangle.Weight(row, column);
        }
    }

    /// <summary>Writes a vector block as n numbers, or a matrix block as n × n.</summary>
    public void CopyTo(int block, Span<double> destination)
    {
        _layout.CheckBlock(block);
        (ConeKind kind, int size) = (_layout.Blocks[block].Kind, _layout.Blocks[block].Size);
        Guard.Length(destination.Length, kind == ConeKind.Psd ? (long)size * size : size, nameof(destination));
        AlignedArray packed = _store.IsWhole ? _store.Whole(_part) : default;
        if (packed.Length == 0)
        {
            for (int k = 0; k < destination.Length; k++)
            {
                destination[k] = this[block, kind == ConeKind.Psd ? k / size : k, k % size];
            }
        }
        else if (kind == ConeKind.Psd)
        {
            var matrix = new MatrixView(destination, size, size);
            PackedTriangle.Unpack(packed[_layout.RangeOf(block)], matrix);
            matrix.MirrorLower();
        }
        else
        {
            packed[_layout.RangeOf(block)].CopyTo(destination);
        }
    }
}
