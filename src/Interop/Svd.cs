using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>
/// The thin singular value decomposition A = U diag(s) V' by dgesdd, or by dgesvd where that fails. A is left
/// unchanged, and refused when it is not finite: it would hang LAPACK.
/// </summary>
internal sealed unsafe class Svd
{
    private readonly int _maxRows, _maxColumns;
    private readonly AlignedArray _copy, _left, _rightTransposed, _values, _work;
    private readonly int[] _indices;
    private int _rows, _columns;

    public Svd(int maxRows, int maxColumns)
    {
        Backend.EnsureLoaded();
        (_maxRows, _maxColumns) = (maxRows, maxColumns);
        long smaller = Math.Min(maxRows, maxColumns);
        _work = new(WorkLength(maxRows, maxColumns));
        _copy = new((long)maxRows * maxColumns);
        _left = new(maxRows * smaller);
        _rightTransposed = new(maxColumns * smaller);
        _values = new(smaller);
        _indices = new int[8 * smaller];
    }

    /// <summary>The singular values, descending.</summary>
    public Span<double> Values => _values[..Smaller];

    public MatrixView Left => _left.AsMatrix(_rows, Smaller);

    public MatrixView RightTransposed => _rightTransposed.AsMatrix(Smaller, _columns);

    /// <summary>Lets tests reach the fall-back.</summary>
    internal bool SkipDivideAndConquer { get; set; }

    private int Smaller => Math.Min(_rows, _columns);

    public bool TryDecompose(MatrixView matrix)
    {
        Shape.Require(matrix.Rows <= _maxRows && matrix.Columns <= _maxColumns);
        (_rows, _columns) = (matrix.Rows, matrix.Columns);
        return matrix.IsFinite()
            && ((!SkipDivideAndConquer && TryDriver(matrix, divideAndConquer: true))
                || TryDriver(matrix, divideAndConquer: false));
    }

    private static long WorkLength(long rows, long columns)
    {
        long smaller = Math.Min(rows, columns);
        return (4 * smaller * smaller) + (7 * smaller) + (32 * (rows + columns)) + (65 * 64);
    }

    private bool TryDriver(MatrixView matrix, bool divideAndConquer)
    {
        MatrixView copy = _copy.AsMatrix(_rows, _columns);
        matrix.CopyTo(copy);
        fixed (double* a = copy.Data, s = Values, u = Left.Data, vt = RightTransposed.Data, work = _work.Span)
        fixed (int* indices = _indices)
        {
            int ld = copy.Stride, ldvt = RightTransposed.Stride;
            int info = divideAndConquer
                ? NativeMethods.Dgesdd(_rows, _columns, a, ld, s, u, ld, vt, ldvt, work, _work.Length, indices)
                : NativeMethods.Dgesvd(_rows, _columns, a, ld, s, u, ld, vt, ldvt, work, _work.Length);
            return info == 0 && Vectors.AreFinite(Values);
        }
    }
}
