namespace NativeSdp;

/// <summary>
/// Solves one <see cref="ConvexProblem"/> any number of times. The constructor takes all the memory; no other member
/// allocates. One solver serves one call at a time. Matrices are whole, row after row.
/// </summary>
public sealed class ConvexSdpSolver : IDisposable
{
    private const int DefaultIterations = 100_000, BalanceEvery = 10;
    private readonly SolveControl _control;
    private readonly ConvexIteration _iteration;
    private readonly ConvexSdpOptions _options;
    private readonly AlignedArray _best;
    private readonly int _order;
    private readonly string _method;
    private (Residuals Residuals, double Error, int Rank) _bestFigures;

    /// <summary>Sets up for the problem.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public ConvexSdpSolver(ConvexProblem problem, ConvexSdpOptions? options = null)
    {
        MemoryBudget.Require(EstimateMemory(problem, options ??= new()), "This problem");
        ConvexMethod method = options.Method != ConvexMethod.Auto ? options.Method
            : problem.Subproblem is not null ? ConvexMethod.OriginalAdm
            : problem.Quadratic is not null ? ConvexMethod.ModifiedAdm
            : ConvexMethod.PredictionCorrection;
        Guard.Range(method != ConvexMethod.ModifiedAdm || problem.Quadratic is not null, method, nameof(options.Method),
            "another for an objective that is not quadratic");
        Guard.Range(method != ConvexMethod.OriginalAdm || problem.Subproblem is not null, method,
            nameof(options.Method), "another for a problem with no Subproblem");
        Guard.NotNegative(problem.LipschitzConstant, nameof(problem.LipschitzConstant));
        (_options, _order, _best) = (options, problem.Order, new((long)problem.Order * problem.Order));
        _control = new(nameof(ConvexSdpSolver), options, DefaultIterations);
        (_iteration, _method) = (new(problem, method, options.Method == ConvexMethod.Auto, _control), Names.Of(method));
    }

    internal Workers Workers => _control.Workers;

    /// <summary>
    /// An upper estimate of the bytes that a solver takes, but for the factor of its linear equalities.
    /// </summary>
    public static long EstimateMemory(ConvexProblem problem, ConvexSdpOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (options ?? new()).Validate();
        long matrices = 32 + (22L * problem.Sets.Count(set => set.NewProjector is not null)),
            entries = problem.Sets.Sum(set => set.Rows.Sum(row => row.Form.Length + 4L));
        return (2 * SpectralThreshold.Bytes(problem.Order))
            + (sizeof(double) * matrices * problem.Order * problem.Order) + (100 * entries) + (1 << 16);
    }

    /// <summary>Solves from the identity.</summary>
    /// <exception cref="CallbackException">One of your functions failed.</exception>
    public SolveReport Solve(Span<double> destination, CancellationToken cancellationToken = default) =>
        Run(default, destination, cancellationToken);

    /// <summary>Solves from a start, which may be the destination.</summary>
    /// <exception cref="CallbackException">One of your functions failed.</exception>
    public SolveReport Solve(
        ReadOnlySpan<double> start, Span<double> destination, CancellationToken cancellationToken = default)
    {
        Guard.Length(start.Length, _best.Length, nameof(start));
        Guard.Finite(start, nameof(start));
        return Run(start, destination, cancellationToken);
    }

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _control.Dispose();

    private SolveReport Run(ReadOnlySpan<double> start, Span<double> destination, CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        Guard.Length(destination.Length, _best.Length, nameof(destination));
        _best.Span.Clear();
        start.CopyTo(_best);
        for (int j = 0; j < _order && start.IsEmpty; j++)
        {
            _best[j * (_order + 1)] = 1;
        }

        Squares.Symmetrize(_best);
        SolveStatus status = Iterate();
        _best.Span.CopyTo(destination);
        return _control.Report(status, _method, _bestFigures.Residuals) with
        {
            Rank = _bestFigures.Rank,
            WarmStarted = !start.IsEmpty
        };
    }

    private SolveStatus Iterate()
    {
        double penalty = _iteration.Start(_best), balance = 0;
        _iteration.Copies.Reset(_best, penalty);
        _best.Span.Clear();
        _bestFigures = (Residuals.Unknown, double.PositiveInfinity, 0);
        var watch = new StallWatch(patience: 2000);
        for ((int count, bool isExact) = (1, false); ; count++)
        {
            bool judges = isExact || (_options.ProjectsExactly && _iteration.Method != ConvexMethod.OriginalAdm);
            if (!_iteration.TryAdvance(judges ? 0 : Math.Max(0.05 * _iteration.Moved, 1e-300), penalty))
            {
                return SolveStatus.NumericalFailure;
            }

            _control.CountIteration();
            _control.Publish(_iteration.Residuals);
            Residuals errors = _iteration.Errors;
            if (errors.Worst < _bestFigures.Error || (judges && errors.Worst <= _options.Tolerance))
            {
                _iteration.Point.Span.CopyTo(_best);
                _bestFigures = (_iteration.Residuals, errors.Worst, _iteration.Rank);
            }

            SolveStatus? verdict = errors.Worst <= _options.Tolerance ? SolveStatus.Optimal
                : _iteration.IsInfeasible ? SolveStatus.PrimalInfeasible
                : null;
            if (((judges ? verdict : null) ?? _control.Limit
                ?? (watch.HasStalled(count, errors.Worst) ? SolveStatus.Stalled : null)) is { } status)
            {
                if (!judges || verdict != SolveStatus.Optimal)
                {
                    _iteration.TryMakeSemidefinite(_best);
                }

                return status;
            }

            // The penalty moves towards equal residuals.
            (isExact, balance) = (verdict is not null, balance + Math.Log(_iteration.Imbalance));
            if (count % BalanceEvery == 0 && _iteration.Copies.Count > 0)
            {
                double shift = Math.Abs(balance) > BalanceEvery
                    ? Math.Clamp(balance / BalanceEvery / 3, -1, 1) / (1 + (count / 500.0))
                    : 0;
                _iteration.Copies.SetPenalty(penalty *= Math.Exp(shift));
                balance = 0;
            }
        }
    }
}
