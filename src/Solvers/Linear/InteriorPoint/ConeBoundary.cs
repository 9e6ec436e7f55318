namespace NativeSdp;

/// <summary>
/// How far L L' + t D stays positive definite: up to -1 / λmin(L^-1 D L^-T). Large blocks take a few Lanczos steps, as
/// Toh proposed, whose rare overestimate the next factorisation catches.
/// </summary>
internal sealed class ConeBoundary(int maxOrder)
{
    private const int MostSteps = 40, LargestExactOrder = 24;
    private readonly AlignedArray _basis = new((long)maxOrder * (MostSteps + 2)), _overlap = new(MostSteps);
    private readonly AlignedArray _projected = new(MostSteps * MostSteps);
    private readonly SymmetricEigen _eigen = new(MostSteps);

    public static long Bytes(long maxOrder) => (sizeof(double) * maxOrder * (MostSteps + 2)) + (1 << 17);

    /// <summary>The direction is given by its lower triangle, and is overwritten.</summary>
    public double LongestStep(MatrixView factor, MatrixView direction, double most)
    {
        double least = factor.Rows <= LargestExactOrder
            ? Exactly(factor, direction, most)
            : ByLanczos(factor, direction, most);
        return least * most >= -1 ? most : least < 0 ? -1 / least : 0;
    }

    private double Exactly(MatrixView factor, MatrixView direction, double most)
    {
        direction.MirrorLower();
        Blas.SolveTriangular(factor, direction);
        Blas.SolveTriangular(factor, direction, transpose: true, fromRight: true);

        // Most blocks of many do not limit the step, which a factorisation shows more cheaply.
        MatrixView trial = _projected.AsMatrix(factor.Rows, factor.Rows);
        direction.CopyLowerTo(trial);
        for (int j = 0; j < trial.Rows; j++)
        {
            trial[j, j] += 1 / most;
        }

        return Cholesky.TryFactor(trial) ? 0
            : _eigen.TryDecompose(direction, vectors: false) ? _eigen.Values[0]
            : double.NaN;
    }

    private double ByLanczos(MatrixView factor, MatrixView direction, double most)
    {
        int steps = Math.Min(MostSteps, factor.Rows);
        MatrixView basis = _basis.AsMatrix(factor.Rows, steps + 2), projected = _projected.AsMatrix(steps, steps);
        MatrixView solved = basis.ColumnRange(steps + 1, 1);
        projected.Clear();
        var random = new SeededRandom(1);
        foreach (ref double value in basis.Column(0))
        {
            value = random.Next() - 0.5;
        }

        double length = Vectors.Norm(basis.Column(0));
        for (int k = 0; ; k++)
        {
            Vectors.Scale(1 / length, basis.Column(k));
            basis.Column(k).CopyTo(solved.Column(0));
            Blas.SolveTriangular(factor, solved, transpose: true);
            Blas.MultiplySymmetric(direction, solved, basis.ColumnRange(k + 1, 1));
            Blas.SolveTriangular(factor, basis.ColumnRange(k + 1, 1));
            Span<double> next = basis.Column(k + 1), overlap = _overlap[..(k + 1)];
            double before = Vectors.Norm(next);
            for (int pass = 0; pass < 2; pass++)
            {
                Blas.Multiply(basis.ColumnRange(0, k + 1), next, overlap, transpose: true);
                Blas.Multiply(basis.ColumnRange(0, k + 1), overlap, next, alpha: -1, beta: 1);
                projected[k, k] += overlap[k];
            }

            length = Vectors.Norm(next);
            bool isLast = k + 1 == steps || !(length > 1e-12 * before);
            if (isLast || (k >= 7 && k % 3 == 1))
            {
                if (!_eigen.TryDecompose(projected.Block(0, 0, k + 1, k + 1)))
                {
                    return double.NaN;
                }

                double least = _eigen.Values[0], residual = Math.Abs(length * _eigen.Vectors[k, 0]);
                if (isLast || residual <= 0.01 * Math.Max(-least, 1 / most))
                {
                    return least - (residual / 2);
                }
            }

            projected[k + 1, k] = length;
        }
    }
}
