namespace NativeSdp;

/// <summary>
/// Solves one <see cref="GramProblem"/> any number of times. The constructor takes all the memory, for ranks up to
/// <see cref="MaxRank"/>; no other member allocates. One solver serves one call at a time.
/// </summary>
public sealed class GramSolver : IDisposable
{
    private const int DefaultIterations = 50_000;
    private readonly GramStructure _structure;
    private readonly SolveControl _control;
    private readonly GramEngine _engine;
    private readonly double[] _values;
    private readonly string _method;
    private readonly Checkpointer? _checkpointer;
    private readonly Checkpoint? _resumed;

    /// <summary>Sets up for the problem.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public GramSolver(GramProblem problem, GramOptions? options = null)
    {
        long bytes = EstimateMemory(problem, options ??= new());
        (_structure, MaxRank) = (problem.Structure, ChooseMaxRank(problem.Structure, options));
        MemoryBudget.RequireArrays(bytes, 2L * problem.Order * RitzSubspace.WidthFor(MaxRank + 8), "This problem");
        _structure.Arrange(problem.Values, _values = new double[_structure.Count]);
        (_checkpointer, _resumed) = (Checkpointer.For(options.Checkpoints, options), options.Resumed);
        _resumed?.RequireRoom(MaxRank);
        _control = new(
            nameof(GramSolver), options with { Progress = _checkpointer ?? options.Progress }, DefaultIterations);
        (_engine, _method) = (new(_structure, MaxRank, options, _control), Names.Of(options.Method));
    }

    /// <summary>The highest rank that this solver can return, and that a destination needs room for.</summary>
    public int MaxRank { get; }

    /// <summary>
    /// The largest error of the last result in a given entry, distance or constraint, in its own units.
    /// </summary>
    public double Misfit { get; private set; } = double.NaN;

    internal Workers Workers => _control.Workers;

    /// <summary>An upper estimate of the bytes that a solver and one factor take, beside the problem itself.</summary>
    public static long EstimateMemory(GramProblem problem, GramOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (options ??= new()).Validate();
        int maxRank = ChooseMaxRank(problem.Structure, options);
        return GramEngine.Bytes(problem.Structure, maxRank, options) + GramFactor.Bytes(problem.Order, maxRank)
            + (sizeof(double) * (long)problem.Structure.Count) + (1 << 16);
    }

    /// <summary>Replaces the problem's <see cref="GramProblem.Values"/>, at the same places.</summary>
    public void SetValues(ReadOnlySpan<double> values)
    {
        using SolveControl.Claim claim = _control.Begin();
        _structure.Arrange(values, _values);
    }

    /// <summary>Solves from cold: the result does not depend on earlier solves.</summary>
    public SolveReport Solve(GramFactor destination, CancellationToken cancellationToken = default) =>
        Run(null, destination, cancellationToken);

    /// <summary>Solves from a start, which may be the destination.</summary>
    public SolveReport Solve(GramFactor start, GramFactor destination, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(start);
        Guard.Range(start.Order == _structure.Order, start.Order, "start.Order", "the problem's order");
        Guard.Range(start.Rank <= MaxRank, start.Rank, "start.Rank", "at most the solver's MaxRank");
        return Run(start, destination, cancellationToken);
    }

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _control.Dispose();

    /// <summary>Replaces the values and solves, as one call.</summary>
    internal SolveReport Solve(ReadOnlySpan<double> values, GramFactor destination, CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        _structure.Arrange(values, _values);
        return RunClaimed(null, destination);
    }

    /// <summary>
    /// A solution of rank r with r (r + 1) / 2 ≤ the constraints exists if any does (Barvinok, Pataki).
    /// </summary>
    private static int ChooseMaxRank(GramStructure structure, GramOptions options)
    {
        long enough = options.IsFixedPoint ? structure.Order : (long)Math.Sqrt(2.0 * structure.TotalCount) + 1;
        return (int)Math.Min(
            structure.Order,
            options.MaxRank ?? Math.Max(Math.Min(enough, structure.AffordableRank), options.Rank ?? 1));
    }

    private SolveReport Run(GramFactor? start, GramFactor destination, CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        return RunClaimed(start, destination);
    }

    private SolveReport RunClaimed(GramFactor? start, GramFactor destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        Guard.Range(destination.Order == _structure.Order, destination.Order, "destination.Order",
            "the problem's order");
        Guard.Range(destination.MaxRank >= MaxRank, destination.MaxRank, "destination.MaxRank",
            "at least the solver's");
        GramPoint point = _engine.Point;
        point.Reset(_values, _structure.AreDistances);
        _checkpointer?.Begin(_engine, _resumed);
        SolveStatus status = point.NormB == 0 ? SolveStatus.Optimal : _engine.Run(start, _resumed);
        _checkpointer?.End(status);
        if (!point.TryDiagonalize())
        {
            point.Truncate(0);
            status = SolveStatus.NumericalFailure;
        }

        Residuals residuals = _engine.Judge();
        Misfit = point.LargestMisfit(_structure.AreDistances);
        destination.CopyFrom(point.Factor, point.Unit);
        return _control.Report(status, _method, residuals) with
        {
            Rank = point.Rank,
            WarmStarted = start is not null || _resumed is not null
        };
    }
}
