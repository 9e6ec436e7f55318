namespace NativeSdp;

/// <summary>A method for min μ trace X + |A(X) - b|² / 2 over positive semidefinite X: the paper's (6).</summary>
internal interface IPenalizedMethod
{
    /// <summary>
    /// Moves the point until the optimality conditions hold to tolerance * |μ|. A negative μ rewards the spread.
    /// </summary>
    SolveStatus Minimize(double penalty, double tolerance);
}
