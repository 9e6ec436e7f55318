using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>LAPACK's two symmetric eigensolvers.</summary>
internal enum EigenDriver
{
    /// <summary>dsyevd.</summary>
    DivideAndConquer,

    /// <summary>dsyevr.</summary>
    RelativelyRobust,
}

/// <summary>
/// Eigendecomposition of a symmetric matrix given by its lower triangle, which is left unchanged. Each driver fails on
/// rare inputs, so each falls back to the other. A matrix that is not finite is refused: it would hang LAPACK.
/// </summary>
internal sealed unsafe class SymmetricEigen
{
    private readonly int _maxOrder;
    private readonly AlignedArray _values, _vectors, _work;
    private readonly int[] _indices;
    private int _order, _first, _count;

    public SymmetricEigen(int maxOrder)
    {
        Backend.EnsureLoaded();
        _maxOrder = maxOrder;
        _work = new(WorkLength(maxOrder));
        _values = new(maxOrder);
        _vectors = new((long)maxOrder * maxOrder);
        _indices = new int[(12 * maxOrder) + 3];
    }

    /// <summary>The eigenvalues found, ascending.</summary>
    public Span<double> Values => _values.Span.Slice(_first, _count);

    /// <summary>Their eigenvectors, as columns.</summary>
    public MatrixView Vectors => _vectors.AsMatrix(_order, _order).ColumnRange(_first, _count);

    /// <summary>Lets tests reach the fall-back, which real inputs do too rarely to keep an example.</summary>
    internal Predicate<EigenDriver>? Fails { get; set; }

    public static long Bytes(long order) => sizeof(double) * (WorkLength(order) + (order * order) + (7 * order));

    /// <summary>Sized by formula in 64 bits: dsyevd's own query overflows from order 32,767.</summary>
    internal static long WorkLength(long order) =>
        Math.Max(SupportsDivideAndConquer(order) ? DivideAndConquerWork(order) : 0, (order * order) + Blocking(order));

    internal static bool SupportsDivideAndConquer(long order) => DivideAndConquerWork(order) <= AlignedArray.MaxLength;

    /// <summary>All eigenvalues, and their vectors unless declined.</summary>
    public bool TryDecompose(MatrixView matrix, bool vectors = true) =>
        Accept(matrix)
        && (TryDivideAndConquer(matrix, 0, _order, vectors) || TryRelativelyRobust(matrix, 0, _order, vectors));

    /// <summary>The eigenpairs first .. first + count - 1, counted from the smallest.</summary>
    public bool TryDecomposeRange(MatrixView matrix, int first, int count, bool vectors = true)
    {
        Shape.Require(first >= 0 && count > 0 && first + count <= matrix.Rows);
        return Accept(matrix)
            && (TryRelativelyRobust(matrix, first, count, vectors)
                || TryDivideAndConquer(matrix, first, count, vectors));
    }

    private static long DivideAndConquerWork(long order) => (2 * order * order) + Blocking(order);

    // Covers both drivers' linear terms, and the blocked reduction and back-transformation.
    private static long Blocking(long order) => (70 * order) + (order > 32 ? 65 * 64 : 1);

    private bool Accept(MatrixView matrix)
    {
        Shape.Require(matrix.Rows == matrix.Columns && matrix.Rows <= _maxOrder);
        (_order, _first, _count) = (matrix.Rows, 0, 0);
        return matrix.IsFinite(lowerOnly: true);
    }

    private bool TryDivideAndConquer(MatrixView matrix, int first, int count, bool vectors)
    {
        if (!SupportsDivideAndConquer(_maxOrder))
        {
            return false;
        }

        MatrixView copy = _vectors.AsMatrix(_order, _order);
        matrix.CopyLowerTo(copy);
        fixed (double* a = copy.Data, values = _values.Span, work = _work.Span)
        fixed (int* indices = _indices)
        {
            int info = NativeMethods.Dsyevd(
                vectors ? 1 : 0, _order, a, copy.Stride, values, work, _work.Length, indices, _indices.Length);
            return Finish(EigenDriver.DivideAndConquer, info == 0, first, count, vectors);
        }
    }

    private bool TryRelativelyRobust(MatrixView matrix, int first, int count, bool vectors)
    {
        MatrixView copy = _work.AsMatrix(_order, _order);
        matrix.CopyLowerTo(copy);
        Span<double> rest = _work.Span[copy.Data.Length..];
        fixed (double* a = copy.Data, values = _values.Span, z = _vectors.Span, work = rest)
        fixed (int* support = _indices)
        {
            int found;
            int info = NativeMethods.Dsyevr(
                vectors ? 1 : 0, _order, a, copy.Stride, first + 1, first + count, &found, values, z, copy.Stride,
                support, work, rest.Length, support + (2 * _order), _indices.Length - (2 * _order));
            return Finish(EigenDriver.RelativelyRobust, info == 0 && found == count, 0, count, vectors);
        }
    }

    private bool Finish(EigenDriver driver, bool converged, int first, int count, bool vectors)
    {
        (_first, _count) = (first, count);
        return converged && Fails?.Invoke(driver) != true
            && Interop.Vectors.AreFinite(Values) && (!vectors || Vectors.IsFinite());
    }
}
