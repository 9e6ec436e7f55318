namespace NativeSdp;

/// <summary>The settings for a <see cref="NonlinearProblem"/>.</summary>
public sealed record NonlinearSdpOptions : SolverOptions
{
    /// <summary>The first penalty c.</summary>
    public double Penalty { get; init; } = 10;

    /// <summary>κ, by which c grows when the violation falls slowly. 1 holds it.</summary>
    public double PenaltyGrowth { get; init; } = 5;

    internal override void Validate()
    {
        base.Validate();
        Guard.Range(Penalty is > 0 and < 1e15, Penalty, nameof(Penalty), "positive and below 1e15");
        Guard.Range(PenaltyGrowth is >= 1 and <= 1e3, PenaltyGrowth, nameof(PenaltyGrowth), "from 1 to 1000");
    }
}
