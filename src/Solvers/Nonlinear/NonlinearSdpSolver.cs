namespace NativeSdp;

/// <summary>
/// Solves one <see cref="NonlinearProblem"/> any number of times by the augmented Lagrangian method. The constructor
/// takes all the memory. One solver serves one call at a time.
/// </summary>
public sealed class NonlinearSdpSolver : IDisposable
{
    private const int DefaultIterations = 100_000;
    private const double MostPenalty = 1e15;
    private readonly NonlinearProblem _problem;
    private readonly NonlinearSdpOptions _options;
    private readonly SolveControl _control;
    private readonly AugmentedLagrangian _lagrangian;
    private readonly InnerMinimizer _inner;
    private readonly AlignedArray _anchor, _bestX, _bestWeights;
    private readonly string _method;
    private Residuals _best;

    /// <summary>Sets up for Newton-CG if the functions have second derivatives, and else for L-BFGS.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public NonlinearSdpSolver(NonlinearProblem problem, NonlinearSdpOptions? options = null)
    {
        MemoryBudget.Require(EstimateMemory(problem, options ??= new()), "This problem");
        (_problem, _options) = (problem, options);
        var functions = new GuardedFunctions(problem);
        (_anchor, _bestX, _bestWeights) = (new(problem.Variables), new(problem.Variables), new(functions.Length));
        (_lagrangian, _method) = (new(problem, functions), functions.HasSecondOrder ? "newton-cg" : "l-bfgs");
        _control = new(nameof(NonlinearSdpSolver), _options, DefaultIterations);
        _inner = new(problem.Variables, functions.HasSecondOrder, _lagrangian, _control);
    }

    internal Workers Workers => _control.Workers;

    private Descent Descent => _inner.Descent;

    /// <summary>An upper estimate of the bytes that a solver and one solution take.</summary>
    public static long EstimateMemory(NonlinearProblem problem, NonlinearSdpOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options?.Validate();
        return InnerMinimizer.Bytes(problem.Variables) + ConeDerivative.Bytes(problem.Blocks) + (1 << 16)
            + (7 * sizeof(double) * (SquareBlocks.Length(problem.Blocks) + problem.Equalities + problem.Variables));
    }

    /// <summary>Solves from a point, with multipliers of zero.</summary>
    /// <exception cref="CallbackException">A function threw, or the start is outside its domain.</exception>
    public SolveReport Solve(
        ReadOnlySpan<double> start, NonlinearSolution destination, CancellationToken cancellationToken = default)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        _lagrangian.Weights.Span.Clear();
        return Run(start, destination);
    }

    /// <summary>Solves from a point and its multipliers, which may be the destination.</summary>
    /// <exception cref="CallbackException">A function threw, or the start is outside its domain.</exception>
    public SolveReport Solve(
        NonlinearSolution start, NonlinearSolution destination, CancellationToken cancellationToken = default)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        CheckShape(start, nameof(start));
        Guard.Finite(start.EqualityMultipliers, "start.EqualityMultipliers");
        Guard.Finite(start.ConeMultipliers, "start.ConeMultipliers");
        Span<double> coneWeights = _lagrangian.Weights[_problem.Equalities..];
        start.EqualityMultipliers.CopyTo(_lagrangian.Weights);
        SquareBlocks.Pack(_problem.Blocks, start.ConeMultipliers, coneWeights);
        Vectors.Scale(-1, coneWeights);
        return Run(start.X, destination) with { WarmStarted = true };
    }

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _control.Dispose();

    private SolveReport Run(ReadOnlySpan<double> start, NonlinearSolution destination)
    {
        CheckShape(destination, nameof(destination));
        Guard.Length(start.Length, _problem.Variables, nameof(start));
        Guard.Finite(start, nameof(start));
        start.CopyTo(Descent.Point);
        _lagrangian.Penalty = _options.Penalty;
        Descent.Evaluate(_lagrangian);
        CallbackException.ThrowUnlessFinite([Descent.Value], "At the start, Evaluate");
        Keep(_lagrangian.Measure(Descent.Gradient));
        SolveStatus status = Iterate();
        _bestX.Span.CopyTo(destination.X);
        _bestWeights[.._problem.Equalities].CopyTo(destination.EqualityMultipliers);
        SquareBlocks.Unpack(_problem.Blocks, -1, _bestWeights[_problem.Equalities..], destination.ConeMultipliers);
        return _control.Report(status, _method, _best);
    }

    private SolveStatus Iterate()
    {
        var watch = new StallWatch(patience: 30);
        double violation = double.PositiveInfinity;
        for (int round = 0; ; round++)
        {
            bool isBounded = TryMinimize(ceiling: Math.Pow(0.3, round));
            if (!double.IsFinite(Descent.Value))
            {
                return SolveStatus.NumericalFailure;
            }

            Residuals residuals = _lagrangian.Measure(Descent.Gradient);
            _control.Publish(residuals);
            bool isSlow = !isBounded || _lagrangian.Violation > violation / 4;
            bool isTrapped = isBounded && isSlow && residuals.Primal > _options.Tolerance && round > 3
                && _lagrangian.InfeasibilitySlope() * (1 + Vectors.Norm(Descent.Point))
                    <= _options.Tolerance * Math.Min(residuals.Primal, 1);
            if (residuals.Worst < _best.Worst || residuals.Worst <= _options.Tolerance || isTrapped)
            {
                Keep(residuals);
            }

            if (isBounded)
            {
                violation = _lagrangian.Violation;
                _lagrangian.NextWeights.Span.CopyTo(_lagrangian.Weights);
            }

            if (residuals.Worst <= _options.Tolerance || isTrapped)
            {
                if (!_inner.TryLeaveSaddle())
                {
                    return isTrapped ? SolveStatus.LocallyInfeasible : SolveStatus.LocallyOptimal;
                }

                Descent.Evaluate(_lagrangian);
                Keep(_lagrangian.Measure(Descent.Gradient));
            }

            if ((_control.Limit ?? (watch.HasStalled(round, residuals.Worst) ? SolveStatus.Stalled : null)) is { } end)
            {
                return end;
            }

            // Where stationarity lags far behind feasibility, a large c only narrows the valley that Step 1 follows.
            double unmet = Math.Max(residuals.Primal, residuals.Gap);
            int change = !isBounded ? 1
                : residuals.Dual > Math.Max(10 * unmet, _options.Tolerance) ? -1
                : isSlow && unmet > _options.Tolerance ? 1 : 0;
            _lagrangian.Penalty = Math.Clamp(_lagrangian.Penalty * Math.Pow(_options.PenaltyGrowth, change),
                _options.Penalty, MostPenalty);
        }
    }

    /// <summary>Under too small a penalty L_c may have no minimum. The point then goes back to where it was.</summary>
    private bool TryMinimize(double ceiling)
    {
        Descent.Point.Span.CopyTo(_anchor);
        Descent.Evaluate(_lagrangian);
        if (!double.IsFinite(Descent.Value)
            || _inner.TryMinimize(0.3 * _options.Tolerance, ceiling, 1e10 * (1 + Vectors.Norm(_anchor))))
        {
            return true;
        }

        _anchor.Span.CopyTo(Descent.Point);
        Descent.Evaluate(_lagrangian);
        return false;
    }

    private void Keep(Residuals residuals)
    {
        _best = residuals;
        Descent.Point.Span.CopyTo(_bestX);
        _lagrangian.NextWeights.Span.CopyTo(_bestWeights);
    }

    private void CheckShape(NonlinearSolution solution, string name)
    {
        ArgumentNullException.ThrowIfNull(solution, name);
        if (solution.X.Length != _problem.Variables || solution.EqualityMultipliers.Length != _problem.Equalities
            || solution.ConeMultipliers.Length != SquareBlocks.Length(_problem.Blocks))
        {
            throw new ArgumentException($"{name} was made for a problem of other sizes.", name);
        }
    }
}
