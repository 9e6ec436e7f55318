using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>
/// The largest eigenpairs of an operator by implicitly restarted Lanczos. It can miss copies of a repeated eigenvalue
/// and exact zeros while reporting success, so callers that need them all deflate, shift and ask again.
/// </summary>
internal sealed unsafe class Arpack
{
    private const int ConvergedCount = 4;
    private readonly int _order, _maxCount;
    private readonly AlignedArray _residual, _basis, _vectorWork, _projectedWork, _values;
    private readonly int[] _selected;

    public Arpack(int order, int maxCount)
    {
        Backend.EnsureLoaded();
        (_order, _maxCount) = (order, Math.Min(maxCount, order - 1));
        long width = BasisWidth(order, _maxCount);
        _residual = new(order);
        _basis = new(order * width);
        _vectorWork = new(3L * order);
        _projectedWork = new(width * (width + 8));
        _values = new(width);
        _selected = new int[width];
    }

    /// <summary>The most pairs that one call can return; ARPACK cannot return all of a spectrum.</summary>
    public int MaxCount => _maxCount;

    /// <summary>The number of pairs that the last call found.</summary>
    public int Count { get; private set; }

    /// <summary>Their eigenvalues, ascending.</summary>
    public Span<double> Values => _values[..Count];

    /// <summary>Their eigenvectors, as columns.</summary>
    public MatrixView Vectors => _basis.AsMatrix(_order, Count);

    /// <summary>Where the next call starts. A call overwrites it.</summary>
    public Span<double> Start => _residual;

    public static long Bytes(long order, long maxCount)
    {
        long width = BasisWidth(order, maxCount);
        return sizeof(double) * ((order * (width + 4)) + (width * (width + 10)));
    }

    /// <summary>
    /// Seeks <paramref name="count"/> pairs with residuals up to tolerance * |value|, within about
    /// <paramref name="maxProducts"/> products. Returns how many converged; 0 if the operator is not finite, or
    /// maps the start to zero.
    /// </summary>
    public int FindLargest(ISymmetricOperator matrix, int count, double tolerance, int maxProducts)
    {
        Shape.Require(matrix.Order == _order && count >= 1 && count <= _maxCount);
        int n = _order, width = (int)BasisWidth(n, count), request = 0, info = 1;
        int* parameters = stackalloc int[11], places = stackalloc int[11];
        (parameters[0], parameters[2], parameters[6]) = (1, Math.Max(1, maxProducts / (width - count)), 1);
        Count = 0;
        tolerance = Math.Max(tolerance, 1e-16);
        if (!Interop.Vectors.AreFinite(Start))
        {
            return 0;
        }

        using ArpackLease lease = ArpackLease.Take();
        fixed (double* residual = _residual.Span, basis = _basis.Span, values = _values.Span)
        fixed (double* vectorWork = _vectorWork.Span, projectedWork = _projectedWork.Span)
        fixed (int* selected = _selected)
        {
            while (true)
            {
                NativeMethods.Dsaupd(
                    lease.Copy, &request, n, count, tolerance, residual, width, basis, parameters, places, vectorWork,
                    projectedWork, _projectedWork.Length, &info);
                if (request is not (1 or -1))
                {
                    break;
                }

                Span<double> product = _vectorWork.Span.Slice(places[1] - 1, n);
                matrix.Apply(new(_vectorWork.Span.Slice(places[0] - 1, n), n, 1), new(product, n, 1));
                if (!Interop.Vectors.AreFinite(product))
                {
                    return 0;
                }
            }

            // After running out of restarts, dseupd reports success even when it has nothing to write.
            if (info is not (0 or 1) || parameters[ConvergedCount] <= 0)
            {
                return 0;
            }

            info = NativeMethods.Dseupd(
                lease.Copy, selected, values, basis, n, n, count, tolerance, residual, width, basis, parameters, places,
                vectorWork, projectedWork, _projectedWork.Length);
            return Count = info == 0 ? Math.Min(parameters[ConvergedCount], count) : 0;
        }
    }

    // A basis barely wider than the count leaves no shifts to restart with.
    private static long BasisWidth(long order, long count) => Math.Min(order, Math.Max((2 * count) + 1, count + 20));
}
