namespace NativeSdp;

/// <summary>Changes of basis of a symmetric matrix, which is read in its lower triangle and written whole.</summary>
internal static class Congruence
{
    /// <summary>M becomes P'MP.</summary>
    public static void Into(MatrixView basis, MatrixView matrix, MatrixView work)
    {
        Blas.MultiplySymmetric(matrix, basis, work);
        Blas.Multiply(basis, work, matrix, transposeA: true);
    }

    /// <summary>M becomes PMP'.</summary>
    public static void OutOf(MatrixView basis, MatrixView matrix, MatrixView work)
    {
        matrix.MirrorLower();
        Blas.Multiply(basis, matrix, work);
        Blas.Multiply(work, basis, matrix, transposeB: true);
    }
}
