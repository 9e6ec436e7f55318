namespace NativeSdp;

/// <summary>A view of a symmetric block-diagonal matrix. A vector block is a diagonal.</summary>
public readonly struct BlockMatrix
{
    private readonly BlockLayout _layout;

    // Empty for a matrix that is always zero.
    private readonly AlignedArray _packed;

    internal BlockMatrix(BlockLayout layout, AlignedArray packed) => (_layout, _packed) = (layout, packed);

    /// <summary>An entry, counted from 0.</summary>
    public double this[int block, int row, int column]
    {
        get
        {
            int place = _layout.CheckedPlace(block, row, column);
            return _packed.Length == 0 ? 0 : _packed[place] / PackedTriangle.Weight(row, column);
        }
    }

    /// <summary>An entry of a vector block, or on the diagonal of a matrix block.</summary>
    public double this[int block, int index] => this[block, index, index];

    /// <summary>Sets an entry and its mirror image, as for a warm start.</summary>
    public void Set(int block, int row, int column, double value)
    {
        int place = _layout.CheckedPlace(block, row, column);
        Guard.Range(double.IsFinite(value), value, nameof(value), "finite");
        Guard.Range(_packed.Length > 0 || value == 0, value, nameof(value), "0, since the problem has no bounds");
        if (_packed.Length > 0)
        {
            _packed[place] = value * PackedTriangle.Weight(row, column);
        }
    }

    /// <summary>Writes a vector block as n numbers, or a matrix block as n × n.</summary>
    public void CopyTo(int block, Span<double> destination)
    {
        _layout.CheckBlock(block);
        (ConeKind kind, int size) = (_layout.Blocks[block].Kind, _layout.Blocks[block].Size);
        Guard.Length(destination.Length, kind == ConeKind.Psd ? (long)size * size : size, nameof(destination));
        if (_packed.Length == 0)
        {
            destination.Clear();
        }
        else if (kind == ConeKind.Psd)
        {
            var matrix = new MatrixView(destination, size, size);
            PackedTriangle.Unpack(_packed[_layout.RangeOf(block)], matrix);
            matrix.MirrorLower();
        }
        else
        {
            _packed[_layout.RangeOf(block)].CopyTo(destination);
        }
    }
}
