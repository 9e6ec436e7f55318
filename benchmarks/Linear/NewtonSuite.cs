using System.Text.RegularExpressions;

namespace NativeSdp.Benchmarks;

/// <summary>High accuracy with and without the hand-over to Newton's method.</summary>
internal static class NewtonSuite
{
    public static void Run()
    {
        Table.Begin("Problem", "newton-cg", "Iterations", "Seconds", "adm", "Iterations", "Seconds");
        foreach (string name in Settings.Reference("sdplib", "value").Keys
            .Where(name => Regex.IsMatch(name, @"^(theta\d|mcp[12])") && Settings.Selects(name)))
        {
            LinearProblem problem = Sdpa.ReadProblem(Settings.Shared($"data/sdplib/{name}.dat-s"));
            var options = new LinearSdpOptions { Tolerance = 1e-8, TimeLimit = TimeSpan.FromSeconds(30) };
            SolveReport newton = LinearSdp.Solve(problem, options with { Method = LinearMethod.NewtonCg }).Report;
            SolveReport adm = LinearSdp.Solve(problem, options with { Method = LinearMethod.Adm }).Report;
            Table.Row(
                name, Checks.Mark(newton.Status, newton.Status == SolveStatus.Optimal), newton.Iterations,
                newton.Elapsed.TotalSeconds, adm.Status, adm.Iterations, adm.Elapsed.TotalSeconds);
        }
    }
}
