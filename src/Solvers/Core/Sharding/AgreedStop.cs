using System.Diagnostics;

namespace NativeSdp;

/// <summary>
/// Clocks and cancellations differ between processes, so a sharded solve sees neither. It sees a token that is
/// cancelled within a collective operation, on all processes, once any one wishes to stop.
/// </summary>
internal sealed class AgreedStop : IDisposable
{
    private readonly CancellationTokenSource _agreed = new();
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Shards _shards;
    private readonly TimeSpan? _timeLimit;
    private readonly CancellationToken _cancellation;
    private SolveStatus? _reason;

    public AgreedStop(Shards shards, TimeSpan? timeLimit, CancellationToken cancellation) =>
        (_shards, _timeLimit, _cancellation, shards.Stop) = (shards, timeLimit, cancellation, this);

    public CancellationToken Cancellation => _agreed.Token;

    /// <summary>Why this process would stop, if it were alone.</summary>
    public SolveStatus? Wish =>
        _cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : _timeLimit is { } limit && Stopwatch.GetElapsedTime(_started) >= limit ? SolveStatus.TimeLimit
        : null;

    public void Agree(SolveStatus reason)
    {
        _reason ??= reason;
        _agreed.Cancel();
    }

    /// <summary>The report, with the true reason for a stop.</summary>
    public SolveReport Explain(SolveReport report) =>
        report.Status == SolveStatus.Cancelled ? report with { Status = _reason!.Value } : report;

    public void Dispose()
    {
        _shards.Stop = null;
        _agreed.Dispose();
    }
}
