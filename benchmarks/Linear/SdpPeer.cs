using System.Globalization;
using System.Text.RegularExpressions;

namespace NativeSdp.Benchmarks;

/// <summary>How a peer ended on a file. The objective is in the file's own sense.</summary>
internal sealed record PeerRun(double Seconds, bool TimedOut, bool Converged, double Objective);

/// <summary>
/// A solver of SDPA files, asked for 1e-6 and for no solution file. Its own word on convergence is taken.
/// </summary>
internal sealed record SdpPeer(string Name, bool Exists, Func<string, double, PeerRun> Run)
{
    public static SdpPeer[] All { get; } =
    [
        new("DSDP", Programs.Exists("dsdp5"), Dsdp), new("CSDP", Programs.Exists("csdp"), Csdp),
        new("SDPA", Programs.Exists("sdpa"), Sdpa), new("SCS", Settings.Scs is not null, Scs),
        new("LoRADS", Settings.Lorads is not null, (path, limit) => Lorads(path, limit, "1e-6")),
    ];

    public static PeerRun Lorads(string path, double limit, string tolerance)
    {
        Outcome run = Programs.Run(Settings.Lorads!, [path, "--phase2Tol", tolerance], limit);
        return Read(run, run.Output.Contains("Official terminate"), -Figure(run, @"1\.Primal Objective: +:"));
    }

    private static PeerRun Dsdp(string path, double limit)
    {
        Outcome run = Programs.Run("dsdp5", [path, "-gaptol", "1e-6"], limit);
        (double primal, double dual) = (-Figure(run, "P Objective +:"), -Figure(run, "DSDP Solution:"));
        return Read(run, run.Output.Contains("DSDP Converged") || Residuals.RelativeGap(primal, dual) <= 1e-6, dual);
    }

    private static PeerRun Csdp(string path, double limit)
    {
        File.WriteAllText(Programs.Scratch("param.csdp"), "axtol=1e-6\natytol=1e-6\nobjtol=1e-6\n");
        Outcome run = Programs.Run("csdp", [path], limit);
        return Read(run, run.ExitCode == 0, Figure(run, "Primal objective value:"));
    }

    private static PeerRun Sdpa(string path, double limit)
    {
        // Its defaults, but for the two tolerances and the printing.
        string[] settings =
        [
            "100", "1e-6", "1e2", "2", "-1e5", "1e5", "0.1", "0.2", "0.9", "1e-6",
            "NOPRINT", "NOPRINT", "NOPRINT", "%+10.16e",
        ];
        File.WriteAllLines(Programs.Scratch("param.sdpa"), settings.Select(value => value + " -"));
        Outcome run =
            Programs.Run("sdpa", ["-ds", path, "-o", "sdpa.log", "-p", "param.sdpa", "-numThreads", "1"], limit);
        (double primal, double dual) = (Figure(run, "objValPrimal ="), Figure(run, "objValDual +="));
        bool converged = run.Output.Contains("pdOPT")
            || (run.Output.Contains("pdFEAS") && Residuals.RelativeGap(primal, dual) <= 1e-6);
        return Read(run, converged, primal);
    }

    /// <summary>The time is its own figure, since it has no reader.</summary>
    private static PeerRun Scs(string path, double limit)
    {
        const double Reading = 5;
        string[] arguments = ["-B", Settings.Shared("tools/run_scs.py"), Settings.Scs!, path, "1e-6", $"{limit}"];
        Outcome run = Programs.Run("/usr/bin/python3", arguments, limit + Reading);
        return run.ExitCode != 0 || run["seconds"] >= limit
            ? new(limit, run.ExitCode is null or 0, false, double.NaN)
            : new(run["seconds"], false, run.Status == "solved", run["objective"]);
    }

    private static PeerRun Read(Outcome run, bool converged, double objective) =>
        new(run.Seconds, run.ExitCode is null, converged && run.ExitCode is not null, objective);

    private static double Figure(Outcome run, string label)
    {
        string text = Regex.Match(run.Output, label + @"\s*(\S+)").Groups[1].Value;
        return double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }
}
