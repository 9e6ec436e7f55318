namespace NativeSdp;

/// <summary>The exact projection onto a product of cones, and products with its derivative at the last point.</summary>
internal sealed class ConeDerivative
{
    private readonly BlockLayout _layout;
    private readonly SpectralSplit?[] _splits;
    private readonly AlignedArray _point, _square;

    public ConeDerivative(BlockLayout layout)
    {
        Cone[] blocks = layout.Blocks.ToArray();
        long largest = layout.LargestOrder;
        (_layout, _point, _square) = (layout, new(layout.Dimension), new(largest * largest));
        _splits = Array.ConvertAll(blocks, block => block.Kind == ConeKind.Psd ? new SpectralSplit(block.Size) : null);
    }

    /// <summary>
    /// The ranks of the matrix blocks of the last projection, added up; null when there is no such block.
    /// </summary>
    public int? Rank { get; private set; }

    public static long Bytes(ReadOnlySpan<Cone> blocks)
    {
        long bytes = 0;
        foreach (Cone block in blocks)
        {
            bytes += block.Kind == ConeKind.Psd ? SpectralSplit.Bytes(block.Size) + (24 * block.Dimension) + 2048
                : 8 * (block.Size + 1L);
        }

        return bytes;
    }

    /// <summary>False when a decomposition failed.</summary>
    public bool TryProject(ReadOnlySpan<double> point, Span<double> result)
    {
        point.CopyTo(_point);
        Rank = null;
        for (int block = 0; block < _splits.Length; block++)
        {
            ReadOnlySpan<double> from = _point[_layout.RangeOf(block)];
            Span<double> to = result[_layout.RangeOf(block)];
            if (_splits[block] is not { } split)
            {
                VectorCones.Project(_layout.Blocks[block].Kind, from, to);
                continue;
            }

            PackedTriangle.Unpack(from, Square(block));
            if (!split.TryDecompose(Square(block)))
            {
                return false;
            }

            split.Split();
            split.Project(Square(block));
            split.PrepareDerivative();
            PackedTriangle.Pack(Square(block), to);
            Rank = (Rank ?? 0) + split.Rank;
        }

        return true;
    }

    /// <summary>Replaces a direction by the derivative along it.</summary>
    public void Differentiate(Span<double> direction)
    {
        for (int block = 0; block < _splits.Length; block++)
        {
            Span<double> part = direction[_layout.RangeOf(block)];
            if (_splits[block] is not { } split)
            {
                VectorCones.Differentiate(_layout.Blocks[block].Kind, _point[_layout.RangeOf(block)], part);
                continue;
            }

            PackedTriangle.Unpack(part, Square(block));
            Square(block).MirrorLower();
            split.Differentiate(Square(block));
            PackedTriangle.Pack(Square(block), part);
        }
    }

    private MatrixView Square(int block) => _square.AsMatrix(_layout.Blocks[block].Size, _layout.Blocks[block].Size);
}
