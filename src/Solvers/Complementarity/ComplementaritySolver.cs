namespace NativeSdp;

/// <summary>
/// Solves one matrix complementarity problem any number of times by the squared smoothing Newton method. The
/// constructor takes all the memory. One solver serves one call at a time.
/// </summary>
public sealed class ComplementaritySolver : IDisposable
{
    private const int DefaultIterations = 500;
    private readonly int _order;
    private readonly SolveControl _control;
    private readonly ScaledMap _map, _judged;
    private readonly SmoothedComplementarity _equations;
    private readonly SquaredSmoothing _newton;
    private readonly SpectralSplit _split;
    private readonly AlignedArray _x, _y, _work, _first;
    private int _rank;

    /// <summary>Sets up for a map between matrices of an order.</summary>
    /// <exception cref="InsufficientMemoryException">The problem does not fit in this process's memory.</exception>
    public ComplementaritySolver(int order, IComplementarityMap map, ComplementarityOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(map);
        long square = (long)order * order;
        MemoryBudget.RequireArrays(EstimateMemory(order, options ??= new()), 21 * square, "This problem");
        (_order, _map, _judged, _split) = (order, new(order, map), new(order, map), new(order));
        (_x, _y, _work, _first) = (new(square), new(square), new(square), new(square));
        _control = new(nameof(ComplementaritySolver), options, DefaultIterations);
        _equations = new(order, _map, options.Smoothing, _control);
        _newton = new(SmoothedComplementarity.Packed(order), _control);
    }

    internal Workers Workers => _control.Workers;

    private MatrixView X => _x.AsMatrix(_order, _order);

    private MatrixView Y => _y.AsMatrix(_order, _order);

    private MatrixView Work => _work.AsMatrix(_order, _order);

    /// <summary>An upper estimate of the bytes that a solver takes.</summary>
    public static long EstimateMemory(int order, ComplementarityOptions? options = null)
    {
        Guard.Order(order);
        options?.Validate();
        return SmoothedComplementarity.Bytes(order) + SpectralSplit.Bytes(order) + (64L * order * order) + (1 << 16);
    }

    /// <summary>Solves from zero into n × n numbers.</summary>
    /// <exception cref="CallbackException">The map threw, or the start is outside its domain.</exception>
    public SolveReport Solve(Span<double> destination, CancellationToken cancellationToken = default)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        X.Clear();
        return Run(destination);
    }

    /// <summary>Solves from a symmetric start, which may be the destination.</summary>
    /// <exception cref="CallbackException">The map threw, or the start is outside its domain.</exception>
    public SolveReport Solve(
        ReadOnlySpan<double> start, Span<double> destination, CancellationToken cancellationToken = default)
    {
        using SolveControl.Claim claim = _control.Begin(cancellationToken);
        Guard.Length(start.Length, _x.Length, nameof(start));
        Guard.Finite(start, nameof(start));
        if (SquareBlocks.Asymmetry([Cone.Psd(_order)], start) is { } fault)
        {
            throw new ArgumentException($"In {nameof(start)}, {fault}.", nameof(start));
        }

        start.CopyTo(_x);
        return Run(destination) with { WarmStarted = true };
    }

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _control.Dispose();

    private SolveReport Run(Span<double> destination)
    {
        Guard.Length(destination.Length, _x.Length, nameof(destination));
        _map.Calibrate(X, Work, _first.AsMatrix(_order, _order), Y);
        Vectors.Scale(1 / _map.Unit, _x);
        PackedTriangle.Pack(X, _newton.Point);
        var watch = new StallWatch(patience: 40);
        for (bool moved = _newton.TryStart(_equations); ; moved = _newton.TryStep(_equations))
        {
            Residuals residuals = Measure();
            _control.Publish(residuals);
            SolveStatus? status = residuals.Worst <= _control.Options.Tolerance ? SolveStatus.Optimal
                : _control.Limit
                    ?? (!moved || watch.HasStalled(_control.Iterations, _newton.Merit) ? SolveStatus.Stalled : null);
            if (status is { } end)
            {
                _x.Span.CopyTo(destination);
                return _control.Report(end, "smoothing-newton", residuals) with { Rank = _rank };
            }

            _control.CountIteration();
        }
    }

    /// <summary>
    /// Makes X the iterate's projection in the caller's units. The dual residual is |X - Π(X - F(X))| in units that
    /// weigh X and F alike, which is zero at solutions only.
    /// </summary>
    private Residuals Measure()
    {
        PackedTriangle.Unpack(_newton.Point, X);
        if (!TryProject(X))
        {
            X.Clear();
        }

        Vectors.Scale(_map.Unit, _x);
        if (!_judged.TryEvaluate(X, Y))
        {
            return Residuals.Unknown;
        }

        Vectors.Combine(1 / _map.Unit, _x, -1 / _map.ValueUnit, _y, _work);
        double length = Vectors.Norm(_x) / _map.Unit, size = 1 + (Vectors.Norm(_y) / _map.ValueUnit);
        double product = Vectors.Dot(_x, _y);
        if (!TryProject(Work))
        {
            return Residuals.Unknown;
        }

        _rank = _split.Rank;
        Vectors.AddScaled(-1 / _map.Unit, _x, _work);

        // Beside a huge X the difference would round to zero.
        double miss = Vectors.Norm(_work) + (1e-16 * length);
        return new(product, 0, miss / size, Math.Abs(product) / (_map.Unit * _map.ValueUnit * size * (1 + length)));
    }

    private bool TryProject(MatrixView matrix)
    {
        if (!matrix.IsFinite(lowerOnly: true) || !_split.TryDecompose(matrix))
        {
            return false;
        }

        _split.Split();
        _split.Project(matrix);
        matrix.MirrorLower();
        return true;
    }
}
