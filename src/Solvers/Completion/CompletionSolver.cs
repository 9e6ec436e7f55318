namespace NativeSdp;

/// <summary>
/// Solves one <see cref="CompletionProblem"/> any number of times. The constructor takes all the memory, for ranks up
/// to <see cref="MaxRank"/>; no other member allocates. One solver serves one call at a time.
/// </summary>
public sealed class CompletionSolver : IDisposable, IResumable
{
    private const int DefaultIterations = 20_000;
    private readonly CompletionProblem _problem;
    private readonly CompletionOptions _options;
    private readonly SolveControl _control;
    private readonly GramPoint _point;
    private readonly SingularSpectrum _spectrum;
    private readonly CompletionReferee _referee;
    private readonly CompletionAdm _adm;
    private readonly FactoredCompletion? _factored;
    private readonly double[] _values;
    private readonly GramFactor? _saved;
    private readonly Checkpointer? _checkpointer;
    private double _lambda;
    private bool _isAdm;

    /// <summary>Sets up for the problem.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public CompletionSolver(CompletionProblem problem, CompletionOptions? options = null)
    {
        long bytes = EstimateMemory(problem, options ??= new());
        GramStructure structure = problem.Embedded.Structure;
        (_problem, _options, _lambda, MaxRank) = (problem, options, options.Lambda, ChooseMaxRank(problem, options));
        MemoryBudget.RequireArrays(bytes, 2L * structure.Order * RitzSubspace.WidthFor(MaxRank + 8), "This problem");
        structure.Arrange(problem.Values, _values = new double[structure.Count]);
        _checkpointer = Checkpointer.For(options.Checkpoints, options);
        _saved = _checkpointer is null ? null : new(structure.Order, MaxRank);
        _control = new(
            nameof(CompletionSolver), options with { Progress = _checkpointer ?? options.Progress }, DefaultIterations);
        _point = new(structure.NewOperator(balance: false, RowBlock.WidthFor(MaxRank), Workers), MaxRank, Workers);
        _spectrum = new(_point, problem.Pairs);
        _referee = new(_point, _spectrum, options.Tolerance);
        _point.Describe = _referee.Estimate;
        _adm = new(_point, _spectrum, _referee, _control, options);
        _factored = options.Method == CompletionMethod.Adm ? null : new(_point, _referee, _control);
    }

    /// <summary>The highest rank that this solver can return, and that a destination needs room for.</summary>
    public int MaxRank { get; }

    /// <summary>Whether the last solve fell short of the optimum for want of a higher rank.</summary>
    public bool RankCapBinds { get; private set; }

    double IResumable.Penalty => _factored?.Penalty ?? 0;

    internal Workers Workers => _control.Workers;

    /// <summary>
    /// With this share of the entries given, a thresholding step goes nearly as far as a Newton step.
    /// </summary>
    private bool IsDense => _problem.Pairs?.TotalCount >= 0.15 * _problem.Rows * _problem.Columns;

    /// <summary>An upper estimate of the bytes that a solver and one model take, beside the problem itself.</summary>
    public static long EstimateMemory(CompletionProblem problem, CompletionOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (options ??= new()).Validate();
        (GramStructure structure, int maxRank) = (problem.Embedded.Structure, ChooseMaxRank(problem, options));
        (int order, int count) = (structure.Order, structure.Count);
        return structure.OperatorBytes(RowBlock.WidthFor(maxRank), options.Threads)
            + GramPoint.Bytes(order, count, maxRank) + CompletionAdm.Bytes(order, count, maxRank)
            + SingularSpectrum.Bytes(problem.Rows, problem.Columns, problem.Pairs, maxRank)
            + (options.Method == CompletionMethod.Adm ? 0 : FactoredCompletion.Bytes(order, count, maxRank))
            + ((options.Checkpoints is null ? 1 : 2) * GramFactor.Bytes(order, maxRank))
            + (sizeof(double) * (count + (2L * order))) + (1 << 16);
    }

    /// <summary>Replaces the problem's <see cref="CompletionProblem.Values"/>, at the same places.</summary>
    public void SetValues(ReadOnlySpan<double> values)
    {
        using SolveControl.Claim claim = _control.Begin();
        _problem.Embedded.Structure.Arrange(values, _values);
    }

    /// <summary>Replaces λ. For a path, go from large to small and start each solve from the last model.</summary>
    public void SetLambda(double lambda)
    {
        using SolveControl.Claim claim = _control.Begin();
        Guard.NotNegative(lambda, nameof(lambda));
        _lambda = lambda;
    }

    /// <summary>The least λ at which the solution is zero: the largest singular value of A*(b).</summary>
    public double LargestLambda()
    {
        using SolveControl.Claim claim = _control.Begin();
        Reset();
        return _spectrum.Norm(_point.B, 1e-9 * _point.NormB * _point.NormB) * _point.Unit * _point.Unit;
    }

    /// <summary>Solves from cold: the result does not depend on earlier solves.</summary>
    public SolveReport Solve(CompletionModel destination, CancellationToken cancellationToken = default) =>
        Run(null, destination, cancellationToken);

    /// <summary>Solves from a start's U and V. The start may be the destination.</summary>
    public SolveReport Solve(
        CompletionModel start, CompletionModel destination, CancellationToken cancellationToken = default)
    {
        CheckShape(start, nameof(start));
        Guard.Range(start.Rank <= MaxRank, start.Rank, "start.Rank", "at most the solver's MaxRank");
        return Run(start, destination, cancellationToken);
    }

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _control.Dispose();

    Checkpoint IResumable.TakeCheckpoint()
    {
        _saved!.CopyFrom(_point.Factor, _point.Unit);
        return new(_saved) { IsAdm = _isAdm };
    }

    private static int ChooseMaxRank(CompletionProblem problem, CompletionOptions options) => Math.Min(
        Math.Min(problem.Rows, problem.Columns), options.MaxRank ?? problem.Embedded.Structure.AffordableRank);

    private void CheckShape(CompletionModel model, string name)
    {
        ArgumentNullException.ThrowIfNull(model, name);
        if (model.Rows != _problem.Rows || model.Columns != _problem.Columns)
        {
            throw new ArgumentException(
                Guard.Text($"{name} must be {_problem.Rows} x {_problem.Columns}, as the problem is."), name);
        }
    }

    private void Reset()
    {
        _point.Reset(_values, areDistances: false);
        _spectrum.Reset();
        _referee.Lambda = _lambda / _point.Unit / _point.Unit;
        _adm.Dual.Span.Clear();
    }

    private SolveReport Run(CompletionModel? start, CompletionModel destination, CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        CheckShape(destination, nameof(destination));
        Guard.Range(destination.MaxRank >= MaxRank, destination.MaxRank, "destination.MaxRank",
            "at least the solver's");
        Reset();
        Checkpoint? resumed = start is null ? _options.Resumed : null;
        GramFactor? from = start?.Factor ?? resumed?.Factor;
        if (from is not null && _point.NormB > 0)
        {
            resumed?.RequireRoom(MaxRank);
            _point.Load(from, 1 / _point.Unit);
        }

        _factored?.Penalty = resumed?.Penalty ?? 0;
        _checkpointer?.Begin(this, resumed);
        SolveStatus status = RunMethods(wasAdm: resumed is { IsAdm: true });
        if (!_point.TryDiagonalize())
        {
            _point.Truncate(0);
            status = SolveStatus.NumericalFailure;
        }

        status = status == SolveStatus.Optimal || _referee.Accepts(_adm.Dual) ? SolveStatus.Optimal : status;
        _checkpointer?.End(status);
        RankCapBinds = status == SolveStatus.Stalled && _point.Rank == MaxRank
            && MaxRank < Math.Min(_problem.Rows, _problem.Columns);
        destination.Factor.CopyFrom(_point.Factor, _point.Unit);
        destination.Lambda = _lambda;
        Offsets.Clear(destination, _problem.Pairs, _values);
        return _control.Report(status, _isAdm ? "adm" : "factored", _referee.Residuals) with
        {
            Rank = _point.Rank,
            WarmStarted = from is not null
        };
    }

    private SolveStatus RunMethods(bool wasAdm)
    {
        bool mayHandOver = _options.Method == CompletionMethod.Auto && IsDense;
        _isAdm = _factored is null || (mayHandOver && (_lambda > 0 || wasAdm));
        if (_point.NormB == 0)
        {
            return SolveStatus.Stalled;
        }

        if (!_isAdm && _lambda > 0)
        {
            return _factored!.Regularize(_adm.Dual);
        }

        if (!_isAdm)
        {
            bool isNear = _factored!.TryFindLowRank();
            if (!isNear && _control.Limit is { } limit)
            {
                return limit;
            }

            SolveStatus status = isNear || !mayHandOver
                ? _factored.FitExactly(_adm.Dual, isNear, mayHandOver)
                : SolveStatus.Stalled;
            if (status != SolveStatus.Stalled || !mayHandOver)
            {
                return status;
            }

            _isAdm = true;
            _adm.Dual.Span.Clear();
        }

        Vectors.AddScaled(_lambda > 0 && _point.Rank > 0 ? -1 / _referee.Lambda : 0, _point.Residual, _adm.Dual);
        return _adm.Run();
    }
}
