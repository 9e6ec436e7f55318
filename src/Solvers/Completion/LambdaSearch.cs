namespace NativeSdp;

/// <summary>Chooses λ by the error on a tenth of the entries, held out along a path of warm starts.</summary>
internal sealed class LambdaSearch(CompletionProblem problem, CompletionOptions options, CancellationToken cancellation)
{
    private const double HeldOut = 0.1, PathTolerance = 3e-3, SmallestShare = 1e-5;
    private readonly SharedLimits _limits = new(options, cancellation);

    public CompletionResult Run()
    {
        MatrixEntry[] all = problem.DistinctEntries();
        var random = new SeededRandom(1);
        bool[] isHeld = Array.ConvertAll(all, _ => random.Next() < HeldOut);
        MatrixEntry[] training = [.. all.Where((_, k) => !isHeld[k])], held = [.. all.Where((_, k) => isHeld[k])];
        (CompletionModel? best, double error) = held.Length == 0 || training.Length == 0
            ? (null, double.NaN)
            : Walk(training, held);

        // The noise that λ holds down grows with the root of the number of entries.
        (CompletionProblem centred, Offsets offsets) = Centre(all);
        using var solver = new CompletionSolver(centred, _limits.For(options));
        solver.SetLambda(
            best is null ? solver.LargestLambda() / 10 : best.Lambda * Math.Sqrt((double)all.Length / training.Length));
        var model = new CompletionModel(problem.Rows, problem.Columns, solver.MaxRank);
        SolveReport report = best is null ? solver.Solve(model, cancellation) : solver.Solve(best, model, cancellation);
        offsets.AddTo(model, centred.Pairs!, all);
        return new(
            model, report with { Iterations = _limits.Iterations, Elapsed = _limits.Elapsed, WarmStarted = false })
        {
            RankCapBinds = solver.RankCapBinds,
            ValidationError = error,
        };
    }

    private (CompletionProblem Centred, Offsets Offsets) Centre(MatrixEntry[] entries)
    {
        var offsets = new Offsets(problem.Rows, problem.Columns, entries);
        return (CompletionProblem.FromEntries(problem.Rows, problem.Columns, offsets.SubtractFrom(entries)), offsets);
    }

    /// <summary>
    /// Goes down from the largest λ, by longer steps while the error falls fast, until it has risen twice.
    /// </summary>
    private (CompletionModel Best, double Error) Walk(MatrixEntry[] training, MatrixEntry[] held)
    {
        (CompletionProblem centred, Offsets offsets) = Centre(training);
        using var solver = new CompletionSolver(
            centred, _limits.For(options with { Tolerance = Math.Max(options.Tolerance, PathTolerance) }));
        CompletionModel model = new(problem.Rows, problem.Columns, solver.MaxRank),
            best = new(problem.Rows, problem.Columns, solver.MaxRank);
        (double largest, double leastError, double lastError) =
            (solver.LargestLambda(), double.PositiveInfinity, double.NaN);
        for ((double lambda, int rises) = (largest, 0); rises < 2 && lambda >= SmallestShare * largest;)
        {
            solver.SetLambda(lambda);
            solver.Solve(model, model, cancellation);
            offsets.AddTo(model, centred.Pairs!, training);
            double error = Vectors.Norm(
                Array.ConvertAll(held, at => model.Predict(at.Row, at.Column) - at.Value)) / Math.Sqrt(held.Length);
            rises = error < 0.9995 * leastError
                ? 0
                : rises + (model.Rank > 0 && error > 1.003 * leastError ? 2 : model.Rank > 0 ? 1 : 0);
            if (error < leastError)
            {
                best.Factor.CopyFrom(model.Factor);
                (best.Lambda, leastError) = (lambda, error);
            }

            if (_limits.Limit is not null || largest == 0)
            {
                break;
            }

            (lambda, lastError) = (lambda * (error < 0.85 * lastError ? 0.4 : 0.8), error);
        }

        return (best, leastError);
    }
}
