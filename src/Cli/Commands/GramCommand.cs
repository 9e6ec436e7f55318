using System.CommandLine;

namespace NativeSdp.Cli;

/// <summary>nsdp gram.</summary>
internal sealed class GramCommand : EntriesCommand
{
    private readonly Option<bool> _distances =
        new("--distances") { Description = "The values are distances between points." };
    private readonly CountFlag _rank = new("--rank", "Fit at this rank, and do not search for the lowest.");
    private readonly CountFlag _maxRank = new("--max-rank", "The rank to reserve memory for.");
    private readonly ChoiceFlag<GramMethod> _method = new("--method", "The method");
    private readonly NumberFlag _noise =
        new("--noise", "Minimise the trace with a residual of at most this 2-norm.", "a positive number", x => x > 0);
    private readonly NumberFlag _penalty = new(
        "--penalty", "Minimise this times the trace, plus half the squared residual.", "a positive number", x => x > 0);
    private readonly Option<bool> _noContinuation =
        new("--no-continuation") { Description = "Start the fixed point methods at their last penalty." };

    public GramCommand(Terminal terminal)
        : base("gram", "Complete a positive semidefinite matrix at the lowest rank, or find points from distances.",
            "Triples (row, column, value), Matrix Market, or a table with blanks.",
            "the factor or the coordinates as CSV", terminal)
    {
        AddAll(_distances, _rank, _maxRank, _method, _noise, _penalty, _noContinuation);
    }

    protected override Summary Run()
    {
        GramOptions options = ReadOptions();
        CheckCheckpointFlags();
        (GramProblem problem, Labels labels, _, _) =
            Read(symmetric: true, (data, name) => data.ToGram(Parsed.GetValue(_distances), name, Shards));
        if (options.Rank > problem.Order)
        {
            throw new UsageException($"--rank is {options.Rank}, and the matrix has only {problem.Order} rows.");
        }

        (ICheckpointStore? store, Checkpoint? resumed) = OpenCheckpoints(() => CheckpointOwner.Of(problem, options));
        options = options with { Checkpoints = store, Resumed = resumed };
        (GramFactor factor, SolveReport report, double misfit) =
            Solve(cancellation => ShardedSolve.Gram(problem, options, cancellation));
        if (report.Status is SolveStatus.PrimalInfeasible or SolveStatus.Stalled)
        {
            string what = Parsed.GetValue(_distances)
                ? "points have these distances"
                : "positive semidefinite matrix has these entries";
            Terminal.Warn(report.Status == SolveStatus.PrimalInfeasible ? $"no {what}. The result is the best fit."
                : options.Rank is null && factor.Rank == factor.MaxRank && factor.Rank < factor.Order
                    ? $"the rank reached its limit of {factor.Rank}, which --max-rank raises."
                : "no exact fit was found. The result is the closest one.");
        }

        WriteOut(output => GramFile.Write(output, labels, factor, options.Rank ?? Math.Max(factor.Rank, 1)));
        Illustrate(LowRankPictures.Of(factor, labels));
        return WithResumed(Summary.Of(report, SolveTime).Add("misfit", misfit, "0.0e0"), resumed);
    }

    private GramOptions ReadOptions()
    {
        GramOptions options = WithCommon(new GramOptions
        {
            Method = _method.Read(Parsed),
            Rank = _rank.Read(Parsed),
            MaxRank = _maxRank.Read(Parsed),
            NoiseBound = _noise.Read(Parsed),
            Penalty = _penalty.Read(Parsed),
            Continuation = !Parsed.GetValue(_noContinuation),
        });
        return options.Rank > options.MaxRank ? throw new UsageException("--rank is above --max-rank.")
            : new object?[] { options.Rank, options.NoiseBound, options.Penalty }.Count(given => given is not null) > 1
                ? throw new UsageException("Give at most one of --rank, --noise and --penalty.")
            : options;
    }
}
