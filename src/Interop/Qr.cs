using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>The thin Householder factorisation A = Q R of a matrix with at least as many rows as columns.</summary>
internal sealed unsafe class Qr
{
    private readonly AlignedArray _reflectors, _work;

    public Qr(int maxColumns)
    {
        Backend.EnsureLoaded();
        _reflectors = new(maxColumns);
        _work = new(64L * (maxColumns + 1));
    }

    /// <summary>Replaces the matrix by Q, and writes R if there is a place for it.</summary>
    public void Factor(MatrixView matrix, MatrixView triangle = default)
    {
        int rows = matrix.Rows, columns = matrix.Columns;
        Shape.Require(columns <= rows && columns <= _reflectors.Length
            && (triangle.Rows == 0 || (triangle.Rows == columns && triangle.Columns == columns)));
        fixed (double* a = matrix.Data, tau = _reflectors.Span, work = _work.Span)
        {
            int info = NativeMethods.Dgeqrf(rows, columns, a, matrix.Stride, tau, work, _work.Length);
            triangle.Clear();
            for (int j = 0; j < triangle.Columns; j++)
            {
                matrix.Column(j)[..(j + 1)].CopyTo(triangle.Column(j));
            }

            info |= NativeMethods.Dorgqr(rows, columns, a, matrix.Stride, tau, work, _work.Length);
            Shape.Require(info == 0);
        }
    }
}
