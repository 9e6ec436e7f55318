using System.Numerics;

namespace NativeSdp;

/// <summary>
/// Solves a problem of which each process may hold only a shard: with the same settings and limits on all of them.
/// </summary>
internal static class ShardedSolve
{
    private const int LeastDefaultRank = 16;

    public static GramResult Gram(GramProblem problem, GramOptions options, CancellationToken cancellation)
    {
        GramStructure structure = problem.Structure;
        if (structure.Shards.IsWhole)
        {
            return GramCompletion.Solve(problem, options, cancellation);
        }

        using AgreedStop stop = Begin(structure.Shards, options, cancellation);
        int? maxRank = options.MaxRank ?? FitRank(structure, Math.Max(LeastDefaultRank, options.Rank ?? 0),
            rank => GramSolver.EstimateMemory(problem, options with { MaxRank = rank }));
        GramFactor? start = ShardedStart.Find(problem, options, cancellation);
        GramResult result = GramCompletion.Solve(
            problem, start, options with { TimeLimit = null, MaxRank = maxRank }, stop.Cancellation);
        SolveReport report = result.Report with { WarmStarted = options.Resumed is not null };
        return result with { Report = End(structure.Shards, stop, report) };
    }

    public static CompletionResult Complete(
        CompletionProblem problem, CompletionOptions options, bool validates, CancellationToken cancellation)
    {
        CompletionResult Solve(CompletionOptions settings, CancellationToken token) => validates
            ? MatrixCompletion.SolveWithValidation(problem, settings, token)
            : MatrixCompletion.Solve(problem, settings, token);
        if (problem.Shards.IsWhole)
        {
            return Solve(options, cancellation);
        }

        using AgreedStop stop = Begin(problem.Shards, options, cancellation);
        int? maxRank = options.MaxRank ?? FitRank(problem.Embedded.Structure, LeastDefaultRank,
            rank => CompletionSolver.EstimateMemory(problem, options with { MaxRank = rank }));
        CompletionResult result = Solve(options with { TimeLimit = null, MaxRank = maxRank }, stop.Cancellation);
        return result with { Report = End(problem.Shards, stop, result.Report) };
    }

    /// <summary>The copies of the factors stay equal only if all processes round alike.</summary>
    private static AgreedStop Begin(Shards shards, SolverOptions options, CancellationToken cancellation)
    {
        options.Validate();
        shards.RequireSame((options with { Progress = null, TimeLimit = null }).ToString(), "their options");
        (int threads, int width) = (Backend.BlasThreads, Vector<double>.Count);
        shards.RequireSame(Guard.Text($"the kernel {Backend.Kernel}, {threads} BLAS threads and vectors of {width}"),
            "their arithmetic", " On mixed processors, set OPENBLAS_CORETYPE to a kernel that all have.");
        return new(shards, options.TimeLimit, cancellation);
    }

    private static SolveReport End(Shards shards, AgreedStop stop, SolveReport report)
    {
        shards.RequireSame(Guard.Text($"the objective {report.Objective:R}"), "their results",
            " They need the same build, processor and system libraries.");
        return stop.Explain(report);
    }

    /// <summary>
    /// The default rank cap follows the entries of all shards, and each process has the factors whole. It is halved
    /// until they fit everywhere; null if it need not be.
    /// </summary>
    private static int? FitRank(GramStructure structure, int least, Func<int?, long> bytes)
    {
        int? rank = null;
        while ((rank ?? structure.AffordableRank) > least && structure.Shards.Any(bytes(rank) > MemoryBudget.Available))
        {
            rank = Math.Max(least, (rank ?? structure.AffordableRank) / 2);
        }

        return rank;
    }
}
