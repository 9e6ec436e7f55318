namespace NativeSdp;

/// <summary>A solution with the report of the solve that made it.</summary>
/// <param name="Solution">The point.</param>
/// <param name="Report">How good it is.</param>
public sealed record NonlinearResult(NonlinearSolution Solution, SolveReport Report);

/// <summary>
/// Solves a <see cref="NonlinearProblem"/> once. For many solves, see <see cref="NonlinearSdpSolver"/>.
/// </summary>
public static class NonlinearSdp
{
    /// <summary>Looks for a local solution from a start, and returns a result that owns its data.</summary>
    public static NonlinearResult Solve(NonlinearProblem problem, ReadOnlySpan<double> start,
        NonlinearSdpOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var solver = new NonlinearSdpSolver(problem, options);
        var solution = new NonlinearSolution(problem);
        return new(solution, solver.Solve(start, solution, cancellationToken));
    }
}
