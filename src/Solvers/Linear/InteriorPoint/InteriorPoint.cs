namespace NativeSdp;

/// <summary>Runs <see cref="PathFollowing"/> until the referee accepts a point or progress ends.</summary>
internal sealed class InteriorPoint : ILinearMethod
{
    // Iterations that neither lower the error nor follow a ray.
    private const int Patience = 12;
    private const double LongestRay = 1e20;
    private readonly BoundRows _problem;
    private readonly PathFollowing _path;
    private readonly ConicPoint _point, _best;
    private readonly Referee _referee;
    private readonly SolveControl _control;
    private double _bestError;
    private bool _hasPolished;

    public InteriorPoint(ScaledProblem problem, ConicPoint point, Referee referee, SolveControl control)
    {
        (_problem, _point, _referee, _control) = (new(problem), point, referee, control);
        _path = new(_problem);
        _best = new(_problem.Layout.Dimension, _problem.A.Rows, hasBounds: false);
    }

    public string Name => "interior-point";

    public int? Rank => _path.Rank();

    public bool UsesStart { get; private set; }

    public static long Bytes(LinearProblem problem)
    {
        long bytes = BoundRows.BytesWithSchur(problem) + MatrixScratch.Bytes(problem.Layout.LargestOrder);
        foreach (Cone block in problem.Blocks)
        {
            bytes += block.Kind == ConeKind.Psd ? MatrixBarrier.Bytes(block.Size) : 512 + (48L * block.Size);
        }

        return bytes;
    }

    public SolveStatus Run(double rivalWork)
    {
        _problem.Refresh();
        _problem.Extend(_point, _path.Point);
        (_bestError, _hasPolished) = (double.PositiveInfinity, false);

        // A start near the boundary may be worse than none, which short steps soon show.
        UsesStart = _path.TryStartWarm();
        if (UsesStart && Follow(Patience / 2) is not SolveStatus.Stalled and var status)
        {
            return status;
        }

        _path.Start();
        return Follow(Patience);
    }

    private SolveStatus Follow(int patience)
    {
        (double bestError, double leastGap, double longest, int idle) =
            (double.PositiveInfinity, double.PositiveInfinity, 0, 0);
        for (bool moved = true; ; moved = TryAdvance())
        {
            if (Judge(_path.Point) is { } verdict)
            {
                return verdict;
            }

            _control.Publish(_referee.Residuals);
            double error = _referee.Error(_referee.Residuals), gap = Vectors.Dot(_path.Point.X, _path.Point.S);
            double length = Vectors.Norm(_path.Point.X) + Vectors.Norm(_path.Point.Y);
            bool followsRay = length > 2 * longest && length < LongestRay;
            idle = error < 0.9 * bestError || followsRay || (gap < leastGap / 2 && error < 10 * bestError)
                ? 0
                : idle + (Math.Min(_path.Lengths.Primal, _path.Lengths.Dual) < 0.01 ? 2 : 1);
            (leastGap, longest) = (Math.Min(leastGap, gap), idle == 0 ? Math.Max(longest, length) : longest);
            bestError = Math.Min(bestError, error);
            if (error < _bestError || _bestError == double.PositiveInfinity)
            {
                _bestError = error;
                _best.CopyFrom(_path.Point);
            }

            if ((_control.Limit ?? (moved && idle < patience ? null : SolveStatus.Stalled)) is { } status)
            {
                return Judge(_best) ?? status;
            }

            _control.CountIteration();
        }
    }

    /// <summary>When only the rows are short of the tolerance, every other step is a polish.</summary>
    private bool TryAdvance()
    {
        (Residuals last, double tolerance) = (_referee.Residuals, _control.Options.Tolerance);
        _hasPolished = !_hasPolished && Math.Max(last.Gap, last.Dual) <= tolerance;
        if (_hasPolished)
        {
            _path.Polish();
        }

        return _hasPolished || _path.TryAdvance(enoughGap: 0.2 * tolerance / Math.Max(last.Gap, 0.2 * tolerance));
    }

    private SolveStatus? Judge(ConicPoint extended)
    {
        _problem.Restrict(extended, _point);
        return _referee.Judge(_point);
    }
}
