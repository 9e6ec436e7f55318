namespace NativeSdp.Service;

/// <summary>The settings, which together bound the service's memory and the time of every request.</summary>
internal sealed record Limits
{
    /// <summary>The solves that run at once.</summary>
    public int Solvers { get; init; } = Environment.ProcessorCount;

    /// <summary>The further requests that may be arriving, waiting or being answered.</summary>
    public int Queue { get; init; } = 32;

    /// <summary>The most rows of a matrix.</summary>
    public int MaxOrder { get; init; } = 200;

    /// <summary>The seconds in which a request must arrive, wait and be solved.</summary>
    public double Deadline { get; init; } = 5;

    public int Admitted => Solvers + Queue;

    /// <summary>Room for every digit of every entry, and for indentation.</summary>
    public long MaxBodyBytes => 1024 + (40L * MaxOrder * MaxOrder);

    public static Limits From(IConfiguration configuration)
    {
        Limits limits = configuration.Get<Limits>() ?? new();
        return limits is
        {
            Solvers: >= 1 and <= 1000, Queue: >= 0 and <= 100_000, MaxOrder: >= 1 and <= 5000, Deadline: > 0 and <= 3600
        }
            ? limits
            : throw new InvalidOperationException("--solvers must be from 1 to 1000, --queue from 0 to 100000, " +
                "--maxOrder from 1 to 5000, and --deadline above 0 and up to 3600.");
    }
}
