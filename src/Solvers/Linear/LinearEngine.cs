namespace NativeSdp;

/// <summary>
/// Runs the stages of a <see cref="LinearPlan"/>, each from the point at which the one before gave up.
/// </summary>
internal sealed class LinearEngine
{
    // Up to this much, a solver that is reused also sets up the stages that it may never need.
    private const long MostReservedBytes = 1L << 28;
    private readonly LinearProblem _problem;
    private readonly LinearSdpOptions _options;
    private readonly SolveControl _control;
    private readonly LinearPlan _plan;
    private LowRank? _lowRank;
    private DenseStages? _dense;

    /// <summary>Only the bounds are read from the problem later on.</summary>
    public LinearEngine(LinearProblem problem, LinearSdpOptions options, SolveControl control, bool isReused)
    {
        (_problem, _options, _control, _plan) = (problem, options, control, new(problem, options));
        MemoryBudget.Require(_plan.FirstBytes, "This problem");
        for (int k = 0; k < (isReused && _plan.Bytes <= MostReservedBytes ? _plan.Stages.Count : 1); k++)
        {
            _ = _plan.Stages[k].Method == LinearMethod.LowRank
                ? LowRank
                : (object)Dense.Prepare(_plan.Stages[k].Method);
        }
    }

    private SparseData Data => _plan.Data;

    private LowRank LowRank => _lowRank ??= new(Data, _plan.Kinds!, _control);

    private DenseStages Dense => _dense ??=
        new(LinearData.Whole(Data, _problem.BuildBox(packed: true)), _plan, _options, _control);

    /// <summary>False if the set-up rested on the old ones. The engine is then of no more use.</summary>
    public bool TrySetRightSides(ReadOnlySpan<double> rightSides)
    {
        rightSides.CopyTo(Data.B);
        return _plan.Kinds?.StillHold() != false;
    }

    /// <summary>False if the set-up rested on the old one's places. The engine is then of no more use.</summary>
    public bool TrySetObjective(ReadOnlySpan<Entry> entries)
    {
        if (!Data.TrySetObjective(entries) && _plan.RestsOnPlaces)
        {
            return false;
        }

        if (_dense is not null)
        {
            Data.Layout.Scatter(entries, Data.Sign, _dense.Data.C);
        }

        return true;
    }

    public SolveReport Solve(LinearSolution? start, LinearSolution destination)
    {
        if (TryContradict(destination))
        {
            return _control.Report(SolveStatus.PrimalInfeasible, "presolve", Residuals.Unknown with { Dual = 0 }) with
            {
                Reason = "A row is empty or repeats another, and its right side does not agree.",
            };
        }

        (StageResult? last, bool isWarm) = (null, false);
        for (int k = 0; ; k++, start = destination)
        {
            Stage stage = _plan.Stages[k];
            StageResult result = stage.Method == LinearMethod.LowRank
                ? LowRank.Run(start, destination, new(stage.RivalWork))
                : Dense.Run(stage, start, destination, last);
            (last, isWarm) = (result, k == 0 ? result.UsedStart : isWarm);
            if (result.Status is not (SolveStatus.Stalled or SolveStatus.NumericalFailure)
                || k + 1 == _plan.Stages.Count)
            {
                return _control.Report(result.Status, result.Method, result.Residuals) with
                {
                    Reason = stage.Reason,
                    Rank = result.Status == SolveStatus.PrimalInfeasible ? null : result.Rank,
                    WarmStarted = isWarm,
                };
            }
        }
    }

    private bool TryContradict(LinearSolution destination)
    {
        if (_plan.Rows.FindContradiction(_options.Tolerance)
            is not (int row, double weight, int twin, double twinWeight))
        {
            return false;
        }

        destination.Clear();
        destination.Y[row] = Data.Sign * weight;
        destination.Y[twin] += Data.Sign * twinWeight;
        return true;
    }
}
