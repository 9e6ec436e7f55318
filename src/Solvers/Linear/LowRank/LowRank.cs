namespace NativeSdp;

/// <summary>
/// X = R R' under the augmented Lagrangian, after Burer and Monteiro. Each round minimises over R, bounds the least
/// eigenvalue of the dual slack, and then either adds its eigenvectors to R or moves the multipliers.
/// </summary>
internal sealed class LowRank
{
    public const string Name = "low-rank";
    public const string Demand =
        "The low-rank method takes matrix and nonnegative blocks only, and no bounds on entries.";
    private const int MostStepsInRound = 60, Patience = 30;
    private readonly SparseData _data;
    private readonly FactorProblem _problem;
    private readonly FactorLagrangian _function;
    private readonly TrustRegion _region;
    private readonly FactorRank _rank;
    private readonly LeastEigenvalue _spectrum;
    private readonly FactorReferee _referee;
    private readonly SolveControl _control;
    private readonly int _mostWidth;
    private double _lastViolation;

    public LowRank(SparseData data, RowKinds kinds, SolveControl control)
    {
        (_data, _problem, _control) = (data, new(data, kinds), control);
        _mostWidth = FactorRank.MostWidth(data.A.Rows, data.Layout.LargestOrder);
        _function = new(_problem, _mostWidth);
        _region = new(_function, _problem.Graph, _mostWidth, control);
        (_rank, _spectrum) = (new(_region, _function, _mostWidth), new(_function.Order));
        _referee = new(data, _problem, _function, _mostWidth);
    }

    /// <summary>With room for the widest factor. Columns that are never used are never touched.</summary>
    public static long Bytes(LinearProblem problem)
    {
        long vertices = problem.Layout.Nodes + problem.ConstraintCount - problem.Relations.Count(Relation.Equal);
        long width = FactorRank.MostWidth(problem.ConstraintCount, problem.Layout.LargestOrder);
        long entries = problem.ConstraintEntries.Length + problem.Objective.Length + vertices + problem.ConstraintCount;
        return (sizeof(double) * width * ((8 * vertices) + width)) + SymmetricEigen.Bytes(width)
            + LeastEigenvalue.Bytes(vertices)
            + (360 * entries) + LinearSolution.ReservedBytes(problem) + (1 << 16);
    }

    /// <summary>Stalls on purpose once the forecast says that another method would be sooner done.</summary>
    public StageResult Run(LinearSolution? start, LinearSolution destination, Forecast forecast)
    {
        Start(start);
        SolveStatus status = Iterate(forecast);
        return new(status, Name, _referee.BestResiduals, _referee.Write(destination), start is not null);
    }

    private SolveStatus Iterate(Forecast forecast)
    {
        var watch = new StallWatch(Patience);
        double tolerance = _control.Options.Tolerance, level = 1e-2, caution = 1, extraWork = 0;
        for (int round = 0; ; round++)
        {
            // A gradient S R of norm g leaves eigenvalues of about -g / |R|.
            long products = _region.Products;
            double length = Vectors.Norm(_region.Point.Span),
                goal = caution * Math.Max(level, 0.5 * tolerance) * length / _referee.ErrorPerShift;
            bool converged = Minimize(0.5 * goal);
            _referee.Take(_region.Point);
            double feasibility = _referee.Residuals.Worst,
                shift = Math.Max(tolerance - feasibility, 0.1 * tolerance) / _referee.ErrorPerShift;
            bool mayEnd = feasibility < tolerance && (level <= tolerance || _region.GradientNorm < length * shift);
            _spectrum.Bracket(
                _function, -0.98 * shift, mayEnd ? long.MaxValue : 30 + ((_region.Products - products) / 2), _control);
            extraWork += 3 * _spectrum.Steps * _function.ProductCost;
            if (_referee.Judge(_spectrum.Lower, tolerance) is { } verdict)
            {
                return verdict;
            }

            _control.Publish(_referee.Residuals);
            double error = Math.Max(
                feasibility, Math.Max(-_spectrum.Upper, _region.GradientNorm / length) * _referee.ErrorPerShift);
            bool stalls =
                watch.HasStalled(round, error) | forecast.IsHopeless(_region.Work + extraWork, error, tolerance);
            if ((_control.Limit ?? (!double.IsFinite(error) ? SolveStatus.NumericalFailure : stalls
                ? SolveStatus.Stalled : null)) is { } end)
            {
                return end;
            }

            // Below this, an eigenvector is nearly orthogonal to R, so no step within R's width would find it.
            double threshold = -Math.Max(shift, 3 * _region.GradientNorm / length);
            bool grew =
                _spectrum.Upper < threshold && _rank.TryGrow(_spectrum, Math.Min(threshold, _spectrum.Upper / 10));
            if (!grew)
            {
                caution *= mayEnd ? 0.4 : 1;
                _rank.Trim();
            }

            MoveMultipliers(primalLags: converged && feasibility > 0.3 * tolerance && feasibility > 0.1 * error,
                feasibility < 1e-3 * error);
            level = Math.Clamp(0.3 * feasibility, (converged ? 0.1 : 1) * level, level);
            _region.Evaluate();
        }
    }

    private bool Minimize(double goal)
    {
        for (int steps = 0; steps < MostStepsInRound && _control.Limit is null; steps++)
        {
            _control.CountIteration();
            if (!(_region.GradientNorm > (steps == 0 ? goal / 10 : goal)) || !_region.TryStep(goal))
            {
                return true;
            }
        }

        return false;
    }

    private void MoveMultipliers(bool primalLags, bool dualLags)
    {
        _function.NextMultipliers.CopyTo(_function.Multipliers, 0);
        bool isSlow = _function.Violation > 0.5 * _lastViolation;
        _function.Penalty *= isSlow && primalLags ? 2 : dualLags ? 0.5 : 1;
        _lastViolation = _function.Violation;

        // The null rows' share of the gap falls as 1 / ρ.
        double excess = _function.NullGap * _referee.ErrorPerShift / Vectors.Dot(_region.Point.Span, _region.Point.Span)
            / _control.Options.Tolerance;
        _function.NullWeight *= excess > 0.4 ? Math.Min(excess / 0.25, 10)
            : _problem.B.Length == 0 && _referee.Residuals.Primal > 0.5 * _control.Options.Tolerance ? 4 : 1;
    }

    private void Start(LinearSolution? start)
    {
        _problem.Refresh();
        _region.Reset();
        _spectrum.Reset();
        _referee.Reset();
        (_function.Penalty, _function.NullWeight, _lastViolation) = (1, 10, double.PositiveInfinity);
        Array.Clear(_function.Multipliers);
        _rank.Start(_data.Layout.LargestOrder);
        if (start is not null)
        {
            Load(start);
        }

        _region.Evaluate();
        _referee.Take(_region.Point);
    }

    private void Load(LinearSolution start)
    {
        FactoredPoint factor = start.Factored ?? _referee.Spare;
        if (start.Factored is null)
        {
            factor.Factorize(start.Point.X, _mostWidth, 1e-9, _region.Spare);
        }

        // The random rows stay as a little noise, and as the slacks.
        int rank = Math.Min(factor.Rank, _mostWidth);
        RowBlock point = _region.Point = _region.Point.Resize(1, Math.Max(rank, 1));
        for (int node = 0; node < _data.Layout.Nodes; node++)
        {
            int vertex = _problem.Graph.VertexOf[node];
            Vectors.Scale(1e-9, point.Row(vertex));
            Vectors.AddScaled(1 / _problem.Scales[vertex], factor.Row(node)[..rank], point.Row(vertex)[..rank]);
        }

        _problem.Scale(start.Y, _function.Multipliers);
        Vectors.Scale(_data.Sign, _function.Multipliers);
    }
}
