namespace NativeSdp;

/// <summary>Eigenvalues of a result, to be shown once. Unlike the solvers, this allocates.</summary>
internal static class DenseSpectrum
{
    /// <summary>The eigenvalues, largest first; none if the matrix is not finite.</summary>
    public static double[] Values(double[] matrix, int order)
    {
        var eigen = new SymmetricEigen(order);
        return eigen.TryDecompose(new(matrix, order, order), vectors: false)
            ? [.. eigen.Values.ToArray().Reverse()]
            : [];
    }

    /// <summary>The rows of the best factor with two columns; none if the matrix is not finite.</summary>
    public static (double X, double Y)[] Plane(double[] matrix, int order)
    {
        var eigen = new SymmetricEigen(order);
        double At(int row, int column) => Math.Sqrt(Math.Max(eigen.Values[column], 0)) * eigen.Vectors[row, column];
        return order > 1 && eigen.TryDecomposeRange(new(matrix, order, order), order - 2, 2)
            ? [.. Enumerable.Range(0, order).Select(row => (At(row, 1), At(row, 0)))]
            : [];
    }
}
