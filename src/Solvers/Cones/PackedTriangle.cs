namespace NativeSdp;

/// <summary>
/// A symmetric matrix as a vector: its lower triangle by columns, with the entries off the diagonal times sqrt 2, so
/// that inner products agree.
/// </summary>
internal static class PackedTriangle
{
    public const double Sqrt2 = 1.4142135623730951;

    public static long Place(long order, long row, long column)
    {
        (long low, long high) = (Math.Min(row, column), Math.Max(row, column));
        return (low * order) - (low * (low - 1) / 2) + high - low;
    }

    /// <summary>
    /// The inverse of <see cref="Place"/>. Counted from the end, the columns' lengths are 1, 2, 3, ...
    /// </summary>
    public static (int Low, int High) Locate(int order, int place)
    {
        long fromEnd = (order * (order + 1L) / 2) - 1 - place;
        int low = order - 1 - (int)((Math.Sqrt((8 * fromEnd) + 1) - 1) / 2);
        return (low, low + (int)(place - Place(order, low, low)));
    }

    public static double Weight(int row, int column) => row == column ? 1 : Sqrt2;

    /// <summary>Writes the lower triangle.</summary>
    public static void Unpack(ReadOnlySpan<double> packed, MatrixView matrix)
    {
        for (int j = 0, place = 0; j < matrix.Rows; place += matrix.Rows - j, j++)
        {
            Span<double> column = matrix.Column(j)[j..];
            Vectors.Scale(1 / Sqrt2, packed.Slice(place, column.Length), column);
            column[0] = packed[place];
        }
    }

    /// <summary>packed += weight * the lower triangle.</summary>
    public static void AddPacked(double weight, MatrixView matrix, Span<double> packed)
    {
        for (int j = 0, place = 0; j < matrix.Rows && weight != 0; place += matrix.Rows - j, j++)
        {
            Span<double> column = matrix.Column(j)[j..];
            packed[place] += weight * column[0];
            Vectors.AddScaled(weight * Sqrt2, column[1..], packed.Slice(place + 1, column.Length - 1));
        }
    }

    /// <summary>Reads the lower triangle.</summary>
    public static void Pack(MatrixView matrix, Span<double> packed)
    {
        for (int j = 0, place = 0; j < matrix.Rows; place += matrix.Rows - j, j++)
        {
            Span<double> column = matrix.Column(j)[j..];
            Vectors.Scale(Sqrt2, column, packed.Slice(place, column.Length));
            packed[place] = column[0];
        }
    }
}
