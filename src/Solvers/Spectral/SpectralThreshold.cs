namespace NativeSdp;

/// <summary>The ways to threshold a spectrum.</summary>
internal enum SpectralRoute
{
    Full,
    Subspace,
    Lanczos,
}

/// <summary>
/// Replaces a dense symmetric M by the sum of (lambda - threshold) q q' over its eigenvalues above the threshold. It
/// works on the smaller side of the spectrum, gets the other by subtraction, and picks the cheapest route for each
/// call.
/// </summary>
internal sealed class SpectralThreshold
{
    private const int LeastSubspaceOrder = 24;

    // A full decomposition costs about as much as `order` products with a vector, and ARPACK needs a few hundred.
    private const int LeastLanczosOrder = 400;
    private const int CallsBetweenChecks = 20;
    private readonly int _order;
    private readonly DenseOperator _operator;
    private readonly SymmetricEigen _full;
    private readonly PartialSpectrum? _partial;
    private readonly AlignedArray _scratch;
    private int _uncheckedCalls, _failures, _callsToSitOut;
    private bool _isCold = true;

    public SpectralThreshold(int order, Workers workers)
    {
        (_order, _operator, _full) = (order, new(order, workers), new(order));
        _partial = order >= LeastSubspaceOrder ? new(order, (int)CapacityFor(order)) : null;
        _scratch = new(ScratchLength(order));
    }

    /// <summary>The input and the result, in the lower triangle.</summary>
    public MatrixView Matrix => _operator.Matrix;

    /// <summary>The number of eigenvalues above the threshold in the last call.</summary>
    public int Rank { get; private set; }

    /// <summary>The route that the last call took.</summary>
    public SpectralRoute Route { get; private set; }

    public static long Bytes(long order) =>
        (sizeof(double) * ((order * order) + ScratchLength(order))) + SymmetricEigen.Bytes(order)
        + (order >= LeastSubspaceOrder ? PartialSpectrum.Bytes(order, CapacityFor(order)) : 0);

    /// <summary>Forgets earlier calls.</summary>
    public void Reset()
    {
        _partial?.Reset();
        (_uncheckedCalls, _failures, _callsToSitOut, _isCold) = (0, 0, 0, true);
    }

    /// <summary>
    /// Thresholds <see cref="Matrix"/> to within about <paramref name="accuracy"/> in the Frobenius norm; 0 asks for
    /// the full decomposition. That no eigenvalue was missed is proved every few calls, or now if
    /// <paramref name="check"/> is set. False when the matrix is not finite.
    /// </summary>
    public bool TryApply(double threshold, double accuracy, bool check = false)
    {
        MatrixView matrix = Matrix;
        for (int k = 0; threshold != 0 && k < _order; k++)
        {
            matrix[k, k] -= threshold;
        }

        if (accuracy > 0 && _partial is not null && TryPartial(_partial, accuracy, check))
        {
            Assemble(ScaledVectors(_partial));
            return true;
        }

        (Route, _isCold, _uncheckedCalls) = (SpectralRoute.Full, false, 0);
        return TryFull();
    }

    // Beyond this width a subspace step costs as much as the full decomposition.
    private static long CapacityFor(long order) => order / 3;

    private static long ScratchLength(long order) =>
        order >= LeastSubspaceOrder ? order * (order + CapacityFor(order)) : 0;

    private bool TryPartial(PartialSpectrum partial, double accuracy, bool check)
    {
        bool lanczosPays = _order >= LeastLanczosOrder && 16 * partial.Rank <= _order;
        if (_isCold)
        {
            // A negative trace suggests that the positive eigenvalues are the fewer.
            _operator.Sign = Trace() <= 0 ? 1 : -1;
            _isCold = false;
            return lanczosPays && TryLanczos(partial, accuracy);
        }

        if (!partial.IsWarm || _callsToSitOut-- > 0)
        {
            return false;
        }

        Route = SpectralRoute.Subspace;
        int stepsWorthTaking = Math.Clamp(_order / (4 * RitzSubspace.WidthFor(partial.Rank)), 1, 12);
        bool found = partial.TryFollow(_operator, 0, accuracy, stepsWorthTaking);
        if (found && (check || ++_uncheckedCalls >= CallsBetweenChecks))
        {
            found = IsNothingMissing(partial, accuracy) || (lanczosPays && TryLanczos(partial, accuracy));
        }

        // After failures in a row, wait ever longer before paying for another try.
        _failures = found ? 0 : Math.Min(_failures + 1, 6);
        _callsToSitOut = found ? 0 : (1 << (_failures - 1)) - 1;
        return found;
    }

    private bool TryLanczos(PartialSpectrum partial, double accuracy)
    {
        Route = SpectralRoute.Lanczos;
        return partial.Complete(_operator, 0, accuracy, _order / 2) == SearchOutcome.Complete
            && IsNothingMissing(partial, accuracy);
    }

    /// <summary>
    /// The exactness check. With F F' the part found, F F' - M + 2 accuracy I has a Cholesky factor only if no
    /// eigenvalue above twice the accuracy was missed.
    /// </summary>
    private bool IsNothingMissing(PartialSpectrum partial, double accuracy)
    {
        _uncheckedCalls = 0;
        MatrixView remainder = _scratch.AsMatrix(_order, _order);
        Matrix.CopyLowerTo(remainder);
        Blas.Gram(ScaledVectors(partial), remainder, beta: -_operator.Sign);
        for (int k = 0; k < _order; k++)
        {
            remainder[k, k] += 2 * accuracy;
        }

        return Cholesky.TryFactor(remainder);
    }

    private MatrixView ScaledVectors(PartialSpectrum partial)
    {
        var factor = new MatrixView(_scratch[(_order * _order)..], _order, partial.Rank);
        for (int j = 0; j < partial.Rank; j++)
        {
            Vectors.Scale(Math.Sqrt(partial.Values[j]), partial.Vectors.Column(j), factor.Column(j));
        }

        return factor;
    }

    private bool TryFull()
    {
        _partial?.Reset();
        if (!_full.TryDecompose(Matrix))
        {
            return false;
        }

        Span<double> values = _full.Values;
        int positive = 0;
        foreach (double value in values)
        {
            positive += value > 0 ? 1 : 0;
        }

        bool upper = 2 * positive <= _order;
        int count = upper ? positive : _order - positive, first = upper ? _order - count : 0;
        _operator.Sign = upper ? 1 : -1;
        int width = RitzSubspace.WidthFor(count);
        for (int j = 0; j < width && width <= _partial?.Capacity; j++)
        {
            int index = upper ? _order - 1 - j : j;
            _partial.Seed(_full.Vectors.Column(index), _operator.Sign * values[index]);
        }

        for (int j = first; j < first + count; j++)
        {
            Vectors.Scale(Math.Sqrt(Math.Abs(values[j])), _full.Vectors.Column(j));
        }

        Assemble(_full.Vectors.ColumnRange(first, count));
        return true;
    }

    /// <summary>The result is F F' when F holds the upper side, and M + F F' when it holds the lower.</summary>
    private void Assemble(MatrixView factor)
    {
        bool upper = _operator.Sign > 0;
        Blas.Gram(factor, Matrix, beta: upper ? 0 : 1);
        Rank = upper ? factor.Columns : _order - factor.Columns;
    }

    private double Trace()
    {
        double trace = 0;
        for (int k = 0; k < _order; k++)
        {
            trace += Matrix[k, k];
        }

        return trace;
    }
}
