namespace NativeSdp;

/// <summary>Runs <see cref="AdmIteration"/> until the referee accepts a point or a limit is reached.</summary>
internal sealed class AlternatingDirection : ILinearMethod
{
    private const int MeasureEvery = 5, Patience = 20_000;
    private readonly AdmIteration _iteration;
    private readonly ConeProduct _cones;
    private readonly IMultiplierStep _step;
    private readonly ConicPoint _point;
    private readonly Referee _referee;
    private readonly SolveControl _control;
    private readonly AlignedArray _bestW, _bestY, _bestZ;
    private double _bestError, _bestPenalty;

    public AlternatingDirection(
        ScaledProblem problem, IMultiplierStep step, ConicPoint point, Referee referee, SolveControl control)
    {
        (_step, _point, _referee, _control) = (step, point, referee, control);
        _cones = new(problem.Layout, control.Workers);
        _iteration = new(problem, _cones, step, point);
        (_bestW, _bestY, _bestZ) = (new(problem.Dimension), new(point.Y.Length), new(point.Z.Length));
    }

    public string Name => _step.Name;

    public int? Rank => _cones.Rank;

    public bool UsesStart => true;

    public SolveStatus Run(double rivalWork) => Run(0, int.MaxValue, new Forecast(rivalWork));

    /// <summary>
    /// Stalls on purpose at an error, a count or a forecast, for another method to go on from the point.
    /// </summary>
    public SolveStatus Run(double enough, int mostIterations, Forecast forecast)
    {
        var balance = new PenaltyBalance(asInPaper: _step is LinearizedStep);
        var watch = new StallWatch(Patience);
        int nextJudgement = 0, rejections = 0;
        _iteration.Start();
        KeepAsBest(double.PositiveInfinity);
        for (int count = 1; ; count++)
        {
            _control.CountIteration();
            if (!_iteration.TryAdvance())
            {
                return FinishWithBest(SolveStatus.NumericalFailure);
            }

            SolveStatus? limit = _control.Limit;
            if (limit is null && count > 2 * MeasureEvery && count % MeasureEvery != 0)
            {
                continue;
            }

            Residuals estimate = _iteration.Estimate();
            double error = _referee.Error(estimate);
            _control.Publish(estimate);
            if (error < _bestError)
            {
                KeepAsBest(error);
            }

            if ((error <= _control.Options.Tolerance || _iteration.Diverges) && count >= nextJudgement)
            {
                if (_iteration.TryExtract(_iteration.W, _iteration.Penalty) && _referee.Judge(_point) is { } verdict)
                {
                    return verdict;
                }

                // A judgement costs a full decomposition, so each rejection puts the next one off for longer.
                nextJudgement = count + (MeasureEvery * ++rejections);
            }

            bool handsOver = error < enough || count >= mostIterations
                || forecast.IsHopeless(count, error, _control.Options.Tolerance);
            if ((limit ?? (handsOver || watch.HasStalled(count, error) ? SolveStatus.Stalled : null)) is { } status)
            {
                return FinishWithBest(status);
            }

            _iteration.ScalePenalty(balance.Observe(count, estimate, _iteration.ScaledResiduals));
        }
    }

    private void KeepAsBest(double error)
    {
        (_bestError, _bestPenalty) = (error, _iteration.Penalty);
        _iteration.W.CopyTo(_bestW);
        _point.Y.Span.CopyTo(_bestY);
        _point.Z.Span.CopyTo(_bestZ);
    }

    private SolveStatus FinishWithBest(SolveStatus status)
    {
        _bestY.Span.CopyTo(_point.Y);
        _bestZ.Span.CopyTo(_point.Z);
        if (!_iteration.TryExtract(_bestW, _bestPenalty))
        {
            _point.Clear();
            status = SolveStatus.NumericalFailure;
        }

        return _referee.Judge(_point) ?? status;
    }
}
