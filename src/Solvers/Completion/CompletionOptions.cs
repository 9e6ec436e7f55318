namespace NativeSdp;

/// <summary>The methods for a <see cref="CompletionProblem"/>.</summary>
public enum CompletionMethod
{
    /// <summary>Chosen from the share of entries given, and from the rank as it shows.</summary>
    Auto = 0,

    /// <summary>The alternating direction method of Zhang, Ang and Sun, by singular value thresholding.</summary>
    Adm = 1,

    /// <summary>Newton's method on the two factors, with the rank raised as the optimality test demands.</summary>
    Factored = 2,
}

/// <summary>The settings for a <see cref="CompletionProblem"/>.</summary>
public sealed record CompletionOptions : SolverOptions
{
    /// <summary>The method.</summary>
    public CompletionMethod Method { get; init; }

    /// <summary>The λ of min |A(X) - b|² / 2 + λ |X|_*, or 0 for an exact fit.</summary>
    public double Lambda { get; init; }

    /// <summary>The highest rank, for which memory is reserved; null to choose it from the problem's size.</summary>
    public int? MaxRank { get; init; }

    /// <summary>A fixed penalty β, as in the paper's tables.</summary>
    internal double? Beta { get; init; }

    /// <summary>The rule of the paper's tables, which stop once a step changes X by less than the tolerance.</summary>
    internal bool StopsOnChange { get; init; }

    /// <summary>Where checkpoints go. Of several processes, only the first has it.</summary>
    internal ICheckpointStore? Checkpoints { get; init; }

    /// <summary>A checkpoint of this problem, from which a cold solve goes on.</summary>
    internal Checkpoint? Resumed { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.NotNegative(Lambda, nameof(Lambda));
        Guard.Defined(Method, nameof(Method));
        Guard.Range(MaxRank is null or > 0, MaxRank, nameof(MaxRank), "positive");
    }
}
