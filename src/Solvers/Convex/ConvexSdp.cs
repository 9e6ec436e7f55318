namespace NativeSdp;

/// <summary>A solution with the report of the solve that made it.</summary>
/// <param name="Matrix">Positive semidefinite, and as near the sets as the report says.</param>
/// <param name="Report">How good it is.</param>
public sealed record ConvexResult(double[,] Matrix, SolveReport Report);

/// <summary>Solves a <see cref="ConvexProblem"/> once. For many solves, see <see cref="ConvexSdpSolver"/>.</summary>
public static class ConvexSdp
{
    /// <summary>Sets up, solves from the identity, and returns a result that owns its data.</summary>
    /// <exception cref="CallbackException">One of your functions failed.</exception>
    public static ConvexResult Solve(
        ConvexProblem problem, ConvexSdpOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var solver = new ConvexSdpSolver(problem, options);
        double[,] x = new double[problem.Order, problem.Order];
        return new(x, solver.Solve(x.Flatten(), cancellationToken));
    }
}
