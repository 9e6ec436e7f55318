namespace NativeSdp;

/// <summary>
/// Runs <see cref="SquaredSmoothing"/> on the optimality conditions until the referee accepts a point.
/// </summary>
internal sealed class SmoothingNewton : ILinearMethod
{
    private readonly BoundRows _problem;
    private readonly SmoothedOptimality _equations;
    private readonly SquaredSmoothing _newton;
    private readonly ConicPoint _point, _extended;
    private readonly Referee _referee;
    private readonly SolveControl _control;

    public SmoothingNewton(ScaledProblem problem, ConicPoint point, Referee referee, SolveControl control)
    {
        (_problem, _point, _referee, _control) = (new(problem), point, referee, control);
        _equations = new(_problem, control);
        _newton = new(_problem.Layout.Dimension + _problem.A.Rows, control);
        _extended = new(_problem.Layout.Dimension, _problem.A.Rows, hasBounds: false);
    }

    public string Name => "smoothing-newton";

    public int? Rank => _equations.Rank;

    public bool UsesStart => true;

    private Span<double> Y => _newton.Point[_problem.Layout.Dimension..];

    public static long Bytes(LinearProblem problem) =>
        BoundRows.BytesWithSchur(problem) + SmoothedCones.Bytes(problem.Blocks);

    public SolveStatus Run(double rivalWork)
    {
        _problem.Refresh();
        _equations.Reset();
        _newton.Point.Span.Clear();
        Vectors.Scale(_equations.Unit, _point.X, _newton.Point[.._point.X.Length]);
        Vectors.Scale(_equations.Unit, _point.Y, Y[.._point.Y.Length]);
        if (!_newton.TryStart(_equations))
        {
            _point.Clear();
            return _referee.Judge(_point) ?? SolveStatus.NumericalFailure;
        }

        var watch = new StallWatch(patience: 40);
        for (bool moved = true; ; moved = _newton.TryStep(_equations))
        {
            _equations.Extract(Y, _extended);
            _problem.Restrict(_extended, _point);
            SolveStatus? verdict = _referee.Judge(_point);
            _control.Publish(_referee.Residuals);
            bool hasStalled = !moved || watch.HasStalled(_control.Iterations, _newton.Merit);
            if ((verdict ?? _control.Limit ?? (hasStalled ? SolveStatus.Stalled : null)) is { } status)
            {
                return status;
            }

            _control.CountIteration();
        }
    }
}
