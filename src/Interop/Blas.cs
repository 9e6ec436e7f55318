using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>Levels 2 and 3. Symmetric and triangular matrices are read and written in their lower triangle.</summary>
internal static unsafe class Blas
{
    /// <summary>y = alpha op(A) x + beta y.</summary>
    public static void Multiply(
        MatrixView a, ReadOnlySpan<double> x, Span<double> y, bool transpose = false, double alpha = 1, double beta = 0)
    {
        Require(x.Length == (transpose ? a.Rows : a.Columns) && y.Length == (transpose ? a.Columns : a.Rows));
        if (x.IsEmpty)
        {
            // BLAS returns early here, without applying beta.
            ScaleOrClear(beta, y);
            return;
        }

        fixed (double* pa = a.Data, px = x, py = y)
        {
            NativeMethods.Dgemv(Flag(transpose), a.Rows, a.Columns, alpha, pa, a.Stride, px, beta, py);
        }
    }

    /// <summary>C = alpha op(A) op(B) + beta C.</summary>
    public static void Multiply(
        MatrixView a, MatrixView b, MatrixView c,
        bool transposeA = false, bool transposeB = false, double alpha = 1, double beta = 0)
    {
        int inner = transposeA ? a.Rows : a.Columns;
        Require(c.Rows == (transposeA ? a.Columns : a.Rows) && c.Columns == (transposeB ? b.Rows : b.Columns)
            && inner == (transposeB ? b.Columns : b.Rows));
        fixed (double* pa = a.Data, pb = b.Data, pc = c.Data)
        {
            NativeMethods.Dgemm(
                Flag(transposeA), Flag(transposeB), c.Rows, c.Columns, inner, alpha, pa, a.Stride, pb, b.Stride, beta,
                pc, c.Stride);
        }
    }

    /// <summary>C = alpha A B + beta C for a symmetric A.</summary>
    public static void MultiplySymmetric(MatrixView a, MatrixView b, MatrixView c, double alpha = 1, double beta = 0)
    {
        Require(a.Rows == a.Columns && b.Rows == a.Rows && c.Rows == a.Rows && c.Columns == b.Columns);
        fixed (double* pa = a.Data, pb = b.Data, pc = c.Data)
        {
            if (c.Columns == 1)
            {
                NativeMethods.Dsymv(a.Rows, alpha, pa, a.Stride, pb, beta, pc);
            }
            else
            {
                NativeMethods.Dsymm(c.Rows, c.Columns, alpha, pa, a.Stride, pb, b.Stride, beta, pc, c.Stride);
            }
        }
    }

    /// <summary>C = alpha A A' + beta C, or with A'A when transposed.</summary>
    public static void Gram(MatrixView a, MatrixView c, bool transpose = false, double alpha = 1, double beta = 0)
    {
        Require(c.Rows == c.Columns && c.Rows == (transpose ? a.Columns : a.Rows));
        fixed (double* pa = a.Data, pc = c.Data)
        {
            int inner = transpose ? a.Rows : a.Columns;
            NativeMethods.Dsyrk(Flag(transpose), c.Rows, inner, alpha, pa, a.Stride, beta, pc, c.Stride);
        }
    }

    /// <summary>B = op(L)^-1 B, or B op(L)^-1 from the right.</summary>
    public static void SolveTriangular(MatrixView l, MatrixView b, bool transpose = false, bool fromRight = false)
    {
        Require(l.Rows == l.Columns && l.Rows == (fromRight ? b.Columns : b.Rows));
        fixed (double* pl = l.Data, pb = b.Data)
        {
            if (b.Columns == 1 && !fromRight)
            {
                NativeMethods.Dtrsv(Flag(transpose), l.Rows, pl, l.Stride, pb);
            }
            else
            {
                NativeMethods.Dtrsm(Flag(fromRight), Flag(transpose), b.Rows, b.Columns, pl, l.Stride, pb, b.Stride);
            }
        }
    }

    private static void ScaleOrClear(double beta, Span<double> y)
    {
        if (beta == 0)
        {
            y.Clear();
        }
        else
        {
            Vectors.Scale(beta, y);
        }
    }

    private static int Flag(bool value) => value ? 1 : 0;

    private static void Require(bool sizesMatch)
    {
        Shape.Require(sizesMatch, nameof(Blas));
        Backend.EnsureLoaded();
    }
}
