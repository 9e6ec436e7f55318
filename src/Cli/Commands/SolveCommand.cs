using System.CommandLine;

namespace NativeSdp.Cli;

/// <summary>nsdp solve.</summary>
internal sealed class SolveCommand : LinearCommand
{
    private readonly Argument<string> _file = InputArgument("A problem in SDPA's sparse or dense format, or in CBF.");
    private readonly FileFlag _start = new("--start", "Start from a solution that --out, --factor or CSDP wrote.");

    public SolveCommand(Terminal terminal)
        : base("solve", "Solve a linear semidefinite program.", "the solution or certificate in CSDP's layout",
            terminal)
    {
        Arguments.Add(_file);
        Options.Add(_start);
    }

    protected override Summary Run()
    {
        LinearSdpOptions options = ReadOptions(Parsed.GetRequiredValue(_file));
        using LineReader lines = Open(Parsed.GetRequiredValue(_file));
        if (CbfReader.Recognizes(lines.Preview))
        {
            return SolveCbf(lines, options);
        }

        LinearProblem problem = new SdpaProblemReader(lines).Read();
        (LinearSolution solution, SolveReport report) = Solve(problem, options, ReadStart(problem));
        Illustrate(LinearPictures.Of(solution));
        WriteOut(output => CsdpSolution.Write(solution, output));
        return Summary.Of(report with { Status = InSdpaTerms(report.Status) }, SolveTime)
            .Add("warmStart", report.WarmStarted);
    }

    // SDPA calls the problem in y the primal.
    private static SolveStatus InSdpaTerms(SolveStatus status) => status switch
    {
        SolveStatus.PrimalInfeasible => SolveStatus.DualInfeasible,
        SolveStatus.DualInfeasible => SolveStatus.PrimalInfeasible,
        _ => status,
    };

    private Summary SolveCbf(LineReader lines, LinearSdpOptions options)
    {
        CbfModel model = _start.Read(Parsed) is null
            ? new CbfReader(lines).Read()
            : throw new UsageException("--start applies to SDPA files only.");
        LinearProblem problem = model.ToProblem(lines);
        (LinearSolution solution, SolveReport report) = Solve(problem, options);
        Illustrate(LinearPictures.Of(solution));
        WriteOut(output => model.WriteSolution(solution, output));
        return Summary.Of(report, SolveTime).Add("warmStart", false);
    }

    private LinearSolution? ReadStart(LinearProblem problem)
    {
        using LineReader? lines = _start.Read(Parsed) is { } path ? Open(path, mayBeOverwritten: true) : null;
        return lines is null ? null : CsdpSolution.Read(lines, problem);
    }
}
