namespace NativeSdp;

/// <summary>
/// Section 4 of Zhang, Ang and Sun: X takes the nuclear norm and its copy Y the data. Y differs from X only at the
/// given entries, by e, and the multiplier y lives there too, so nothing of the matrix's size is kept. For an operator
/// the step in X is linearised, as Yang and Yuan do.
/// </summary>
internal sealed class CompletionAdm(
    GramPoint point, SingularSpectrum spectrum, CompletionReferee referee, SolveControl control,
    CompletionOptions options)
{
    private readonly AlignedArray _step = new(point.Map.Count);
    private readonly double _lipschitz = point.Map.NormSquared();
    private readonly GramFactor _previous = new(point.Map.Order, point.Factor.MaxRank);
    private readonly AlignedArray _top = NewSquare(point), _bottom = NewSquare(point);
    private double _beta, _primal, _dual, _moved, _size;

    /// <summary>The multiplier y, which is also the start.</summary>
    public AlignedArray Dual { get; } = new(point.Map.Count);

    private bool IsCapped => point.Rank == point.Factor.MaxRank && point.Rank < spectrum.Order;

    public static long Bytes(long order, long count, int maxRank) =>
        (2 * sizeof(double) * count) + (2 * GramFactor.Bytes(order, maxRank));

    public SolveStatus Run()
    {
        ChoosePenalty();
        var watch = new StallWatch(patience: 300);
        (int nextJudgement, int rejections, double balance) = (0, 0, 0);
        (_moved, _size) = (point.ResidualNorm / Math.Sqrt(_lipschitz), Inner(point.Block, point.Block));
        UpdateCopy(relaxation: 0);
        for (int count = 1; control.Limit is null; count++)
        {
            if (!TryIterate())
            {
                return SolveStatus.NumericalFailure;
            }

            double error = Math.Max(_primal, _dual);
            control.Publish(referee.Estimate() with { Dual = _dual });
            bool isStill = options.StopsOnChange && _moved < options.Tolerance * Math.Sqrt(_size);
            if (isStill || (error <= options.Tolerance && count >= nextJudgement))
            {
                if (referee.Accepts(Dual) || isStill)
                {
                    return SolveStatus.Optimal;
                }

                if (IsCapped && referee.Residuals.Dual > 100 * options.Tolerance)
                {
                    return Settle();
                }

                nextJudgement = count + (3 * ++rejections);
            }

            if (watch.HasStalled(count, error))
            {
                return Settle();
            }

            balance += Math.Log(Math.Max(_primal, 1e-300) / Math.Max(_dual, 1e-300));
            if (count % 5 == 0)
            {
                BalancePenalty(balance / 5, count);
                balance = 0;
            }
        }

        return control.Limit.Value;
    }

    /// <summary>
    /// The threshold 1 / β starts as a share of the largest singular value, so it follows the data's scale.
    /// </summary>
    private void ChoosePenalty()
    {
        double largest = spectrum.Norm(point.B, double.PositiveInfinity);
        double threshold = referee.Lambda == 0
            ? 0.4 * largest
            : Math.Max(referee.Lambda, Math.Sqrt(0.4 * largest * referee.Lambda));
        _beta = options.Beta * point.Unit * point.Unit ?? 1 / threshold;
    }

    /// <summary>
    /// Under a cap that binds the problem is not convex, and the method may circle. Proximal gradient steps always
    /// descend, so they finish at that rank.
    /// </summary>
    private SolveStatus Settle()
    {
        bool binds = IsCapped;
        for (double before = double.PositiveInfinity; binds && control.Limit is null; control.CountIteration())
        {
            double objective = point.Objective(referee.Lambda / 2);
            Vectors.Scale(-1 / _lipschitz, point.Residual, _step);
            Vectors.Scale(referee.Lambda > 0 ? -1 / referee.Lambda : 0, point.Residual, Dual);
            if (objective >= before * (1 - (0.01 * options.Tolerance))
                || !spectrum.TryShrink(_step, referee.Lambda / _lipschitz, 1e-3 * point.ResidualNorm))
            {
                break;
            }

            before = objective;
        }

        return control.Limit ?? SolveStatus.Stalled;
    }

    private static AlignedArray NewSquare(GramPoint point) =>
        new((long)Math.Pow(RowBlock.WidthFor(point.Factor.MaxRank), 2));

    private bool TryIterate()
    {
        _previous.CopyFrom(point.Factor);
        point.Residual.Span.CopyTo(point.Measured);
        if (!spectrum.TryShrink(_step, 1 / (_beta * _lipschitz), 0.1 * _moved))
        {
            return false;
        }

        _moved = MeasureMove();
        _dual = _beta * _lipschitz * _moved;
        UpdateCopy(relaxation: options.Beta is null && point.Map is EntryOperator ? 1.6 : 1);
        control.CountIteration();
        return double.IsFinite(_primal + _dual);
    }

    /// <summary>e = (b - A(X) - λ y) / (1 + λβ), y += relaxation β e, and the next step is e + y / β.</summary>
    private void UpdateCopy(double relaxation)
    {
        double share = 1 / (1 + (referee.Lambda * _beta));
        Vectors.Combine(-share, point.Residual, -share * referee.Lambda, Dual, _step);
        _primal = Math.Sqrt(point.Dot(_step, _step)) / point.NormB;
        point.Shared.Add(relaxation * _beta, _step, Dual);
        point.Shared.Add(1 / (_beta * _lipschitz), Dual, _step, 1 / _lipschitz);
    }

    /// <summary>Moves β towards equal residuals, by less and less so that the method converges.</summary>
    private void BalancePenalty(double logRatio, int count)
    {
        if (options.Beta is null && Math.Abs(logRatio) > 1.5)
        {
            double most = 0.5 / (1 + (count / 100.0)), beta = _beta * Math.Exp(Math.Clamp(logRatio / 4, -most, most));
            point.Shared.Add(((1 / beta) - (1 / _beta)) / _lipschitz, Dual, _step);
            _beta = beta;
        }
    }

    /// <summary>|ΔX|_F from the factors, and where that is lost in rounding, from its measurement.</summary>
    private double MeasureMove()
    {
        (double before, _size) = (_size, Inner(point.Block, point.Block));
        double square = before + _size - (2 * Inner(point.Block, _previous.Block));
        point.Shared.Add(-1, point.Residual, point.Measured);
        return Math.Sqrt(
            Math.Max(square - (1e-14 * _size), point.Dot(point.Measured, point.Measured) / _lipschitz));
    }

    /// <summary>⟨U V', P Q'⟩ = ⟨U'P, V'Q⟩.</summary>
    private double Inner(RowBlock first, RowBlock second)
    {
        (int split, int rest) = (point.Map.Split, first.Rows - point.Map.Split);
        MatrixView top = _top.AsMatrix(first.Width, second.Width), bottom = _bottom.AsMatrix(first.Width, second.Width);
        Blas.Multiply(first.Transposed.ColumnRange(0, split), second.Transposed.ColumnRange(0, split), top,
            transposeB: true);
        Blas.Multiply(first.Transposed.ColumnRange(split, rest), second.Transposed.ColumnRange(split, rest), bottom,
            transposeB: true);
        return Vectors.Dot(top.Data, bottom.Data);
    }
}
