namespace NativeSdp;

/// <summary>The settings that every solver has.</summary>
public record SolverOptions
{
    internal const int MostThreads = 256;

    internal SolverOptions()
    {
    }

    /// <summary>The largest relative residual that counts as optimal.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The most iterations; null for the method's own limit.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The most time for one solve, checked after each iteration; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The threads that one solve uses, the caller's included.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Called on the solving thread every few iterations.</summary>
    public IProgress<SolveProgress>? Progress { get; init; }

    /// <summary>The search that this solve is a part of.</summary>
    internal SharedLimits? Outer { get; init; }

    internal virtual void Validate()
    {
        Guard.Range(Tolerance is > 0 and < 1, Tolerance, nameof(Tolerance), "between 0 and 1");
        Guard.Range(MaxIterations is null or > 0, MaxIterations, nameof(MaxIterations), "positive");
        Guard.Range(!(TimeLimit <= TimeSpan.Zero), TimeLimit, nameof(TimeLimit), "positive");
        Guard.Range(Threads is >= 1 and <= MostThreads, Threads, nameof(Threads), "from 1 to 256");
    }
}
