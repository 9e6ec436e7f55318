using System.Diagnostics.Metrics;

namespace NativeSdp;

/// <summary>The meter "NativeSdp". Every tag is made beforehand, so recording allocates nothing.</summary>
internal sealed class SolveMetrics
{
    private readonly Histogram<double> _duration;
    private readonly Histogram<int> _iterations;
    private readonly string[] _statuses = new string[Enum.GetNames<SolveStatus>().Length + 1];
    private int _busy;

    private SolveMetrics(Meter meter)
    {
        for (int status = 0; status < _statuses.Length; status++)
        {
            _statuses[status] = Names.Of((SolveStatus)status);
        }

        _duration = meter.CreateHistogram<double>("nativesdp.solve.duration", "s", "The time that a solve took.", null,
            new() { HistogramBucketBoundaries = [1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100, 1000] });
        _iterations = meter.CreateHistogram<int>("nativesdp.solve.iterations", "{iteration}",
            "The iterations that a solve took.", null,
            new() { HistogramBucketBoundaries = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 100_000] });

        // Observed, so that a listener which starts in the middle of a solve does not count down from zero.
        meter.CreateObservableUpDownCounter(
            "nativesdp.solver.busy", () => Volatile.Read(ref _busy), "{solver}", "The solvers that are inside a call.");
    }

    /// <summary>Solvers fetch this in their constructors, because making the instruments allocates.</summary>
    public static SolveMetrics Shared { get; } =
        new(new Meter("NativeSdp", typeof(SolveMetrics).Assembly.GetName().Version?.ToString(3)));

    public void CountBusy(int change) => Interlocked.Add(ref _busy, change);

    public void Record(string solver, in SolveReport report)
    {
        if (_duration.Enabled || _iterations.Enabled)
        {
            ReadOnlySpan<KeyValuePair<string, object?>> tags =
                [new("solver", solver), new("method", report.Method), new("status", _statuses[(int)report.Status])];
            _duration.Record(report.Elapsed.TotalSeconds, tags);
            _iterations.Record(report.Iterations, tags);
        }
    }
}
