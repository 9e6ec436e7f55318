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
        _function = new(_problem, _mostWidth, control.Workers);
        _region = new(_function, _problem.Graph, _mostWidth, control);
        (_rank, _spectrum) = (new(_region, _function, _mostWidth), new(_function.Order));
        _referee = new(data, _problem, _function, _mostWidth);
    }

    private double Tolerance => _control.Options.Tolerance;

    /// <summary>With room for the widest factor. Columns that are never used are never touched.</summary>
    public static long Bytes(LinearProblem problem)
    {
        long vertices = problem.Layout.Nodes + problem.ConstraintCount - problem.Relations.Count(Relation.Equal);
        long width = FactorRank.MostWidth(problem.ConstraintCount, problem.Layout.LargestOrder);
        long entries = problem.ConstraintEntries.Length + problem.Objective.Length + vertices + problem.ConstraintCount;
        return (sizeof(double) * width * ((8 * vertices) + width)) + SymmetricEigen.Bytes(width)
            + LeastEigenvalue.Bytes(vertices) + (450 * entries) + LinearSolution.ReservedBytes(problem) + (1 << 16);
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
        double level = 1e-2, caution = 1, pull = double.PositiveInfinity, spectralWork = 0;
        for (int round = 0; ; round++)
        {
            // A gradient S R of norm g leaves eigenvalues of about -g / |R|, and the level is the error that they add.
            (long products, double length) = (_region.Products, Vectors.Norm(_region.Point.Span));
            double goal = caution * Math.Max(level, Tolerance / 2) * length / (2 * _referee.ErrorPerShift);

            // A new column starts short, and would stay so unless the goal is below the gradient on it.
            bool converged = Minimize(Math.Min(goal, pull / 2));
            _referee.Take(_region.Point);
            (double feasibility, double slope) = (_referee.Residuals.Worst, _region.GradientNorm / length);

            // A full check is worth its cost only if the point may pass it.
            double shift = Math.Max(Tolerance - feasibility, 0.1 * Tolerance) / _referee.ErrorPerShift;
            bool mayEnd = feasibility < Tolerance && (level <= Tolerance || slope < shift);
            long steps = mayEnd ? long.MaxValue : 30 + ((_region.Products - products) / 2);
            _spectrum.Bracket(_function, -0.98 * shift, steps, _control);
            spectralWork += 3 * _spectrum.Steps * _function.ProductCost;
            double error = Math.Max(feasibility, Math.Max(-_spectrum.Upper, slope) * _referee.ErrorPerShift);
            bool isHopeless = forecast.IsHopeless(_region.Work + spectralWork, error, Tolerance);
            if (Judge(error, watch.HasStalled(round, error) || isHopeless) is { } status)
            {
                return status;
            }

            // Below this, an eigenvector is nearly orthogonal to R, so no step within R's width would find it.
            double added = AdaptRank(threshold: -Math.Max(shift, 3 * slope));
            MoveMultipliers(converged, feasibility, error);
            caution *= mayEnd && added == 0 ? 0.4 : 1;
            bool isRankShort = added > 0 && mayEnd && error > Tolerance && _spectrum.Upper < -10 * slope;
            pull = isRankShort ? -_spectrum.Upper * added : double.PositiveInfinity;
            level = Math.Clamp(0.3 * feasibility, (converged ? 0.1 : 1) * level, level);
            _region.Evaluate();
        }
    }

    private SolveStatus? Judge(double error, bool stalls)
    {
        SolveStatus? verdict = _referee.Judge(_spectrum.Lower, Tolerance);
        _control.Publish(_referee.Residuals);
        return verdict ?? _control.Limit
            ?? (!double.IsFinite(error) ? SolveStatus.NumericalFailure : stalls ? SolveStatus.Stalled : null);
    }

    /// <summary>Returns the length of the new columns, 0 for none.</summary>
    private double AdaptRank(double threshold)
    {
        double length =
            _spectrum.Upper < threshold ? _rank.Grow(_spectrum, Math.Min(threshold, _spectrum.Upper / 10)) : 0;
        if (length == 0)
        {
            _rank.Trim();
        }

        return length;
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

    /// <summary>
    /// The penalty rises while the rows are what holds the error up, and falls when they are far ahead.
    /// </summary>
    private void MoveMultipliers(bool converged, double feasibility, double error)
    {
        _function.NextMultipliers.CopyTo(_function.Multipliers, 0);
        bool rowsLag = converged && feasibility > Math.Max(0.3 * Tolerance, 0.1 * error)
            && _function.Violation > 0.5 * _lastViolation;
        _function.Penalty *= rowsLag ? 2 : feasibility < 1e-3 * error && _function.Penalty > 1 ? 0.5 : 1;
        _lastViolation = _function.Violation;

        // The null rows' share of the gap falls as 1 / ρ, and their violation as its square.
        double gap = _function.NullGap * _referee.ErrorPerShift / Vectors.Dot(_region.Point.Span, _region.Point.Span);
        bool nullsLag = _referee.Residuals.Primal > Tolerance / 2
            && _function.NullGap > _function.NullWeight * _function.Violation;
        _function.NullWeight *= gap > 0.4 * Tolerance ? Math.Min(4 * gap / Tolerance, 10) : nullsLag ? 4 : 1;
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
