namespace NativeSdp;

/// <summary>Chooses λ by the error on a tenth of the entries, held out along a path of warm starts.</summary>
internal sealed class LambdaSearch(CompletionProblem problem, CompletionOptions options, CancellationToken cancellation)
{
    private const double HeldOut = 0.1, PathTolerance = 3e-3, SmallestShare = 1e-5;
    private readonly SharedLimits _limits = new(options, cancellation);
    private readonly Shards _shards = problem.Shards;

    public CompletionResult Run()
    {
        MatrixEntry[] all = problem.DistinctEntries();
        bool[] isHeld = HoldOut(all.Length);
        (double total, double trained) = (problem.Pairs!.TotalCount, _shards.Sum(isHeld.Count(held => !held)));
        Checkpoint? resumed = options.Resumed?.Walk is null or { IsOver: true } ? options.Resumed : null;
        LambdaWalk? walk = resumed is not null || trained == total || trained == 0 ? resumed?.Walk
            : Walk([.. all.Where((_, k) => !isHeld[k])], [.. all.Where((_, k) => isHeld[k])]);

        // The last solve starts from the best of the walk. A walk cut short must keep its own checkpoint.
        (CompletionProblem centred, Offsets offsets) = Centre(all);
        using var solver = new CompletionSolver(centred, _limits.For(options with
        {
            Resumed = resumed ?? (walk is null ? null : new(walk.Best)),
            Checkpoints = options.Checkpoints is { } store && walk is null or { IsOver: true }
                ? new AfterWalk(store, walk)
                : null,
        }));

        // The noise that λ holds down grows with the root of the number of entries.
        solver.SetLambda(walk is null ? solver.LargestLambda() / 10 : walk.BestLambda * Math.Sqrt(total / trained));
        var model = new CompletionModel(problem.Rows, problem.Columns, solver.MaxRank);
        SolveReport report = solver.Solve(model, cancellation);
        offsets.AddTo(model, centred.Pairs!, all);
        return new(
            model, report with { Iterations = _limits.Iterations, Elapsed = _limits.Elapsed, WarmStarted = false })
        {
            RankCapBinds = solver.RankCapBinds,
            ValidationError = walk?.LeastError ?? double.NaN,
        };
    }

    /// <summary>The same entries for any number of shards, since each goes on where the one before it ends.</summary>
    private bool[] HoldOut(int count)
    {
        var random = new SeededRandom(1);
        for (long earlier = _shards.Each(count)[.._shards.Index].Sum(); earlier > 0; earlier--)
        {
            random.NextBits();
        }

        return Array.ConvertAll(new bool[count], _ => random.Next() < HeldOut);
    }

    private (CompletionProblem Centred, Offsets Offsets) Centre(MatrixEntry[] entries)
    {
        var offsets = new Offsets(problem.Rows, problem.Columns, entries, _shards);
        return (CompletionProblem.FromShard(problem.Rows, problem.Columns, offsets.SubtractFrom(entries), _shards),
            offsets);
    }

    /// <summary>
    /// Goes down from the largest λ, by longer steps while the error falls fast, until it has risen twice. Checkpoints
    /// lie between the solves, so a resumed walk repeats the same steps and makes the same choice.
    /// </summary>
    private LambdaWalk Walk(MatrixEntry[] training, MatrixEntry[] held)
    {
        (CompletionProblem centred, Offsets offsets) = Centre(training);
        using var solver = new CompletionSolver(centred, _limits.For(
            options with { Tolerance = Math.Max(options.Tolerance, PathTolerance), Checkpoints = null }));
        var model = new CompletionModel(problem.Rows, problem.Columns, solver.MaxRank);
        (double largest, double heldCount) = (solver.LargestLambda(), _shards.Sum(held.Length));
        LambdaWalk walk = Begin(largest, model.Factor);
        while (!walk.IsOver)
        {
            options.Checkpoints?.Save(new(model.Factor) { Walk = walk });
            solver.SetLambda(walk.Lambda);
            solver.Solve(model, model, cancellation);
            offsets.AddTo(model, centred.Pairs!, training);
            double error = _shards.Norm(
                Array.ConvertAll(held, at => model.Predict(at.Row, at.Column) - at.Value)) / Math.Sqrt(heldCount);
            walk = Step(walk, model.Factor, error);
            if (_limits.Limit is not null)
            {
                break;
            }

            walk = walk with { IsOver = walk.Rises >= 2 || !(walk.Lambda >= SmallestShare * largest) || largest == 0 };
        }

        return walk;
    }

    private LambdaWalk Begin(double largest, GramFactor start)
    {
        var best = new GramFactor(start.Order, start.MaxRank);
        if (options.Resumed is not { Walk: { } walk, Factor: var factor })
        {
            return new(largest, best) { IsOver = double.IsNaN(largest) };
        }

        options.Resumed.RequireRoom(start.MaxRank);
        start.CopyFrom(factor);
        best.CopyFrom(walk.Best);
        return walk with { Best = best };
    }

    private static LambdaWalk Step(LambdaWalk walk, GramFactor found, double error)
    {
        bool isBest = error < walk.LeastError;
        if (isBest)
        {
            walk.Best.CopyFrom(found);
        }

        return walk with
        {
            Lambda = walk.Lambda * (error < 0.85 * walk.LastError ? 0.4 : 0.8),
            BestLambda = isBest ? walk.Lambda : walk.BestLambda,
            LeastError = isBest ? error : walk.LeastError,
            LastError = error,
            Rises = error < 0.9995 * walk.LeastError
                ? 0
                : walk.Rises + (found.Rank == 0 ? 0 : error > 1.003 * walk.LeastError ? 2 : 1),
        };
    }

    /// <summary>Adds the choice of λ to the last solve's checkpoints.</summary>
    private sealed class AfterWalk(ICheckpointStore store, LambdaWalk? walk) : ICheckpointStore
    {
        public bool IsDue => store.IsDue;

        public void Save(Checkpoint checkpoint) => store.Save(
            checkpoint with { Walk = walk is null ? null : walk with { Best = new(walk.Best.Order, 0) } });
    }
}
