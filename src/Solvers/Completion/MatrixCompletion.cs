namespace NativeSdp;

/// <summary>A model with the report of the solve that made it.</summary>
/// <param name="Model">The completed matrix.</param>
/// <param name="Report">How good it is.</param>
public sealed record CompletionResult(CompletionModel Model, SolveReport Report)
{
    /// <inheritdoc cref="CompletionSolver.RankCapBinds"/>
    public bool RankCapBinds { get; internal init; }

    /// <summary>
    /// The root-mean-square error on the held-out entries, where λ was chosen by them; otherwise NaN.
    /// </summary>
    public double ValidationError { get; internal init; } = double.NaN;
}

/// <summary>
/// Solves a <see cref="CompletionProblem"/> once. For many solves, see <see cref="CompletionSolver"/>.
/// </summary>
public static class MatrixCompletion
{
    /// <summary>Sets up, solves from cold, and returns a result that owns its data.</summary>
    public static CompletionResult Solve(CompletionProblem problem, CompletionOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        using var solver = new CompletionSolver(problem, options);
        var model = new CompletionModel(problem.Rows, problem.Columns, solver.MaxRank);
        return new(model, solver.Solve(model, cancellationToken)) { RankCapBinds = solver.RankCapBinds };
    }

    /// <summary>
    /// For noisy entries: fits offsets for the mean, rows and columns, and chooses λ on held-out entries.
    /// </summary>
    public static CompletionResult SolveWithValidation(CompletionProblem problem, CompletionOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (options ??= new()).Validate();
        Guard.Range(options.Lambda == 0, options.Lambda, nameof(options.Lambda),
            "left unset, since it is to be chosen");
        return problem.Pairs is null
            ? throw new ArgumentException("Validation needs a problem made from entries.", nameof(problem))
            : new LambdaSearch(problem, options, cancellationToken).Run();
    }
}
