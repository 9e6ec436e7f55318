namespace NativeSdp;

/// <summary>Estimates, from a solve in progress, of the figures in a <see cref="SolveReport"/>.</summary>
public readonly record struct SolveProgress
{
    /// <summary>The iterations so far.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The time so far.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <inheritdoc cref="SolveReport.Objective"/>
    public double Objective { get; internal init; }

    /// <inheritdoc cref="SolveReport.PrimalResidual"/>
    public double PrimalResidual { get; internal init; }

    /// <inheritdoc cref="SolveReport.DualResidual"/>
    public double DualResidual { get; internal init; }

    /// <inheritdoc cref="SolveReport.Gap"/>
    public double Gap { get; internal init; }
}
