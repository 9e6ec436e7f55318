namespace NativeSdp;

/// <summary>
/// MFPC, MFPC-BB and AFPC-BB of Ma and Zhi: X = T(Z - τ A*(A(Z) - b)), where T lowers the eigenvalues by τμ and keeps
/// the positive ones. X is a factor, and the matrix under T is known only by its products.
/// </summary>
internal sealed class FixedPoint : IPenalizedMethod, ISymmetricOperator
{
    private readonly GramPoint _point;
    private readonly DescentOperator _descent;
    private readonly OperatorSpectrum _spectrum;
    private readonly RankChanges _ranks;
    private readonly SolveControl _control;
    private readonly GramOptions _options;
    private readonly GramFactor _previous;
    private readonly AlignedArray _previousResidual, _overlap;
    private readonly double _lipschitz;
    private double _step, _momentum, _t, _change, _moved;
    private RankCap _cap;

    public FixedPoint(
        GramPoint point, DescentOperator descent, OperatorSpectrum spectrum, RankChanges ranks, SolveControl control,
        GramOptions options)
    {
        (_point, _descent, _spectrum, _ranks, _control, _options) = (point, descent, spectrum, ranks, control, options);
        (_previous, _previousResidual) = (new(Order, point.Factor.MaxRank), new(point.Map.Count));
        (_overlap, _lipschitz) = (new(OverlapLength(point.Factor.MaxRank)), point.Map.NormSquared());
    }

    public int Order => _point.Map.Order;

    /// <summary>The μ of the last step.</summary>
    public double Penalty { get; private set; }

    private int HighestRank => Math.Min(_options.Rank ?? int.MaxValue, _point.Factor.MaxRank);

    public static long Bytes(long order, long count, int maxRank) =>
        GramFactor.Bytes(order, maxRank) + (sizeof(double) * (count + OverlapLength(maxRank)));

    public void Reset()
    {
        (_step, _t, _momentum, _change, _moved) = (1 / _lipschitz, 1, 0, _point.NormB, double.PositiveInfinity);
        _cap = new(HighestRank, adapts: _options.CapsRank && !_options.IsNoisy);
        Remember();
    }

    /// <summary>
    /// Iterates, as μ falls by quarters from the first to the last, until the point fits: the paper's (13).
    /// </summary>
    public SolveStatus Fit(double firstPenalty, double lastPenalty)
    {
        var watch = new StallWatch(patience: 500);
        for (double penalty = firstPenalty; _point.Error > _options.Tolerance;)
        {
            if ((_control.Limit ?? Iterate(penalty, allowedRise: 0.5)) is { } end)
            {
                return end;
            }

            if (watch.HasStalled(_control.Iterations, _point.Error))
            {
                return SolveStatus.Stalled;
            }

            if (_change < 0.05 * _point.ResidualNorm)
            {
                penalty = Math.CopySign(Math.Max(Math.Abs(penalty) / 4, Math.Abs(lastPenalty)), penalty);
            }
        }

        return SolveStatus.Optimal;
    }

    public SolveStatus Minimize(double penalty, double tolerance)
    {
        double goal = tolerance * Math.Abs(penalty);
        var watch = new StallWatch(patience: 1000);
        for (int count = 1; ; count++)
        {
            if ((_control.Limit ?? Iterate(penalty, allowedRise: 0)) is { } end)
            {
                return end;
            }

            if (count % 10 == 0)
            {
                double error = Math.Max(_point.Stationarity(penalty), _ranks.LargestDescent(penalty, goal / 4));
                if (error <= goal || watch.HasStalled(count, error))
                {
                    return error <= goal ? SolveStatus.Optimal : SolveStatus.Stalled;
                }
            }
        }
    }

    /// <summary>Z - τ (A*(A(Z) - b) + μI).</summary>
    public void Apply(MatrixView block, MatrixView result)
    {
        _descent.Apply(block, result);
        AddProduct(1 + _momentum, _point.Block, block, _step, result);
        if (_momentum != 0)
        {
            AddProduct(-_momentum, _previous.Block, block, 1, result);
        }
    }

    private static long OverlapLength(int maxRank) =>
        (long)RowBlock.WidthFor(maxRank) * Math.Max(RitzSubspace.WidthFor(maxRank) + 8, 32);

    private SolveStatus? Iterate(double penalty, double allowedRise)
    {
        Vectors.Combine(1 + _momentum, _point.Residual, -_momentum, _previousResidual, _point.Measured);
        _point.Map.LoadAdjoint(_point.Measured);
        (Penalty, _descent.Penalty, _descent.IsBalanced) = (penalty, penalty, false);
        double accuracy = _options.CapsRank ? 0.1 * _change / Math.Sqrt(_lipschitz) : 0;
        if (!_spectrum.TryFindPositive(this, _cap.Value, accuracy))
        {
            return SolveStatus.NumericalFailure;
        }

        double before = _point.Objective(penalty);
        Remember();
        TakeSpectrum();
        ChooseStep();
        ChooseMomentum(hasRisen: _point.Objective(penalty) - before > allowedRise * Math.Abs(before));
        _control.CountIteration();
        _control.Publish(_point.Progress);
        return double.IsFinite(_point.Error) ? null : SolveStatus.NumericalFailure;
    }

    private void Remember()
    {
        _previous.CopyFrom(_point.Factor);
        _point.Residual.Span.CopyTo(_previousResidual);
    }

    private void TakeSpectrum()
    {
        Span<double> values = _spectrum.Values;
        int rank = RankCap.CountAbove(values, 1e-14);
        _point.Factor.Reshape(0, rank);
        _point.Block.Load(_spectrum.Vectors.ColumnRange(0, rank));
        Span<double> roots = _overlap[..rank];
        for (int j = 0; j < rank; j++)
        {
            roots[j] = Math.Sqrt(values[j]);
        }

        for (int i = 0; i < Order; i++)
        {
            Vectors.Multiply(_point.Block.Row(i)[..rank], roots, _point.Block.Row(i)[..rank]);
        }

        _point.Refresh();
    }

    /// <summary>
    /// With Δg = A*(A(ΔX)), the first formula of section 4.2; the second where |Δg| is not to be had.
    /// </summary>
    private void ChooseStep()
    {
        Vectors.Combine(1, _point.Residual, -1, _previousResidual, _point.Measured);
        double moved = Inner(_point.Block, _point.Block) + Inner(_previous.Block, _previous.Block)
            - (2 * Inner(_point.Block, _previous.Block));
        _change = _point.Map.Shards.Norm(_point.Measured);
        if (_options.Method != GramMethod.Mfpc && _change > 0)
        {
            double gradient = _point.Map.AdjointNormSquared(_point.Measured), cross = _change * _change;
            _step = Math.Clamp(gradient > 0 ? cross / gradient : moved / cross, 1e-3 / _lipschitz, 10 / _lipschitz);
        }

        _cap.Observe(_spectrum.Values[.._point.Rank], _point.Error, hasExpanded: moved > _moved);

        _moved = moved;
    }

    private void ChooseMomentum(bool hasRisen)
    {
        if (_options.Method == GramMethod.AfpcBb)
        {
            _t = hasRisen ? 1 : _t;
            double next = (1 + Math.Sqrt(1 + (4 * _t * _t))) / 2;
            (_momentum, _t) = ((_t - 1) / next, next);
        }
    }

    /// <summary>⟨F F', G G'⟩.</summary>
    private double Inner(RowBlock first, RowBlock second)
    {
        MatrixView overlap = _overlap.AsMatrix(first.Width, second.Width);
        Blas.Multiply(first.Transposed, second.Transposed, overlap, transposeB: true);
        return Vectors.Dot(overlap.Data, overlap.Data);
    }

    /// <summary>result = alpha F F' block + beta result.</summary>
    private void AddProduct(double alpha, RowBlock factor, MatrixView block, double beta, MatrixView result)
    {
        MatrixView overlap = _overlap.AsMatrix(factor.Width, block.Columns);
        Blas.Multiply(factor.Transposed, block, overlap);
        Blas.Multiply(factor.Transposed, overlap, result, transposeA: true, alpha: alpha, beta: beta);
    }
}
