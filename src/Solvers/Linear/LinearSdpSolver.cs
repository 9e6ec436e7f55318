namespace NativeSdp;

/// <summary>
/// Solves one <see cref="LinearProblem"/> any number of times. The constructor copies the problem and takes the memory,
/// so that solves allocate nothing; the manual lists the exceptions, for large problems and new patterns of data. One
/// solver serves one call at a time.
/// </summary>
public sealed class LinearSdpSolver : IDisposable
{
    private const int DefaultIterations = 200_000;
    private readonly SolveControl _control;
    private readonly LinearSdpOptions _options;

    // Kept up to date, for when new data needs a new engine.
    private readonly LinearProblem _problem;
    private LinearEngine? _engine;

    /// <summary>Sets up for the problem as it is now.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public LinearSdpSolver(LinearProblem problem, LinearSdpOptions? options = null)
        : this(problem, options, isReused: true)
    {
    }

    internal LinearSdpSolver(LinearProblem problem, LinearSdpOptions? options, bool isReused)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (_options = options ?? new()).Validate();
        _problem = isReused ? problem.Copy() : problem;
        _control = new(nameof(LinearSdpSolver), _options, DefaultIterations);
        try
        {
            _engine = new(_problem, _options, _control, isReused);
        }
        catch
        {
            _control.Dispose();
            throw;
        }
    }

    internal Workers Workers => _control.Workers;

    private LinearEngine Engine => _engine ??= new(_problem, _options, _control, isReused: true);

    /// <summary>An upper estimate of the bytes that a solver and one solution take.</summary>
    public static long EstimateMemory(LinearProblem problem, LinearSdpOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (options ??= new()).Validate();
        var plan = new LinearPlan(problem, options);
        bool factors = plan.Stages.Exists(stage => stage.Method is LinearMethod.Adm or LinearMethod.NewtonCg);
        return plan.Bytes + (factors ? DenseStages.FactorBytes(problem, options.Method) : 0);
    }

    /// <summary>Replaces the right sides of all constraints.</summary>
    public void SetRightSides(ReadOnlySpan<double> rightSides)
    {
        using SolveControl.Claim claim = _control.Begin();
        Guard.Length(rightSides.Length, _problem.ConstraintCount, nameof(rightSides));
        Guard.Finite(rightSides, nameof(rightSides));
        _problem.SetRightSides(rightSides);
        _engine = _engine?.TrySetRightSides(rightSides) == true ? _engine : null;
    }

    /// <summary>Replaces C.</summary>
    public void SetObjective(params ReadOnlySpan<Entry> entries)
    {
        using SolveControl.Claim claim = _control.Begin();
        _problem.SetObjective(entries);
        _engine = _engine?.TrySetObjective(entries) == true ? _engine : null;
    }

    /// <summary>Solves from cold: the result does not depend on earlier solves.</summary>
    public SolveReport Solve(LinearSolution destination, CancellationToken cancellationToken = default) =>
        Run(null, destination, cancellationToken);

    /// <summary>Solves from a start, which may be the destination.</summary>
    public SolveReport Solve(
        LinearSolution start, LinearSolution destination, CancellationToken cancellationToken = default)
    {
        CheckShape(start, nameof(start));
        Guard.Finite(start.Y, "start.Y");
        return Run(start, destination, cancellationToken);
    }

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _control.Dispose();

    private SolveReport Run(LinearSolution? start, LinearSolution destination, CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        CheckShape(destination, nameof(destination));
        return Engine.Solve(start, destination);
    }

    private void CheckShape(LinearSolution solution, string name)
    {
        ArgumentNullException.ThrowIfNull(solution, name);
        if (!solution.Layout.Blocks.SequenceEqual(_problem.Blocks) || solution.Y.Length != _problem.ConstraintCount
            || solution.HasBounds == _problem.Bounds.IsEmpty)
        {
            throw new ArgumentException(
                $"{name} was made for a problem with other blocks, constraints or bounds.", name);
        }
    }
}
