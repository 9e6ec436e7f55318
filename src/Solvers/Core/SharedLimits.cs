using System.Diagnostics;

namespace NativeSdp;

/// <summary>Spreads one set of limits, and one observer, over the many solves of a search.</summary>
internal sealed class SharedLimits(SolverOptions options, CancellationToken cancellation) : IProgress<SolveProgress>
{
    private readonly long _started = Stopwatch.GetTimestamp();

    public SolverOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    public int Iterations { get; private set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    /// <summary>The limits that also end work between the solves.</summary>
    public SolveStatus? Interruption =>
        cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : Elapsed >= options.TimeLimit ? SolveStatus.TimeLimit
        : options.Outer?.Interruption;

    public SolveStatus? Limit =>
        Interruption ?? (Iterations >= options.MaxIterations ? SolveStatus.IterationLimit : null);

    /// <summary>An inner solver's options. All its solves count against what is left of the limits.</summary>
    public T For<T>(T inner)
        where T : SolverOptions =>
        (T)((SolverOptions)inner with
        {
            Outer = this,
            Threads = options.Threads,
            Progress = options.Progress is null ? null : this,
        });

    public void CountIteration() => Iterations++;

    void IProgress<SolveProgress>.Report(SolveProgress value) =>
        options.Progress!.Report(value with { Iteration = Iterations, Elapsed = Elapsed, Objective = double.NaN });
}
