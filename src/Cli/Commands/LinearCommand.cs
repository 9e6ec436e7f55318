namespace NativeSdp.Cli;

/// <summary>A command that solves a linear semidefinite program.</summary>
internal abstract class LinearCommand : SolvingCommand
{
    private readonly ChoiceFlag<LinearMethod> _method = new("--method", "The method");
    private readonly ChoiceFlag<StepRule> _stepRule = new("--step-rule", "The step of linearized-adm");

    protected LinearCommand(string name, string description, string whatOutWrites, Terminal terminal)
        : base(name, description, whatOutWrites, terminal) => AddAll(_method, _stepRule);

    protected LinearSdpOptions ReadOptions() =>
        WithCommon(new LinearSdpOptions { Method = _method.Read(Parsed), StepRule = _stepRule.Read(Parsed) });
}
