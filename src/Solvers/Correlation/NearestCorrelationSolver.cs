namespace NativeSdp;

/// <summary>
/// Repairs any number of correlation or covariance matrices of one order. The constructor takes all the memory; no
/// other member allocates. One solver serves one call at a time.
/// </summary>
/// <remarks>
/// However a solve ends, its result is symmetric, has exactly the required diagonal, and is positive semidefinite.
/// </remarks>
public sealed class NearestCorrelationSolver : IDisposable
{
    private const int DefaultIterations = 20_000;
    private readonly SolveControl _control;
    private readonly CorrelationData _data;
    private readonly DualNewton? _newton;
    private readonly CorrelationSplitting? _splitting;

    // The method that holds the last solution, if there is one.
    private CorrelationMethod? _last;

    /// <summary>Sets up for matrices of this order.</summary>
    /// <exception cref="InsufficientMemoryException">They do not fit in this process's memory.</exception>
    public NearestCorrelationSolver(int order, CorrelationOptions? options = null)
    {
        MemoryBudget.Require(EstimateMemory(order, options ??= new()), "This problem");
        (_data, _control) = (new(order, options), new(nameof(NearestCorrelationSolver), options, DefaultIterations));
        _newton = UsesNewton(options) ? new(_data, _control) : null;
        _splitting = options.MaySplit ? new(_data, _control) : null;
    }

    internal Workers Workers => _control.Workers;

    /// <summary>An upper estimate of the bytes that a solver takes.</summary>
    public static long EstimateMemory(int order, CorrelationOptions? options = null)
    {
        (options ??= new()).Validate(order);
        long given = (options.EntryWeights?.Length ?? 0L) + (options.Lower?.Length ?? 0) + (options.Upper?.Length ?? 0);
        return (sizeof(double) * (given + (order * (order + 8L)))) + (options.Fixed?.Length ?? 0) + (1 << 16)
            + (UsesNewton(options) ? DualNewton.Bytes(order, order + (options.Fixed?.Count(isFixed => isFixed) ?? 0))
                : 0)
            + (options.MaySplit ? CorrelationSplitting.Bytes(order) : 0);
    }

    /// <summary>Solves from cold. Both matrices are row after row, and may be the same span.</summary>
    public SolveReport Solve(
        ReadOnlySpan<double> input, Span<double> destination, CancellationToken cancellationToken = default) =>
        Run(input, destination, isWarm: false, cancellationToken);

    /// <summary>
    /// Solves from this solver's last solution, if it has one. That is faster for a matrix near the last.
    /// </summary>
    public SolveReport SolveFromLast(
        ReadOnlySpan<double> input, Span<double> destination, CancellationToken cancellationToken = default) =>
        Run(input, destination, isWarm: true, cancellationToken);

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _control.Dispose();

    private static bool UsesNewton(CorrelationOptions options) =>
        options.Method != CorrelationMethod.Adm && options.EntryWeights is null;

    private SolveReport Run(ReadOnlySpan<double> input, Span<double> destination, bool isWarm,
        CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        Guard.Length(destination.Length, _data.Order * _data.Order, nameof(destination));
        _data.Load(input);
        (CorrelationMethod? start, _last) = (isWarm ? _last : null, null);
        bool splits = _newton is null || start == CorrelationMethod.Adm;
        SolveStatus status = _data.IsContradictory ? SolveStatus.PrimalInfeasible : RunMethods(start, ref splits);
        MatrixView found = splits ? _splitting!.Matrix : _newton!.Matrix;
        (Residuals residuals, int? rank) =
            splits ? (_splitting!.Residuals, _splitting.Rank) : (_newton!.Residuals, _newton.Rank);
        if (_data.IsContradictory)
        {
            found.Clear();
            (residuals, rank) = (Residuals.Unknown, null);
        }

        double distance = _data.Finish(found, input, destination);
        if (status == SolveStatus.Optimal && _data.Violation > _control.Options.Tolerance)
        {
            status = SolveStatus.Stalled;
        }

        if (status is not (SolveStatus.PrimalInfeasible or SolveStatus.NumericalFailure))
        {
            _last = splits ? CorrelationMethod.Adm : CorrelationMethod.Newton;
        }

        residuals = residuals with
        {
            Objective = distance,
            Primal = double.MaxNumber(residuals.Primal, _data.Violation),
        };
        return _control.Report(status, splits ? "adm" : "newton", residuals) with
        {
            Rank = rank,
            WarmStarted = start is not null,
        };
    }

    /// <summary>Newton's method knows no bounds, so a result that breaks one goes to the splitting.</summary>
    private SolveStatus RunMethods(CorrelationMethod? start, ref bool splits)
    {
        if (!splits)
        {
            SolveStatus status = _newton!.Run(start is not null);
            splits = status == SolveStatus.Optimal && _splitting?.Allows(_newton.Matrix) == false;
            if (!splits)
            {
                return status;
            }
        }

        return _splitting!.Run(start == CorrelationMethod.Adm);
    }
}
