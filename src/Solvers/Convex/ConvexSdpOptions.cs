namespace NativeSdp;

/// <summary>The methods for a <see cref="ConvexProblem"/>.</summary>
public enum ConvexMethod
{
    /// <summary>
    /// The original method if there is a subproblem, the modified one for a quadratic, and else prediction-correction.
    /// </summary>
    Auto = 0,

    /// <summary>Algorithm 2.2 of Sun and Zhang, for a quadratic objective.</summary>
    ModifiedAdm = 1,

    /// <summary>Algorithm 2.4 of Zhang, Ang and Sun, with the optimal step.</summary>
    PredictionCorrection = 2,

    /// <summary>The method that both modify. It needs the problem's <see cref="ConvexProblem.Subproblem"/>.</summary>
    OriginalAdm = 3,
}

/// <summary>The settings for a <see cref="ConvexProblem"/>.</summary>
public sealed record ConvexSdpOptions : SolverOptions
{
    /// <summary>The method.</summary>
    public ConvexMethod Method { get; init; }

    /// <summary>Take a full decomposition in every iteration, and not only for the verdict.</summary>
    public bool ProjectsExactly { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Method, nameof(Method));
    }
}
