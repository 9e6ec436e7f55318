using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>A = L L', in place in the lower triangle.</summary>
internal static unsafe class Cholesky
{
    /// <summary>False when the matrix is not positive definite, or not finite.</summary>
    public static bool TryFactor(MatrixView matrix)
    {
        Shape.Require(matrix.Rows == matrix.Columns);
        Backend.EnsureLoaded();
        fixed (double* a = matrix.Data)
        {
            // OpenBLAS takes a NaN pivot for a positive one. Any entry that is not finite spoils its row's pivot.
            bool isFactored = NativeMethods.Dpotrf(matrix.Rows, a, matrix.Stride) == 0;
            for (int k = 0; isFactored && k < matrix.Rows; k++)
            {
                isFactored = double.IsFinite(matrix[k, k]);
            }

            return isFactored;
        }
    }

    /// <summary>B = (L L')^-1 B.</summary>
    public static void Solve(MatrixView factor, MatrixView rightSides)
    {
        Blas.SolveTriangular(factor, rightSides);
        Blas.SolveTriangular(factor, rightSides, transpose: true);
    }

    /// <summary>Replaces L by the lower triangle of (L L')^-1.</summary>
    public static void Invert(MatrixView factor)
    {
        Shape.Require(factor.Rows == factor.Columns);
        Backend.EnsureLoaded();
        fixed (double* a = factor.Data)
        {
            Shape.Require(NativeMethods.Dpotri(factor.Rows, a, factor.Stride) == 0);
        }
    }

    /// <summary>
    /// P'AP = L L' for a semidefinite A, taking the largest pivot first and stopping at <paramref name="floor"/>.
    /// Returns the number of columns of L; pivots[k] is the index, from 0, that came k-th. Work holds 2n numbers.
    /// </summary>
    public static int FactorPivoted(MatrixView matrix, double floor, Span<int> pivots, Span<double> work)
    {
        int order = matrix.Rows, rank = 0;
        Shape.Require(matrix.Columns == order && pivots.Length >= order && work.Length >= 2 * order && floor >= 0);
        Backend.EnsureLoaded();
        double largest = 0;
        for (int k = 0; k < order; k++)
        {
            (pivots[k], largest) = (k, Math.Max(largest, matrix[k, k]));
        }

        // LAPACK takes the first pivot whatever the floor.
        if (!(largest > floor))
        {
            return 0;
        }

        fixed (double* a = matrix.Data, scratch = work)
        fixed (int* fromOne = pivots)
        {
            _ = NativeMethods.Dpstrf(order, a, matrix.Stride, fromOne, &rank, floor, scratch);
        }

        foreach (ref int pivot in pivots[..order])
        {
            pivot--;
        }

        return rank;
    }
}
