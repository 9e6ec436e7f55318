using System.Text.RegularExpressions;

namespace NativeSdp.Benchmarks;

/// <summary>Whole processes on SDPLIB files. An independent program checks each solution that we write.</summary>
internal static class SdplibSuite
{
    public static void Run()
    {
        Table.Begin("Problem", "Status", "Iterations", "Error of objective", "Checked", "Seconds", "CSDP seconds");
        foreach ((string name, double reference) in Settings.Reference("sdplib", "value"))
        {
            if (!Regex.IsMatch(name, @"^(theta\d|mcp|inf)") || !Settings.Selects(name))
            {
                continue;
            }

            (string path, string solution) =
                (Settings.Shared($"data/sdplib/{name}.dat-s"), Programs.Scratch("solution"));
            Outcome ours = Programs.Nsdp("solve", path, "--out", solution);
            string expected =
                name[..4] switch { "infp" => "primal-infeasible", "infd" => "dual-infeasible", _ => "optimal" };
            bool solved = expected == "optimal",
                accepted = solved && Programs.Tool("sdpa_check.py", path, solution).ExitCode == 0;
            Table.Row(
                name, Checks.Mark(ours.Status, ours.Status == expected), ours["iterations"],
                solved ? Checks.AtMost(Checks.RelativeError(ours["objective"], reference), 1e-5) : null,
                solved ? Checks.Mark(accepted ? "yes" : "no", accepted) : null, ours.Seconds,
                Programs.Exists("csdp") ? Programs.Run("csdp", [path, solution]).Seconds : null);
        }
    }
}
