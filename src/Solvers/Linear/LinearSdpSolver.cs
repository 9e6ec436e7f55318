namespace NativeSdp;

/// <summary>
/// Solves one <see cref="LinearProblem"/> any number of times. The constructor copies the problem and takes all the
/// memory; no other member allocates. One solver serves one call at a time.
/// </summary>
public sealed class LinearSdpSolver : IDisposable
{
    private const int DefaultIterations = 200_000;

    // Past this size of factor, a solve with it costs more than the iterations that it saves.
    private const long MostAutomaticFactorBytes = 1L << 30;
    private readonly SolveControl _control;
    private readonly LinearData _data;
    private readonly ScaledProblem _scaled;
    private readonly ConicPoint _point;
    private readonly Referee _referee;
    private readonly ILinearMethod _method;

    /// <summary>Sets up for the problem as it is now.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public LinearSdpSolver(LinearProblem problem, LinearSdpOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (options ??= new()).Validate();
        bool isInterior = options.Method is LinearMethod.InteriorPoint or LinearMethod.SmoothingNewton;
        long bytes = BytesWithoutFactor(problem);
        MemoryBudget.Require(bytes, "This problem");
        bytes += isInterior ? InteriorPoint.Bytes(problem) : options.Method == LinearMethod.NewtonCg
            ? NewtonCg.Bytes(problem)
            : 0;
        MemoryBudget.Require(bytes, "This problem");
        _data = new(problem);
        _scaled = new(_data);
        (_point, _referee) = (_scaled.NewPoint(), new(_scaled, options));
        IMultiplierStep? step = isInterior ? null : ChooseStep(_scaled.A, options, MemoryBudget.Available - bytes);
        _control = new(nameof(LinearSdpSolver), options, DefaultIterations);
        _method = step is null
            ? options.Method == LinearMethod.SmoothingNewton ? new SmoothingNewton(_scaled, _point, _referee, _control)
            : new InteriorPoint(_scaled, _point, _referee, _control)
            : new AlternatingDirection(_scaled, step, _point, _referee, _control);
        if (options.Method == LinearMethod.NewtonCg)
        {
            _method = new NewtonCg(_scaled, (AlternatingDirection)_method, _point, _referee, _control);
        }
    }

    internal Workers Workers => _control.Workers;

    /// <summary>An upper estimate of the bytes that a solver and one solution take.</summary>
    public static long EstimateMemory(LinearProblem problem, LinearSdpOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        long factor = NormalEquations.MostBytes(problem.ConstraintCount, CountCoupledRows(problem));
        return BytesWithoutFactor(problem) + (options?.Method ?? LinearMethod.Auto) switch
        {
            LinearMethod.LinearizedAdm => 0,
            LinearMethod.Adm => factor,
            LinearMethod.InteriorPoint => InteriorPoint.Bytes(problem),
            LinearMethod.SmoothingNewton => SmoothingNewton.Bytes(problem),
            LinearMethod.NewtonCg => Math.Min(factor, MostAutomaticFactorBytes) + NewtonCg.Bytes(problem),
            _ => Math.Min(factor, MostAutomaticFactorBytes),
        };
    }

    /// <summary>Replaces the right sides of all constraints.</summary>
    public void SetRightSides(ReadOnlySpan<double> rightSides)
    {
        using SolveControl.Claim claim = _control.Begin();
        Guard.Length(rightSides.Length, _data.B.Length, nameof(rightSides));
        Guard.Finite(rightSides, nameof(rightSides));
        rightSides.CopyTo(_data.B);
    }

    /// <summary>Replaces C.</summary>
    public void SetObjective(params ReadOnlySpan<Entry> entries)
    {
        using SolveControl.Claim claim = _control.Begin();
        _data.Layout.Check(entries, nameof(entries));
        _data.Layout.Scatter(entries, _data.Sign, _data.C);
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

    private static long BytesWithoutFactor(LinearProblem problem)
    {
        long rows = problem.ConstraintCount, dimension = problem.Layout.Dimension + rows;
        long vectors = problem.Bounds.IsEmpty ? 14 : 20, entries = problem.ConstraintEntries.Length + rows;
        return (sizeof(double) * ((vectors * dimension) + (40 * rows))) + (2 * SparseMatrix.Bytes(rows, entries))
            + RowProducts.Bytes(rows, dimension, entries) + ConeProduct.Bytes(problem.Blocks)
            + LinearSolution.Bytes(problem) + (1 << 16);
    }

    private static int CountCoupledRows(LinearProblem problem)
    {
        var firstRowAt = new Dictionary<int, int>();
        var coupled = new HashSet<int>();
        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            foreach (Entry entry in problem.Constraint(row))
            {
                int place = problem.Layout.Place(entry);
                if (!firstRowAt.TryAdd(place, row) && firstRowAt[place] != row)
                {
                    coupled.UnionWith([row, firstRowAt[place]]);
                }
            }
        }

        return coupled.Count;
    }

    private static IMultiplierStep ChooseStep(SparseMatrix rows, LinearSdpOptions options, long spareBytes)
    {
        long mostBytes = options.Method == LinearMethod.Adm ? spareBytes
            : Math.Min(spareBytes, MostAutomaticFactorBytes);
        if (options.Method != LinearMethod.LinearizedAdm && NormalEquations.TryFactor(rows, mostBytes) is { } equations)
        {
            return new ExactStep(equations);
        }

        return options.Method != LinearMethod.Adm
            ? new LinearizedStep(rows, options.StepRule)
            : throw new InsufficientMemoryException(Guard.Text(
                $"The factor of A A' for {rows.Rows:N0} constraints does not fit in memory. The linearized method needs none."));
    }

    private SolveReport Run(LinearSolution? start, LinearSolution destination, CancellationToken cancellationToken)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        CheckShape(destination, nameof(destination));
        _scaled.Refresh();
        if (start is null)
        {
            _point.Clear();
        }
        else
        {
            _scaled.Scale(start.Point, _point);
        }

        _referee.Destination = destination.Point;
        SolveStatus status = _method.Run();
        _referee.Destination = null;
        return _control.Report(status, _method.Name, _referee.Residuals) with
        {
            Rank = status == SolveStatus.PrimalInfeasible ? null : _method.Rank,
            WarmStarted = start is not null && _method.UsesStart,
        };
    }

    private void CheckShape(LinearSolution solution, string name)
    {
        ArgumentNullException.ThrowIfNull(solution, name);
        if (!solution.Layout.Blocks.SequenceEqual(_data.Layout.Blocks) || solution.Y.Length != _data.B.Length
            || solution.HasBounds != (_data.Box is not null))
        {
            throw new ArgumentException(
                $"{name} was made for a problem with other blocks, constraints or bounds.", name);
        }
    }
}
