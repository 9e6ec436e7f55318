namespace NativeSdp;

/// <summary>A solution with the report of the solve that made it.</summary>
/// <param name="Solution">The point, or the certificate.</param>
/// <param name="Report">How good it is.</param>
public sealed record LinearResult(LinearSolution Solution, SolveReport Report);

/// <summary>Solves a <see cref="LinearProblem"/> once. For many solves, see <see cref="LinearSdpSolver"/>.</summary>
public static class LinearSdp
{
    /// <summary>Sets up, solves from cold, and returns a result that owns its data.</summary>
    public static LinearResult Solve(
        LinearProblem problem, LinearSdpOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var solver = new LinearSdpSolver(problem, options, isReused: false);
        var solution = new LinearSolution(problem);
        return new(solution, solver.Solve(solution, cancellationToken));
    }
}
