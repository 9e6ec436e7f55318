using System.Runtime.CompilerServices;

namespace NativeSdp.Interop;

/// <summary>Moves entries across the diagonal in tiles, so that both sides stay in cache.</summary>
internal static unsafe class Transposition
{
    private const int Tile = 16;

    /// <summary>What is written, the diagonal included.</summary>
    public enum Part
    {
        Whole,
        Lower,
        Upper,
    }

    /// <summary>target[i, j] takes, or has added to it, source[j, i].</summary>
    [MethodImpl(Vectors.Hot)]
    public static void Apply(MatrixView source, MatrixView target, Part part, bool add)
    {
        Shape.Require(source.Rows == target.Columns && source.Columns == target.Rows);
        fixed (double* from = source.Data, to = target.Data)
        {
            for (int left = 0; left < target.Columns; left += Tile)
            {
                int right = Math.Min(left + Tile, target.Columns), end = part == Part.Upper ? right : target.Rows;
                for (int top = part == Part.Lower ? left : 0; top < end; top += Tile)
                {
                    for (int j = left; j < right; j++)
                    {
                        int i = part == Part.Lower ? Math.Max(top, j) : top;
                        int bottom = Math.Min(top + Tile, part == Part.Upper ? j + 1 : end);
                        double* column = to + ((long)j * target.Stride), row = from + j + ((long)i * source.Stride);
                        for (; i < bottom; i++, row += source.Stride)
                        {
                            column[i] = add ? column[i] + *row : *row;
                        }
                    }
                }
            }
        }
    }
}
