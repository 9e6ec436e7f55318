namespace NativeSdp;

/// <summary>What a solve did, and how good its result is. Each solver's page defines its residuals.</summary>
public readonly record struct SolveReport
{
    /// <summary>How the solve ended.</summary>
    public SolveStatus Status { get; init; }

    /// <summary>The method that ran, by its name on the command line.</summary>
    public string Method { get; init; }

    /// <summary>Why it ran, and what ran before it, where the solver says so. The wording may change.</summary>
    public string? Reason { get; init; }

    /// <summary>The number of iterations.</summary>
    public int Iterations { get; init; }

    /// <summary>The time taken.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>The objective at the result, in the problem's own sense and scale; NaN for a certificate.</summary>
    public double Objective { get; init; }

    /// <summary>The relative violation of the constraints.</summary>
    public double PrimalResidual { get; init; }

    /// <summary>The relative violation of the dual constraints.</summary>
    public double DualResidual { get; init; }

    /// <summary>The relative difference between the primal and dual objectives.</summary>
    public double Gap { get; init; }

    /// <summary>The rank of the result, where it has one.</summary>
    public int? Rank { get; init; }

    /// <summary>Whether the solve began at a point that the caller gave.</summary>
    public bool WarmStarted { get; init; }
}
