namespace NativeSdp;

/// <summary>
/// Brings a factor to orthogonal columns, the longest first, without changing what its operator sees.
/// </summary>
internal sealed class FactorRotation(int maxWidth)
{
    private readonly AlignedArray _gram = new((long)maxWidth * maxWidth), _change = new((long)maxWidth * maxWidth);
    private readonly SymmetricEigen _eigen = new(maxWidth);

    /// <summary>The columns' squared lengths, descending.</summary>
    public AlignedArray Squares { get; } = new(maxWidth);

    public static long Bytes(long maxWidth) =>
        SymmetricEigen.Bytes(maxWidth) + (sizeof(double) * maxWidth * ((2 * maxWidth) + 1));

    /// <summary>Keeps R R'.</summary>
    public bool TryRotate(RowBlock factor, int rank, AlignedArray scratch) =>
        TryRotateBy(factor, rank, 0, factor.Rows, scratch);

    /// <summary>
    /// Keeps U V' for R = [V; U], and makes U'U = V'V diagonal: the singular value decomposition, which has the least
    /// trace. V is made orthonormal first, and U takes up the difference.
    /// </summary>
    public bool TryBalance(RowBlock factor, int rank, int split, AlignedArray scratch)
    {
        if (!TryRotateBy(factor, rank, 0, split, scratch))
        {
            return false;
        }

        Trade(factor, rank, split, power: -0.5);
        if (!TryRotateBy(factor, rank, split, factor.Rows - split, scratch))
        {
            return false;
        }

        Trade(factor, rank, split, power: 0.25);
        foreach (ref double square in Squares[..rank])
        {
            square = 2 * Math.Sqrt(square);
        }

        return true;
    }

    /// <summary>Rotates all rows to the axes of some.</summary>
    private bool TryRotateBy(RowBlock factor, int rank, int first, int count, AlignedArray scratch)
    {
        MatrixView columns = factor.Transposed.RowRange(0, rank), rotation = _change.AsMatrix(rank, factor.Width);
        Blas.Gram(columns.ColumnRange(first, count), _gram.AsMatrix(rank, rank));
        if (!_eigen.TryDecompose(_gram.AsMatrix(rank, rank)))
        {
            return false;
        }

        rotation.Clear();
        for (int j = 0; j < rank; j++)
        {
            _eigen.Vectors.Column(rank - 1 - j).CopyTo(rotation.Column(j));
        }

        Blas.Multiply(rotation, columns, factor.In(scratch).Transposed, transposeA: true);
        factor.In(scratch).Span.CopyTo(factor.Span);

        // The eigenvalues lose a short column's length in the rounding error of the longest.
        factor.SumSquares(first, count, Squares);
        return true;
    }

    /// <summary>Multiplies each column of V by a power of its square, and divides U's by the same.</summary>
    private void Trade(RowBlock factor, int rank, int split, double power)
    {
        Span<double> weights = _gram[..factor.Width], inverses = _change[..factor.Width];
        for (int j = 0; j < factor.Width; j++)
        {
            weights[j] = j < rank && Squares[0] > 0 ? Math.Pow(Math.Max(Squares[j], 1e-60 * Squares[0]), power) : 1;
            inverses[j] = 1 / weights[j];
        }

        factor.ScaleColumns(0, split, weights);
        factor.ScaleColumns(split, factor.Rows - split, inverses);
    }
}
