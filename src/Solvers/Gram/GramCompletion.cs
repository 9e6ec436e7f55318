namespace NativeSdp;

/// <summary>A factor with the report of the solve that made it.</summary>
/// <param name="Factor">The solution, or the best fit.</param>
/// <param name="Report">How good it is.</param>
/// <param name="Misfit">The largest error in a given entry, distance or constraint, in its own units.</param>
public sealed record GramResult(GramFactor Factor, SolveReport Report, double Misfit);

/// <summary>Solves a <see cref="GramProblem"/> once. For many solves, see <see cref="GramSolver"/>.</summary>
public static class GramCompletion
{
    /// <summary>Sets up, solves from cold, and returns a result that owns its data.</summary>
    public static GramResult Solve(
        GramProblem problem, GramOptions? options = null, CancellationToken cancellationToken = default) =>
        Solve(problem, start: null, options, cancellationToken);

    internal static GramResult Solve(
        GramProblem problem, GramFactor? start, GramOptions? options, CancellationToken cancellationToken)
    {
        using var solver = new GramSolver(problem, options);
        var factor = new GramFactor(problem.Order, solver.MaxRank);
        SolveReport report =
            start is null ? solver.Solve(factor, cancellationToken) : solver.Solve(start, factor, cancellationToken);
        return new(factor, report, solver.Misfit);
    }
}
