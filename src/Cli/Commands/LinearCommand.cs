namespace NativeSdp.Cli;

/// <summary>A command that solves a linear semidefinite program.</summary>
internal abstract class LinearCommand : SolvingCommand
{
    private readonly ChoiceFlag<LinearMethod> _method = new("--method", "The method");
    private readonly ChoiceFlag<StepRule> _stepRule = new("--step-rule", "The step of linearized-adm");
    private readonly FileFlag _factor = new("--factor", "Write the solution with X as a factor, which --start reads.");

    protected LinearCommand(string name, string description, string whatOutWrites, Terminal terminal)
        : base(name, description, whatOutWrites, terminal) => AddAll(_method, _stepRule, _factor);

    /// <summary>Also checks the flags, before a long read.</summary>
    protected LinearSdpOptions ReadOptions(string input)
    {
        string? factor = _factor.Read(Parsed);
        CheckOutput(factor);
        RefuseReplacing(input, "--factor", factor);
        RefuseReplacing(OutPath, "--factor", factor);
        return WithCommon(new LinearSdpOptions { Method = _method.Read(Parsed), StepRule = _stepRule.Read(Parsed) });
    }

    /// <summary>Solves, into the start if there is one, and writes the factor.</summary>
    protected LinearResult Solve(LinearProblem problem, LinearSdpOptions options, LinearSolution? start = null)
    {
        string? factor = _factor.Read(Parsed);
        if (!problem.HasFactor && (factor is not null || options.Method == LinearMethod.LowRank))
        {
            throw new UsageException(factor is null ? LowRank.Demand
                : "--factor needs a problem with matrix and nonnegative blocks only, and no bounds on entries.");
        }

        LinearResult result = Solve<LinearResult>(cancellation =>
        {
            using var solver = new LinearSdpSolver(problem, options, isReused: false);
            LinearSolution solution = start ?? new(problem);
            return new(solution, start is null ? solver.Solve(solution, cancellation)
                : solver.Solve(start, start, cancellation));
        });
        if (factor is not null)
        {
            Sdpa.WriteFactor(result.Solution, factor);
        }

        return result;
    }
}
