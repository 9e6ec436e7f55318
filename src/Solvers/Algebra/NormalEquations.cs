namespace NativeSdp;

/// <summary>A factorisation of A A' + shift I, sparse or dense, for an A whose rows have norms of at most 1.</summary>
internal sealed class NormalEquations
{
    // A sparse entry of L, with the entries of A A' behind it and their place in the ordering.
    private const int BytesPerSparseEntry = 96;
    private readonly SparseCholesky? _sparse;
    private readonly AlignedArray _dense;

    private NormalEquations(SparseCholesky? sparse, AlignedArray dense, double shift) =>
        (_sparse, _dense, Shift) = (sparse, dense, shift);

    /// <summary>Small, and enough to make dependent rows harmless.</summary>
    public double Shift { get; }

    /// <summary>A bound on the factor's size when only <paramref name="coupledRows"/> rows share a column.</summary>
    public static long MostBytes(long rows, long coupledRows) =>
        (256 * rows) + (long)Math.Min(4e18, 24.0 * coupledRows * coupledRows);

    /// <summary>Null when the factor would take more than <paramref name="mostBytes"/>.</summary>
    public static NormalEquations? TryFactor(SparseMatrix matrix, long mostBytes)
    {
        var products = new RowProducts(matrix);
        long order = matrix.Rows, denseCount = order * order, longest = products.LongestColumn;
        bool denseFits = denseCount <= Math.Min(mostBytes / sizeof(double), AlignedArray.MaxLength);

        // Beyond an eighth of the entries, BLAS on all of them is faster.
        long mostEntries = Math.Min(mostBytes / BytesPerSparseEntry, int.MaxValue / 4);
        mostEntries = order + (denseFits ? Math.Min(mostEntries, denseCount / 8) : mostEntries);
        if (longest * longest <= 2 * mostEntries && products.ToSparse(2 * mostEntries) is { } pattern
            && new SparseCholesky(pattern) is var sparse && sparse.Count <= mostEntries)
        {
            const double SparseShift = 1e-9;
            sparse.Factor(SparseShift);
            return new(sparse, default, SparseShift);
        }

        return denseFits ? FactorDense(products) : null;
    }

    /// <summary>x = (A A' + shift I)^-1 x.</summary>
    public void Solve(Span<double> x)
    {
        if (_sparse is not null)
        {
            _sparse.Solve(x);
        }
        else
        {
            Cholesky.Solve(_dense.AsMatrix(x.Length, x.Length), new(x, x.Length, 1));
        }
    }

    private static NormalEquations? FactorDense(RowProducts products)
    {
        var storage = new AlignedArray((long)products.Order * products.Order);
        MatrixView factor = storage.AsMatrix(products.Order, products.Order);
        for (double shift = 1e-9; shift < 1; shift *= 100)
        {
            products.WriteDense(factor);
            for (int k = 0; k < products.Order; k++)
            {
                factor[k, k] += shift;
            }

            if (Cholesky.TryFactor(factor))
            {
                return new(null, storage, shift);
            }
        }

        return null;
    }
}
