namespace NativeSdp;

/// <summary>The methods that hold X in full, with the scaled problem and the referee that they share.</summary>
internal sealed class DenseStages
{
    // Past this size of factor, a solve with it costs more than the iterations that it saves.
    private const long MostAutomaticFactorBytes = 1L << 30;
    private readonly SolveControl _control;
    private readonly LinearSdpOptions _options;
    private readonly ScaledProblem _scaled;
    private readonly ConicPoint _point;
    private readonly ConicPoint? _earlier;
    private readonly Referee _referee;
    private readonly long _spareBytes;
    private AlternatingDirection? _adm;
    private ILinearMethod? _interior, _newton, _smoothing;

    public DenseStages(LinearData data, LinearPlan plan, LinearSdpOptions options, SolveControl control)
    {
        (Data, _options, _control, _spareBytes) = (data, options, control, plan.SpareBytes);
        _scaled = new(data, plan.Rows, plan.Split);
        (_point, _referee) = (_scaled.NewPoint(), new(_scaled, options));
        _earlier = plan.Stages.Count > 1 ? _scaled.NewPoint() : null;
    }

    public LinearData Data { get; }

    /// <summary>What all the methods share, and one solution.</summary>
    public static long Bytes(LinearProblem problem)
    {
        long rows = problem.ConstraintCount, dimension = problem.Layout.Dimension + rows;
        long vectors = problem.Bounds.IsEmpty ? 17 : 23, entries = problem.ConstraintEntries.Length + rows;
        return (sizeof(double) * ((vectors * dimension) + (50 * rows))) + (5 * SparseMatrix.Bytes(rows, entries))
            + (40L * problem.Objective.Length) + RowProducts.Bytes(rows, dimension, entries)
            + ConeProduct.Bytes(problem.Blocks) + LinearSolution.Bytes(problem) + (1 << 16);
    }

    /// <summary>What a method adds, without the factor of A A'.</summary>
    public static long Bytes(LinearProblem problem, LinearMethod method) => method switch
    {
        LinearMethod.InteriorPoint => InteriorPoint.Bytes(problem),
        LinearMethod.SmoothingNewton => SmoothingNewton.Bytes(problem),
        LinearMethod.NewtonCg => NewtonCg.Bytes(problem),
        _ => 0,
    };

    /// <summary>A bound on the factor of A A', for the method that the caller asked for.</summary>
    public static long FactorBytes(LinearProblem problem, LinearMethod asked) => Math.Min(
        NormalEquations.MostBytes(problem.ConstraintCount, CountCoupledRows(problem)),
        asked == LinearMethod.Adm ? long.MaxValue / 2 : MostAutomaticFactorBytes);

    /// <summary>Sets a method up, unless it is already.</summary>
    public ILinearMethod Prepare(LinearMethod method) => method switch
    {
        LinearMethod.InteriorPoint => _interior ??= new InteriorPoint(_scaled, _point, _referee, _control),
        LinearMethod.SmoothingNewton => _smoothing ??= new SmoothingNewton(_scaled, _point, _referee, _control),
        LinearMethod.NewtonCg => _newton ??=
            new NewtonCg(_scaled, (AlternatingDirection)Prepare(LinearMethod.Adm), _point, _referee, _control),
        _ => _adm ??= new(_scaled, ChooseStep(_scaled.A, _options, _spareBytes), _point, _referee, _control),
    };

    /// <summary>After an earlier stage, the start is its result, which is kept unless this stage does better.</summary>
    public StageResult Run(Stage stage, LinearSolution? start, LinearSolution destination, StageResult? earlier)
    {
        ILinearMethod method = Prepare(stage.Method);
        _scaled.Refresh();
        if (start is null)
        {
            _point.Clear();
        }
        else
        {
            _scaled.Scale(start.Point, _point);
            _earlier?.CopyFrom(_point);
        }

        _referee.Destination = destination.Point;
        SolveStatus status = method.Run(stage.RivalWork);
        StageResult result =
            new(status, method.Name, _referee.Residuals, method.Rank, start is not null && method.UsesStart);
        bool isVerdict = status is SolveStatus.Optimal or SolveStatus.PrimalInfeasible or SolveStatus.DualInfeasible;
        if (!isVerdict && earlier is { } other && other.Residuals.Worst < _referee.Residuals.Worst)
        {
            result = other with { Status = _referee.Judge(_earlier!) ?? status, Residuals = _referee.Residuals };
        }

        _referee.Destination = null;
        return result;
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
        long mostBytes =
            options.Method == LinearMethod.Adm ? spareBytes : Math.Min(spareBytes, MostAutomaticFactorBytes);
        if (options.Method != LinearMethod.LinearizedAdm && NormalEquations.TryFactor(rows, mostBytes) is { } equations)
        {
            return new ExactStep(equations);
        }

        return options.Method != LinearMethod.Adm
            ? new LinearizedStep(rows, options.StepRule)
            : throw new InsufficientMemoryException(Guard.Text(
                $"The factor of A A' for {rows.Rows:N0} constraints does not fit in memory. "
                + $"The linearized method needs none."));
    }
}
