namespace NativeSdp;

/// <summary>The methods for a <see cref="LinearProblem"/>.</summary>
public enum LinearMethod
{
    /// <summary>Chosen from the problem's structure and cost, and changed if progress is slow.</summary>
    Auto = 0,

    /// <summary>The alternating direction method, with A A' factored once.</summary>
    Adm = 1,

    /// <summary>Algorithm 1 of Jiao, Huang and Chen, which solves no linear system.</summary>
    LinearizedAdm = 2,

    /// <summary>
    /// A primal-dual predictor-corrector method: accurate, with memory in the square of the constraints.
    /// </summary>
    InteriorPoint = 3,

    /// <summary>The alternating direction method, then the augmented Lagrangian with semismooth Newton-CG.</summary>
    NewtonCg = 4,

    /// <summary>The squared smoothing Newton method on the optimality conditions. It may miss a certificate.</summary>
    SmoothingNewton = 5,

    /// <summary>
    /// X = R R' under the augmented Lagrangian, with memory in the data's entries and R's. It takes matrix and
    /// nonnegative blocks, and no bounds.
    /// </summary>
    LowRank = 6,
}

/// <summary>How <see cref="LinearMethod.LinearizedAdm"/> takes its λ, the inverse of its step.</summary>
public enum StepRule
{
    /// <summary>Just above the largest eigenvalue of A A'.</summary>
    Eigenvalue = 0,

    /// <summary>The paper's (43): a Barzilai-Borwein estimate, and at least the Frobenius norm of A A'.</summary>
    BarzilaiBorwein = 1,
}

/// <summary>The settings for a <see cref="LinearProblem"/>.</summary>
public sealed record LinearSdpOptions : SolverOptions
{
    /// <summary>The method.</summary>
    public LinearMethod Method { get; init; }

    /// <summary>The step of the linearized method.</summary>
    public StepRule StepRule { get; init; }

    /// <summary>The rule of the paper's tables, which stop on the two infeasibilities alone.</summary>
    internal bool IgnoresGap { get; init; }

    /// <summary>
    /// Exact rounding needs the solution of the highest rank, so auto then leads with interior-point.
    /// </summary>
    internal bool SeeksCentre { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.Range(Enum.IsDefined(Method), Method, nameof(Method), "a method");
        Guard.Range(Enum.IsDefined(StepRule), StepRule, nameof(StepRule), "a step rule");
    }
}
