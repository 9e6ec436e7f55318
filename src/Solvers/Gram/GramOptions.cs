namespace NativeSdp;

/// <summary>The methods for a <see cref="GramProblem"/>.</summary>
public enum GramMethod
{
    /// <summary>Raises the rank from below, lowers it from the convex solution, and keeps the lower.</summary>
    Auto = 0,

    /// <summary>Damped Gauss-Newton on the factor with the rank raised from below, and no convex phase.</summary>
    GaussNewton = 1,

    /// <summary>The modified fixed point continuation of Ma and Zhi, with a constant step.</summary>
    Mfpc = 2,

    /// <summary>The same with Barzilai-Borwein steps.</summary>
    MfpcBb = 3,

    /// <summary>The same with Barzilai-Borwein steps and Nesterov's acceleration.</summary>
    AfpcBb = 4,
}

/// <summary>The settings for a <see cref="GramProblem"/>.</summary>
public sealed record GramOptions : SolverOptions
{
    /// <summary>The method.</summary>
    public GramMethod Method { get; init; }

    /// <summary>Fit at this rank, as well as it allows; null to search for the lowest rank that fits.</summary>
    public int? Rank { get; init; }

    /// <summary>The rank that memory is reserved for; null to choose it from the problem's size.</summary>
    public int? MaxRank { get; init; }

    /// <summary>For noisy data: the ε of min trace W subject to |A(W) - b| ≤ ε.</summary>
    public double? NoiseBound { get; init; }

    /// <summary>For noisy data: the μ of min μ trace W + |A(W) - b|² / 2.</summary>
    public double? Penalty { get; init; }

    /// <summary>Whether the fixed point methods reach their μ by steps from a large one.</summary>
    internal bool Continuation { get; init; } = true;

    /// <summary>
    /// Whether the fixed point methods use partial spectra under the rank cap of the paper's section 4.1.
    /// </summary>
    internal bool CapsRank { get; init; } = true;

    /// <inheritdoc cref="CompletionOptions.Checkpoints"/>
    internal ICheckpointStore? Checkpoints { get; init; }

    /// <inheritdoc cref="CompletionOptions.Resumed"/>
    internal Checkpoint? Resumed { get; init; }

    internal bool IsFixedPoint => Method is GramMethod.Mfpc or GramMethod.MfpcBb or GramMethod.AfpcBb;

    internal bool IsNoisy => NoiseBound is not null || Penalty is not null;

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Method, nameof(Method));
        Guard.Range(Rank is null or > 0, Rank, nameof(Rank), "positive");
        Guard.Range(MaxRank is null || MaxRank >= (Rank ?? 1), MaxRank, nameof(MaxRank), "positive, and at least Rank");
        Guard.Positive(Penalty, nameof(Penalty));
        Guard.Positive(NoiseBound, nameof(NoiseBound));
        if ((Rank is null ? 0 : 1) + (Penalty is null ? 0 : 1) + (NoiseBound is null ? 0 : 1) > 1)
        {
            throw new ArgumentException("Rank, NoiseBound and Penalty each state the problem: set at most one.");
        }
    }
}
