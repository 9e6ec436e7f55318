using System.Text.RegularExpressions;

namespace NativeSdp.Benchmarks;

/// <summary>Whole processes on SDPLIB files, beside the peers. An independent program checks our solutions.</summary>
internal static class SdplibSuite
{
    private const double LeastCounted = 0.25, PeerLimit = 60;
    private const int LargestChecked = 2000;
    private static readonly double[] s_factors = [1, 1.3, 2, 4];

    public static void Run()
    {
        SdpPeer[] peers = [.. SdpPeer.All.Where(peer => peer.Exists)];
        Table.Begin(
        [
            "Problem", "Method", "Iterations", "Error", "Checked", "Seconds",
            .. peers.Select(peer => peer.Name), "Speed-up",
        ]);
        List<(string Name, double SpeedUp, double[] Times)> counted = [];
        foreach ((string name, double reference) in Files().Where(file => double.IsFinite(file.Value)))
        {
            Outcome ours = Timing.Fastest(() => Programs.Nsdp("solve", PathOf(name)), run => run.Seconds);
            bool isLoose = name.StartsWith("qap", StringComparison.Ordinal);
            (string[] cells, double[] times) =
                RunPeers(peers, name, value => Checks.RelativeError(value, reference) <= (isLoose ? 1e-4 : 1e-5));

            // Where no peer finishes, the limit stands for the best.
            double best = times.Append(PeerLimit).Min();
            bool counts = best >= LeastCounted && peers.Length > 0;
            Table.Row(
            [
                Checks.Mark(name, isLoose ? Worst(ours) <= 1e-5 : ours.Status == "optimal"),
                ours.Json["method"], ours["iterations"],
                Checks.AtMost(Checks.RelativeError(ours["objective"], reference), isLoose ? 1e-4 : 1e-5),
                Check(name, isLoose ? 1e-5 : 1e-6), ours.Seconds, .. cells, counts ? best / ours.Seconds : null,
            ]);
            counted.AddRange(counts ? [(name, best / ours.Seconds, [ours.Seconds, .. times])] : []);
        }

        if (counted.Count > 0)
        {
            (string slowest, double least, _) = counted.MinBy(file => file.SpeedUp);
            Table.Note(
                $"Over the {counted.Count} files where the best peer needs {LeastCounted} s, the geometric mean of "
                + $"the speed-up is {Timing.GeometricMean(counted.Select(file => file.SpeedUp)):F1}. "
                + $"The least is {least:F2}, on {slowest}.");
            Table.Begin(["Files within a factor of the fastest", .. s_factors.Select(factor => $"{factor}")]);
            foreach ((int index, string solver) in peers.Select(peer => peer.Name).Prepend("nsdp").Index())
            {
                Table.Row(
                [
                    solver,
                    .. s_factors.Select(
                        factor => (object)counted.Count(file => file.Times[index] <= factor * file.Times.Min())),
                ]);
            }
        }
    }

    /// <summary>The files that have no optimal value to compare: infeasible and ill-posed ones.</summary>
    public static void RunIllPosed()
    {
        Table.Begin("Problem", "Status", "Worst error", "CSDP's");
        foreach (string name in Files().Where(file => double.IsNaN(file.Value)).Select(file => file.Key))
        {
            string solution = Programs.Scratch("solution");
            Outcome ours = Programs.Nsdp("solve", PathOf(name), "--out", solution);
            string? expected = name[..4] switch
            {
                "infp" => "primal-infeasible",
                "infd" => "dual-infeasible",
                _ => null,
            };
            if (expected is not null)
            {
                Table.Row(name, Checks.Mark(ours.Status, ours.Status == expected), Table.Error(Worst(ours)), null);
                continue;
            }

            double error = WorstError(name, solution);
            File.Delete(Programs.Scratch("param.csdp"));
            double peer = Programs.Exists("csdp") && Programs.Run("csdp", [PathOf(name), solution]).ExitCode is not null
                ? WorstError(name, solution)
                : double.NaN;
            Table.Row(name, Checks.Mark(ours.Status, ours.Status != "optimal" || error <= 1e-6),
                Checks.Mark(Table.Error(error), !(error > 10 * peer)), Table.Error(peer));
        }
    }

    private static IEnumerable<KeyValuePair<string, double>> Files() =>
        Settings.Reference("sdplib", "value").Where(file => Settings.Selects(file.Key));

    private static string PathOf(string name) => Settings.Shared($"data/sdplib/{name}.dat-s");

    private static double Worst(Outcome run) =>
        ((double[])[run["primalResidual"], run["dualResidual"], run["gap"]]).Max();

    /// <summary>
    /// A peer is stopped once it is well behind the best so far. The time of one that fails is infinite.
    /// </summary>
    private static (string[] Cells, double[] Times) RunPeers(SdpPeer[] peers, string name, Func<double, bool> agrees)
    {
        (string[] cells, double[] times) = (new string[peers.Length], new double[peers.Length]);
        Array.Fill(times, double.PositiveInfinity);
        foreach ((int index, SdpPeer peer) in peers.Index())
        {
            double limit = Math.Clamp(Math.Ceiling(s_factors[^1] * times.Min()), 1, PeerLimit);
            PeerRun? run = peer.Name != "LoRADS" || Regex.IsMatch(name, "^(mcp|maxG)")
                ? Timing.Fastest(() => peer.Run(PathOf(name), limit), run => run.Seconds)
                : null;
            times[index] = run is { Converged: true } && agrees(run.Objective) ? run.Seconds : double.PositiveInfinity;
            cells[index] = run is null ? "-"
                : run.TimedOut ? $">{limit}"
                : double.IsFinite(times[index]) ? Table.Format(run.Seconds)
                : $"({Table.Format(run.Seconds)})";
        }

        return (cells, times);
    }

    private static string? Check(string name, double tolerance)
    {
        string solution = Programs.Scratch("solution");
        if (Formats.Sdpa.ReadProblem(PathOf(name)).Layout.LargestOrder > LargestChecked)
        {
            return null;
        }

        Programs.Nsdp("solve", PathOf(name), "--out", solution);
        bool accepted = Programs.Tool("sdpa_check.py", PathOf(name), solution, $"{tolerance}").ExitCode == 0;
        return Checks.Mark(accepted ? "yes" : "no", accepted);
    }

    private static double WorstError(string name, string solution) =>
        Programs.Tool("sdpa_check.py", PathOf(name), solution).Output.Split("errors:")[^1].Trim().Split(' ')
            .Max(error => Math.Abs(double.Parse(error, null)));
}
