using System.Diagnostics;

namespace NativeSdp;

/// <summary>
/// What every solver does around its iterations: one solve at a time, limits, cancellation, progress and the report.
/// </summary>
internal sealed class SolveControl : IDisposable
{
    private const int Idle = 0, Busy = 1, Disposed = 2;
    private readonly string _owner;
    private readonly int _defaultIterations;
    private readonly SolveMetrics _metrics;
    private CancellationToken _cancellation;
    private long _started;
    private int _state;

    public SolveControl(string owner, SolverOptions options, int defaultIterations)
    {
        (_owner, Options, _defaultIterations) = (owner, options, defaultIterations);
        Workers = new Workers(options.Threads);
        _metrics = SolveMetrics.Shared;
    }

    public SolverOptions Options { get; }

    public Workers Workers { get; }

    public int Iterations { get; private set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    /// <summary>The limit that has been reached, if any.</summary>
    public SolveStatus? Limit =>
        Interruption ?? Options.Outer?.Limit
            ?? (Iterations >= (Options.MaxIterations ?? _defaultIterations) ? SolveStatus.IterationLimit : null);

    /// <summary>The limits that also end an inner loop.</summary>
    public SolveStatus? Interruption =>
        _cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : Options.TimeLimit is { } limit && Elapsed >= limit ? SolveStatus.TimeLimit
        : Options.Outer?.Interruption;

    /// <summary>Claims the solver until the result is disposed, and starts the clock.</summary>
    public Claim Begin(CancellationToken cancellation = default)
    {
        Leave(Idle, to: Busy);
        _metrics.CountBusy(1);
        (_cancellation, _started, Iterations) = (cancellation, Stopwatch.GetTimestamp(), 0);
        return new(this);
    }

    public void CountIteration()
    {
        Iterations++;
        Options.Outer?.CountIteration();
    }

    public void Publish(Residuals residuals) => Options.Progress?.Report(new()
    {
        Iteration = Iterations,
        Elapsed = Elapsed,
        Objective = residuals.Objective,
        PrimalResidual = residuals.Primal,
        DualResidual = residuals.Dual,
        Gap = residuals.Gap,
    });

    /// <summary>Ends a solve: makes its report and publishes its metrics.</summary>
    public SolveReport Report(SolveStatus status, string method, Residuals residuals)
    {
        var report = new SolveReport
        {
            Status = status,
            Method = method,
            Iterations = Iterations,
            Elapsed = Elapsed,
            Objective = residuals.Objective,
            PrimalResidual = residuals.Primal,
            DualResidual = residuals.Dual,
            Gap = residuals.Gap,
        };
        _metrics.Record(_owner, report);
        return report;
    }

    public void Dispose()
    {
        if (Volatile.Read(ref _state) != Disposed)
        {
            Leave(Idle, to: Disposed);
            Workers.Dispose();
        }
    }

    private void Leave(int state, int to)
    {
        int found = Interlocked.CompareExchange(ref _state, to, state);
        if (found != state)
        {
            throw found == Disposed
                ? new ObjectDisposedException(_owner)
                : new InvalidOperationException($"This {_owner} is in use: one solver serves one call at a time.");
        }
    }

    public readonly struct Claim(SolveControl control) : IDisposable
    {
        public void Dispose()
        {
            control._cancellation = default;
            control._metrics.CountBusy(-1);
            Volatile.Write(ref control._state, Idle);
        }
    }
}
