namespace NativeSdp.Cli;

/// <summary>Progress on standard error: one redrawn line on a terminal, and a line now and then elsewhere.</summary>
internal sealed class ProgressDisplay(Terminal terminal) : IProgress<SolveProgress>
{
    private const string ClearLine = "\r\e[K";
    private readonly TimeSpan _interval = TimeSpan.FromSeconds(terminal.IsLive ? 0.1 : 5);
    private TimeSpan _shownAt;

    public void Report(SolveProgress value)
    {
        if ((value.Elapsed - _shownAt).Duration() < _interval)
        {
            return;
        }

        _shownAt = value.Elapsed;
        string line =
            $"{value.Elapsed.TotalSeconds,5:F1} s {value.Iteration,6} it{Figure("obj", value.Objective, "G8")}"
            + Figure("primal", value.PrimalResidual) + Figure("dual", value.DualResidual) + Figure("gap", value.Gap);
        terminal.Error.Write(terminal.IsLive ? ClearLine + line : line + "\n");
    }

    public void Clear() => terminal.Error.Write(terminal.IsLive && _shownAt > TimeSpan.Zero ? ClearLine : "");

    private static string Figure(string name, double value, string format = "0e0") =>
        double.IsNaN(value) ? ""
            : $"  {name} {value.ToString(format, System.Globalization.CultureInfo.InvariantCulture)}";
}
