namespace NativeSdp;

/// <summary>Spreads one set of limits over the many solves of a search.</summary>
internal sealed class SosBudget(SosOptions options, CancellationToken cancellation) : IProgress<SolveProgress>
{
    private readonly long _started = System.Diagnostics.Stopwatch.GetTimestamp();

    public SosOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    public int Iterations { get; private set; }

    public TimeSpan Elapsed => System.Diagnostics.Stopwatch.GetElapsedTime(_started);

    /// <summary>The limits that also end exact arithmetic.</summary>
    public SolveStatus? Interruption =>
        cancellation.IsCancellationRequested ? SolveStatus.Cancelled : Elapsed >= options.TimeLimit
            ? SolveStatus.TimeLimit
            : null;

    public SolveStatus? Limit =>
        Interruption ?? (Iterations >= options.MaxIterations ? SolveStatus.IterationLimit : null);

    /// <summary>An inner solver's options, with what is left of the limits.</summary>
    public T For<T>(T inner)
        where T : SolverOptions => (T)((SolverOptions)inner with
        {
            MaxIterations = options.MaxIterations is { } most
                ? Math.Clamp(most - Iterations, 1, inner.MaxIterations ?? int.MaxValue)
                : inner.MaxIterations,
            TimeLimit = options.TimeLimit is { } limit
                ? TimeSpan.FromTicks(Math.Max(1, (limit - Elapsed).Ticks))
                : null,
            Threads = options.Threads,
            Progress = options.Progress is null ? null : this,
        });

    public SolveReport Count(SolveReport report)
    {
        Iterations += report.Iterations;
        return report;
    }

    void IProgress<SolveProgress>.Report(SolveProgress value) =>
        options.Progress!.Report(
            value with { Iteration = Iterations + value.Iteration, Elapsed = Elapsed, Objective = double.NaN });
}
