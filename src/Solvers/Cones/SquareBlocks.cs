namespace NativeSdp;

/// <summary>
/// Blocks as callers' functions see them: one after another, a vector as n numbers and a matrix as n × n.
/// </summary>
internal static class SquareBlocks
{
    public static long Length(ReadOnlySpan<Cone> blocks)
    {
        long length = 0;
        foreach (Cone block in blocks)
        {
            length += block.Kind == ConeKind.Psd ? (long)block.Size * block.Size : block.Size;
        }

        return length;
    }

    public static void Unpack(ReadOnlySpan<Cone> blocks, double factor, ReadOnlySpan<double> packed,
        Span<double> squares)
    {
        Span<double> rest = squares;
        foreach (Cone block in blocks)
        {
            if (block.Kind == ConeKind.Psd)
            {
                var matrix = new MatrixView(rest, block.Size, block.Size);
                PackedTriangle.Unpack(packed, matrix);
                matrix.MirrorLower();
            }
            else
            {
                packed[..block.Size].CopyTo(rest);
            }

            packed = packed[(int)block.Dimension..];
            rest = rest[(int)Length([block])..];
        }

        Vectors.Scale(factor, squares);
    }

    /// <summary>Reads the lower triangles.</summary>
    public static void Pack(ReadOnlySpan<Cone> blocks, Span<double> squares, Span<double> packed)
    {
        foreach (Cone block in blocks)
        {
            if (block.Kind == ConeKind.Psd)
            {
                PackedTriangle.Pack(new(squares, block.Size, block.Size), packed);
            }
            else
            {
                squares[..block.Size].CopyTo(packed);
            }

            packed = packed[(int)block.Dimension..];
            squares = squares[(int)Length([block])..];
        }
    }

    /// <summary>Says where a matrix block differs from its mirror image by more than rounding; else null.</summary>
    public static string? Asymmetry(ReadOnlySpan<Cone> blocks, ReadOnlySpan<double> squares)
    {
        for (int block = 0; block < blocks.Length; squares = squares[(int)Length([blocks[block++]])..])
        {
            int order = blocks[block].Kind == ConeKind.Psd ? blocks[block].Size : 0;
            double rounding = 1e-6 * (1 + Vectors.MaxMagnitude(squares[..(order * order)]));
            for (int i = 0; i < order; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    (double value, double mirror) = (squares[(i * order) + j], squares[(j * order) + i]);
                    if (Math.Abs(value - mirror) > rounding)
                    {
                        return Guard.Text(
                            $"block {block} is not symmetric: [{i}, {j}] is {value}, and [{j}, {i}] is {mirror}");
                    }
                }
            }
        }

        return null;
    }
}
