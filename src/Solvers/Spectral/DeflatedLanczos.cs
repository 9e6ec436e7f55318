namespace NativeSdp;

/// <summary>How a search for all eigenvalues above a threshold ended.</summary>
internal enum SearchOutcome
{
    /// <summary>Nothing above the threshold is left outside the subspace.</summary>
    Complete,

    /// <summary>The subspace is full, and more may lie above the threshold.</summary>
    Capped,

    /// <summary>The products ran out, or a number was not finite.</summary>
    Failed,
}

/// <summary>
/// Adds to a subspace the eigenvectors above a threshold that it lacks. ARPACK runs on P (A + shift I) P, where P
/// projects out what is known, until a run finds nothing more: that recovers the copies of a repeated eigenvalue. The
/// shift makes the spectrum positive, so zeros are found and ARPACK's relative tolerance is relative to |A|.
/// </summary>
internal sealed class DeflatedLanczos : ISymmetricOperator
{
    // Enough to tell on which side of the threshold an eigenvalue lies, unless it is close.
    private const double LooseTolerance = 1e-3;

    // Enough for a vector that only starts another method.
    private const double RoughTolerance = 1e-2;
    private readonly RitzSubspace _known;
    private readonly Arpack _arpack;
    private readonly AlignedArray _vector, _product, _overlap;
    private ISymmetricOperator? _matrix;
    private SeededRandom _random;
    private double _shift;
    private int _productsLeft;

    public DeflatedLanczos(int order, RitzSubspace known)
    {
        (Order, _known, _arpack) = (order, known, new(order, known.Capacity));
        (_vector, _product, _overlap) = (new(order), new(order), new(known.Capacity));
    }

    public int Order { get; }

    public static long Bytes(long order, long capacity) =>
        Arpack.Bytes(order, capacity) + (sizeof(double) * ((2 * order) + capacity));

    public void Reset() => _random = default;

    /// <summary>The subspace's vectors above the threshold are taken as accurate; its spares are replaced.</summary>
    public SearchOutcome Complete(ISymmetricOperator matrix, double threshold, double accuracy, int maxProducts)
    {
        _known.Truncate(_known.CountAbove(threshold));
        bool finite = TryAttach(matrix, maxProducts);
        double tight = Math.Max(accuracy / (3 * _shift * Math.Sqrt(_known.Capacity)), 1e-15);
        double tolerance = Math.Max(LooseTolerance, tight);
        bool warm = false;
        for (int batch = RitzSubspace.WidthFor(0); _known.Width < _known.MaxWidth;)
        {
            batch = Math.Min(batch, Math.Min(_known.MaxWidth - _known.Width, _arpack.MaxCount));
            if (!finite || !TryFind(batch, tolerance, warm))
            {
                return SearchOutcome.Failed;
            }

            int above = CountFoundAbove(threshold);
            double largest = _arpack.Values[^1];
            if (above > 0)
            {
                if (tolerance > tight && !TryFind(above, tight, warm: true))
                {
                    return SearchOutcome.Failed;
                }

                AppendFound(Math.Max(1, CountFoundAbove(threshold)));
                batch = above == batch ? 2 * batch : RitzSubspace.WidthFor(0);
                (tolerance, warm) = (Math.Max(LooseTolerance, tight), false);
            }
            else if (tolerance <= tight || (largest * (1 + tolerance)) - _shift <= threshold + accuracy)
            {
                AppendFound(Math.Min(_arpack.Count, RitzSubspace.WidthFor(0)));
                return SearchOutcome.Complete;
            }
            else
            {
                (batch, tolerance, warm) = (1, Math.Max(tolerance / 30, tight), true);
            }
        }

        return SearchOutcome.Capped;
    }

    /// <summary>Replaces the subspace by the leading pairs that one run finds.</summary>
    public void FindLeading(ISymmetricOperator matrix, int count, double accuracy, int maxProducts)
    {
        _known.Truncate(0);
        if (TryAttach(matrix, maxProducts))
        {
            TryFind(count, Math.Clamp(accuracy / (1.5 * _shift), 1e-15, RoughTolerance), warm: false);
            AppendFound(_arpack.Count);
        }
    }

    void ISymmetricOperator.Apply(MatrixView block, MatrixView result)
    {
        _productsLeft--;
        block.Column(0).CopyTo(_vector);
        Deflate(_vector);
        _matrix!.Apply(_vector.AsMatrix(Order, 1), result);
        Vectors.AddScaled(_shift, _vector, result.Column(0));
        Deflate(result.Column(0));
    }

    private bool TryAttach(ISymmetricOperator matrix, int maxProducts)
    {
        double norm = EstimateNorm(matrix);
        (_matrix, _productsLeft, _shift) = (matrix, maxProducts, norm > 0 ? 2 * norm : 1);
        return double.IsFinite(norm);
    }

    private double EstimateNorm(ISymmetricOperator matrix)
    {
        _random.FillGaussian(_product);
        double norm = Vectors.Norm(_product);
        for (int step = 0; step < 8 && norm > 0; step++)
        {
            Vectors.Scale(1 / norm, _product, _vector);
            matrix.Apply(_vector.AsMatrix(Order, 1), _product.AsMatrix(Order, 1));
            norm = Vectors.Norm(_product);
        }

        return norm;
    }

    private bool TryFind(int count, double tolerance, bool warm)
    {
        // A warm start keeps some noise, or the search could not leave the span of the last result.
        _random.FillGaussian(_arpack.Start);
        Vectors.Scale((warm ? LooseTolerance : 1) / Math.Sqrt(Order), _arpack.Start);
        for (int j = Math.Max(0, _arpack.Count - count); warm && j < _arpack.Count; j++)
        {
            Vectors.AddScaled(1, _arpack.Vectors.Column(j), _arpack.Start);
        }

        Deflate(_arpack.Start);
        return _productsLeft > 0 && _arpack.FindLargest(this, count, tolerance, _productsLeft) == count;
    }

    private int CountFoundAbove(double threshold)
    {
        int count = 0;
        foreach (double value in _arpack.Values)
        {
            count += value - _shift > threshold ? 1 : 0;
        }

        return count;
    }

    private void AppendFound(int count)
    {
        for (int j = _arpack.Count - 1; j >= _arpack.Count - count; j--)
        {
            Span<double> vector = _arpack.Vectors.Column(j);
            Deflate(vector);
            Vectors.Scale(1 / Vectors.Norm(vector), vector);
            _known.Append(vector, _arpack.Values[j] - _shift);
        }
    }

    private void Deflate(Span<double> vector)
    {
        Span<double> overlap = _overlap[.._known.Width];
        Blas.Multiply(_known.Basis, vector, overlap, transpose: true);
        Blas.Multiply(_known.Basis, overlap, vector, alpha: -1, beta: 1);
    }
}
