namespace NativeSdp;

/// <summary>
/// How a solve ended. Unless it is a certificate, the result is the best point found, inside its cone.
/// </summary>
public enum SolveStatus
{
    /// <summary>The residuals, computed on the caller's own data, meet the tolerance.</summary>
    Optimal = 1,

    /// <summary>No point meets the constraints. The result is a certificate of that.</summary>
    PrimalInfeasible = 2,

    /// <summary>The objective is unbounded if the problem is feasible at all. The result is an improving ray.</summary>
    DualInfeasible = 3,

    /// <summary>The iteration limit came first.</summary>
    IterationLimit = 4,

    /// <summary>The time limit came first.</summary>
    TimeLimit = 5,

    /// <summary>The cancellation token was set.</summary>
    Cancelled = 6,

    /// <summary>The method stopped improving short of the tolerance.</summary>
    Stalled = 7,

    /// <summary>A number overflowed, or a decomposition failed.</summary>
    NumericalFailure = 8,

    /// <summary>The polynomial is not a sum of squares, by evidence that was checked in exact arithmetic.</summary>
    NotSos = 9,

    /// <summary>
    /// The point meets the first-order conditions of a problem that may have better solutions elsewhere.
    /// </summary>
    LocallyOptimal = 10,

    /// <summary>No nearby point violates the constraints less. A feasible one may exist elsewhere.</summary>
    LocallyInfeasible = 11,
}
