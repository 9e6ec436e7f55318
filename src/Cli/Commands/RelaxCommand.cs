using System.CommandLine;

namespace NativeSdp.Cli;

/// <summary>nsdp relax.</summary>
internal sealed class RelaxCommand : LinearCommand
{
    private readonly Argument<string> _kind = new("KIND")
    {
        Description = "biq (binary quadratic), fap (frequency assignment), maxcut, or theta (largest stable set).",
    };

    private readonly Argument<string> _file =
        InputArgument("A Biq Mac file, a frequency assignment file or an edge list.");
    private readonly Option<bool> _weak = new("--weak")
    {
        Description = "For biq: leave out X >= 0, for a weaker bound sooner.",
    };

    public RelaxCommand(Terminal terminal)
        : base("relax", "Bound a discrete problem by its relaxation, and round it.",
            "the rounded assignment, a value a line", terminal)
    {
        Arguments.Add(_kind);
        Arguments.Add(_file);
        Options.Add(_weak);
    }

    protected override Summary Run()
    {
        LinearSdpOptions options = ReadOptions(Parsed.GetRequiredValue(_file));
        Relaxation relaxation = Read();
        (LinearSolution solution, SolveReport report) = Solve(relaxation.Problem, options);
        (double bound, Assignment rounded) = Solve(_ => (relaxation.Bound(solution), relaxation.Round(solution)));
        Illustrate(LinearPictures.Of(solution, rounded));
        if (double.IsNaN(rounded.Objective))
        {
            Terminal.Warn("the rounded assignment breaks a hard constraint, so it has no value.");
        }

        WriteOut(output => Array.ForEach(rounded.Values, value => output.Write(value, '\n')));
        return Summary.Of(report, SolveTime).Add("bound", bound).Add("rounded", rounded.Objective);
    }

    private Relaxation Read()
    {
        (string kind, bool weak) = (Parsed.GetRequiredValue(_kind), Parsed.GetValue(_weak));
        Func<GraphReader, Relaxation> build = kind switch
        {
            "biq" => reader => new BinaryQuadratic(reader.ReadGraph(), nonnegative: !weak),
            _ when weak => throw new UsageException("--weak applies to biq only."),
            "fap" => reader => reader.ReadFrequencyProblem(),
            "maxcut" => reader => new MaxCut(reader.ReadGraph()),
            "theta" => reader => new StableSet(reader.ReadGraph()),
            _ => throw new UsageException($"The kind is '{kind}', and must be one of biq, fap, maxcut, theta."),
        };
        using LineReader lines = Open(Parsed.GetRequiredValue(_file));
        return build(new(lines));
    }
}
