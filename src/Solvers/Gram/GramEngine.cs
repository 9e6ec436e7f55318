namespace NativeSdp;

/// <summary>Runs the methods that the options call for on one point.</summary>
internal sealed class GramEngine : IResumable
{
    private const int MostConvexStages = 10;
    private readonly GramOptions _options;
    private readonly SolveControl _control;
    private readonly OperatorSpectrum _spectrum;
    private readonly RankChanges _ranks;
    private readonly RankSearch _search;
    private readonly PenaltyPath _path;
    private readonly FixedPoint? _fixedPoint;
    private readonly BuildUp? _buildUp;
    private readonly GramFactor _convex;

    // The convex solution, while the search follows its path or if a limit stopped it there.
    private GramFactor? _onPath;

    public GramEngine(GramStructure structure, int maxRank, GramOptions options, SolveControl control)
    {
        bool balance = !options.IsFixedPoint && !options.IsNoisy;
        GramOperator map = structure.NewOperator(balance, RowBlock.WidthFor(maxRank), control.Workers);
        (_options, _control) = (options, control);
        (Point, _convex) = (new(map, maxRank, control.Workers), new(map.Order, maxRank));
        _spectrum = new(map.Order, SpectrumCount(maxRank, options));
        var descent = new DescentOperator(map, RowBlock.WidthFor(_spectrum.MaxCount));
        var newton = new FactorNewton(Point, control);
        _ranks = new(Point, descent, _spectrum);
        _search = new(Point, newton, _ranks, control, options);
        _fixedPoint = options.IsFixedPoint ? new(Point, descent, _spectrum, _ranks, control, options) : null;
        _buildUp = map is DistanceOperator { Shards.IsWhole: true } distances ? new(Point, distances.Pairs) : null;
        IPenalizedMethod method = _fixedPoint ?? (IPenalizedMethod)new PenalizedNewton(Point, newton, _ranks, control);
        _path = new(Point, _ranks, method, options.Tolerance);
    }

    public GramPoint Point { get; }

    public double Penalty => Math.Abs(_fixedPoint?.Penalty ?? (IsConvex || _onPath is not null ? _path.Penalty : 0));

    private bool IsConvex => _options.IsNoisy || _fixedPoint is not null;

    private bool AreDistances => Point.Map is DistanceOperator;

    public static long Bytes(GramStructure structure, int maxRank, GramOptions options)
    {
        (int order, int count, int pairs) = (structure.Order, structure.Count, SpectrumCount(maxRank, options));
        return structure.OperatorBytes(RowBlock.WidthFor(maxRank), options.Threads)
            + GramPoint.Bytes(order, count, maxRank) + GramFactor.Bytes(order, maxRank)
            + OperatorSpectrum.Bytes(order, pairs) + DescentOperator.Bytes(order, RowBlock.WidthFor(pairs))
            + FactorNewton.Bytes(order, count, maxRank) + RankSearch.Bytes(order, maxRank) + BuildUp.Bytes(order)
            + (options.IsFixedPoint ? FixedPoint.Bytes(order, count, maxRank) : 0);
    }

    /// <summary>Solves from a start in the caller's units, from a checkpoint, or else from cold.</summary>
    public SolveStatus Run(GramFactor? start, Checkpoint? resumed)
    {
        _spectrum.Reset();
        _search.Reset();
        _onPath = null;
        if (IsConvex)
        {
            return RunConvex(start, resumed);
        }

        if (resumed is { Best: { } best })
        {
            _search.Adopt(best);
            LowerFromConvex(resumed.Penalty > 0 ? resumed : null);
        }
        else
        {
            Load(start, resumed);
            if (_options.Method == GramMethod.Auto)
            {
                SearchFromBelow(isWarm: start is not null || resumed is not null);
                LowerFromConvex();
            }
        }

        if (!_search.HasFit && !_search.IsInfeasible)
        {
            _search.Raise(whileScarce: false);
            if (_search.HasFit)
            {
                LowerFromConvex();
            }
            else if (_options is { Method: GramMethod.Auto, Rank: null } && !_search.IsInfeasible && !AreDistances
                && Point.FreedomRatio(Point.Factor.MaxRank) >= 1)
            {
                RaiseFromRandom();
            }
        }

        return _search.Finish();
    }

    /// <summary>Once a rank fits, the point is only a trial of a lower one, so the fit is what is kept.</summary>
    public Checkpoint TakeCheckpoint() => _onPath is not null
        ? new(_onPath) { Best = _search.Best }
        : new(_search.HasFit ? _search.Best : Point.Factor);

    /// <summary>The residuals of the point as it stands, in the caller's units.</summary>
    public Residuals Judge()
    {
        Point.Refresh();
        if (!_options.IsNoisy)
        {
            return Point.Progress;
        }

        double penalty = _path.Penalty, size = Math.Abs(penalty), square = Point.Unit * Point.Unit;
        double dual = penalty == 0
            ? 0
            : Math.Max(0, _ranks.LargestDescent(penalty, _options.Tolerance * size / 4) / size);
        double gap = penalty == 0 ? 0 : Point.Stationarity(penalty) / size;
        return _options.NoiseBound is { } bound
            ? new(Point.Trace * square,
                Math.Max(0, (Point.ResidualNorm * square) - bound) / (1 + (Point.NormB * square)), dual, gap)
            : new(Point.Objective(penalty) * square * square, 0, dual, gap);
    }

    private static int SpectrumCount(int maxRank, GramOptions options) =>
        options.IsFixedPoint ? maxRank : Math.Min(maxRank, RankChanges.MostAdded);

    private void Load(GramFactor? start, Checkpoint? resumed)
    {
        if ((start ?? resumed?.Factor) is { } factor)
        {
            Point.Load(factor, start is null ? 1 : 1 / Point.Unit);
        }
        else
        {
            Point.Truncate(0);
        }
    }

    private SolveStatus RunConvex(GramFactor? start, Checkpoint? resumed)
    {
        double largest = _path.Largest(), square = Point.Unit * Point.Unit;
        double top = resumed is { Penalty: > 0 } ? resumed.Penalty : largest / 4;
        double first = _options.Continuation && start is null ? top : 0;
        Load(start, resumed);
        _fixedPoint?.Reset();
        if (_options.Penalty is { } penalty)
        {
            return _path.Solve(first, penalty / square);
        }

        if (_options.NoiseBound is { } bound)
        {
            return _path.MeetBound(top, bound / square);
        }

        // At the paper's tolerance of 1e-3 this is its 1e-4 |A*(b)|.
        double last = 0.1 * _options.Tolerance * largest;
        return _fixedPoint!.Fit(_path.Sign * Math.Max(first, last), _path.Sign * last);
    }

    /// <summary>
    /// Distances between near points fit many folded shapes, which raising the rank would find first. They start from
    /// a build-up, in the dimensions asked for or in those of space. Shards get theirs from ShardedStart.
    /// </summary>
    private void SearchFromBelow(bool isWarm)
    {
        if (!AreDistances)
        {
            _search.Raise(whileScarce: true);
            return;
        }

        if (isWarm)
        {
            _search.TryHere();
        }

        int most = Math.Min(_options.Rank ?? 3, Math.Min(Point.Factor.MaxRank, Trilateration.MostRank));
        for (int rank = 1; _buildUp is not null && rank <= most && !_search.HasFit && _control.Limit is null; rank++)
        {
            _buildUp.Place(rank);
            _control.CountIteration();
            if (rank == most || Point.Error < 0.1)
            {
                _search.TryHere();
            }
        }
    }

    /// <summary>
    /// Eigenvectors of very sparse data have exact zeros, which can hold the steps at a saddle. A random start has
    /// none.
    /// </summary>
    private void RaiseFromRandom()
    {
        Point.Factor.Reshape(0, Point.Factor.MaxRank);
        var random = new SeededRandom(1);
        for (int row = 0; row < Point.Map.Order; row++)
        {
            random.FillGaussian(Point.Block.Row(row)[..Point.Rank]);
        }

        Point.Refresh();
        Vectors.Scale(Math.Sqrt(Point.NormB / (Point.NormB + Point.ResidualNorm)), Point.Block.Span);
        Point.Refresh();
        _search.Raise(whileScarce: false);
    }

    private void LowerFromConvex(Checkpoint? resumed = null)
    {
        if (!_search.IsOpen || _options.Method != GramMethod.Auto)
        {
            return;
        }

        // Only the leading directions are kept, so a long tail is not worth its cost.
        _ranks.Ceiling = (2 * Math.Max(_search.BestRank, _options.Rank ?? 0)) + (AreDistances ? 4 : 8);
        double penalty = resumed?.Penalty ?? (_path.Largest() / 4);
        Load(null, resumed);
        for (int stage = 0; stage < MostConvexStages && _search.IsOpen && penalty > 0; stage++)
        {
            _onPath = Point.Factor;
            _path.Approach(penalty);
            (_onPath = _convex).CopyFrom(Point.Factor);
            double error = Point.Error;
            penalty /= Math.Clamp(4 * error, 4, 16);
            if (error < 0.3)
            {
                _search.LowerFrom(_convex);
                Point.Load(_convex);
            }

            if (error < 3e-3)
            {
                break;
            }
        }

        (_ranks.Ceiling, _onPath) = (int.MaxValue, _control.Limit is null ? null : _onPath);
        _search.RestoreBest();
    }
}
