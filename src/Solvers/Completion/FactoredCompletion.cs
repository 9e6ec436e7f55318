namespace NativeSdp;

/// <summary>
/// Gram completion's Newton method on the factors [V; U], where a penalty μ on the trace is λ = 2μ on the nuclear norm.
/// An exact fit is the method of multipliers around that: b is shifted by λ y, until the fit to the true b is exact.
/// </summary>
internal sealed class FactoredCompletion
{
    private const double RoughFit = 3e-3;
    private readonly GramPoint _point;
    private readonly CompletionReferee _referee;
    private readonly SolveControl _control;
    private readonly OperatorSpectrum _spectrum;
    private readonly RankSearch _search;
    private readonly PenalizedNewton _newton;
    private readonly PenaltyPath _path;
    private readonly double _tolerance;
    private bool _followsPath;

    public FactoredCompletion(GramPoint point, CompletionReferee referee, SolveControl control)
    {
        (_point, _referee, _control, _tolerance) = (point, referee, control, control.Options.Tolerance);
        _spectrum = new(point.Map.Order, Math.Min(point.Factor.MaxRank, RankChanges.MostAdded));
        var ranks = new RankChanges(point, new(point.Map, RowBlock.WidthFor(_spectrum.MaxCount)), _spectrum);
        var steps = new FactorNewton(point, control);
        _search = new(point, steps, ranks, control, new() { Tolerance = RoughFit });
        _newton = new(point, steps, ranks, control);
        _path = new(point, ranks, _newton, _tolerance);
    }

    /// <summary>The μ to go on from, or 0 to choose one. It is set before a solve, and follows the solve.</summary>
    public double Penalty
    {
        get => _followsPath ? _path.Penalty : field;
        set => (field, _followsPath) = (value, false);
    }

    public static long Bytes(int order, int count, int maxRank) =>
        OperatorSpectrum.Bytes(order, Math.Min(maxRank, RankChanges.MostAdded))
        + DescentOperator.Bytes(order, RankChanges.MostAdded)
        + FactorNewton.Bytes(order, count, maxRank) + RankSearch.Bytes(order, maxRank);

    /// <summary>Leaves y in the dual.</summary>
    public SolveStatus Regularize(AlignedArray dual)
    {
        _spectrum.Reset();
        (double penalty, double first) = (_referee.Lambda / 2, _point.Rank == 0 ? _path.Largest() / 4 : Penalty);
        _followsPath = true;
        SolveStatus status = _path.Solve(first, penalty);
        Vectors.Scale(-1 / _referee.Lambda, _point.Residual, dual);
        return Conclude(status, dual, penalty);
    }

    /// <summary>
    /// Fits roughly at a rank that the data pins down, if there is one. That takes few and cheap steps.
    /// </summary>
    public bool TryFindLowRank()
    {
        _spectrum.Reset();
        _search.Reset();
        if (Penalty == 0)
        {
            _search.Raise(whileScarce: true, lowers: false);
        }

        return _search.HasFit;
    }

    /// <summary>Leaves y in the dual.</summary>
    /// <param name="dual">Where y goes.</param>
    /// <param name="isNear">Whether the point fits roughly.</param>
    /// <param name="givesUp">Whether to stall once the rank shows that another method would do better.</param>
    public SolveStatus FitExactly(AlignedArray dual, bool isNear, bool givesUp)
    {
        double penalty = isNear ? 1e-4 * _point.NormB * _point.NormB / _point.Trace
            : Penalty > 0 ? Penalty
            : _path.Largest() / 4;
        (double accuracy, double lastError) = (isNear ? 0.01 : 0.1, double.PositiveInfinity);
        var watch = new StallWatch(patience: 20);
        dual.Span.Clear();
        for (int round = 0; ; round++)
        {
            // A check of the spectrum is needed at the end, and while the rank is in doubt.
            bool checks = accuracy <= _tolerance || !isNear;
            Penalty = isNear ? 0 : penalty;
            Shift(2 * penalty, dual);
            SolveStatus status = checks ? _newton.Minimize(penalty, accuracy) : _newton.Improve(penalty, accuracy);
            Vectors.Scale(-1 / (2 * penalty), _point.Residual, _point.Measured);
            Shift(-2 * penalty, dual);
            _point.Measured.Span.CopyTo(dual);
            double error = _point.Error;
            bool isCapped = _point.Rank == _point.Factor.MaxRank
                && _point.Rank < Math.Min(_point.Map.Split, _point.Map.Order - _point.Map.Split);
            if (status != SolveStatus.Optimal && (_control.Limit is not null || isCapped))
            {
                return _control.Limit ?? SolveStatus.Stalled;
            }

            if (status == SolveStatus.Optimal && accuracy <= _tolerance && error <= _tolerance
                && Conclude(status, dual, penalty) == status)
            {
                return status;
            }

            isNear &= error < 0.3 * lastError || error <= _tolerance;
            if (watch.HasStalled(round, error) || (givesUp && !isNear))
            {
                return SolveStatus.Stalled;
            }

            penalty /= error > 0.5 * lastError && error > _tolerance ? 3 : 1;
            bool isNextTheLast = error * error <= _tolerance * Math.Min(lastError, 1);
            (accuracy, lastError) = (isNextTheLast ? _tolerance : Math.Clamp(10 * error, _tolerance, accuracy), error);
        }
    }

    private void Shift(double weight, AlignedArray dual)
    {
        _point.Shared.Add(weight, dual, _point.B);
        _point.AddToResidual(-weight, dual);
    }

    private SolveStatus Conclude(SolveStatus status, AlignedArray dual, double penalty) =>
        status != SolveStatus.Optimal || _referee.Accepts(dual, 1 + (_newton.Descent / penalty))
            ? status
            : SolveStatus.Stalled;
}
