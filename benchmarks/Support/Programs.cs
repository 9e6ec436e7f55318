using System.Diagnostics;
using System.Text.Json.Nodes;

namespace NativeSdp.Benchmarks;

/// <summary>
/// What a process printed and returned, its whole time and its peak memory. No code means a time-out.
/// </summary>
internal sealed record Outcome(string Output, int? ExitCode, double Seconds, double Megabytes)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    public string Status => (string)Json["status"]!;

    public double this[string key] => (double?)Json[key] ?? double.NaN;
}

/// <summary>Runs nsdp and the peers on one thread, with the same OpenBLAS kernel.</summary>
internal static class Programs
{
    public static bool Exists(string name) =>
        Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, name)));

    public static Outcome Nsdp(params string[] arguments) =>
        Run(Path.Combine(Settings.Root, "artifacts", "nsdp", "nsdp"), [.. arguments, "--json", "--quiet"]);

    public static Outcome Tool(string script, params string[] arguments) =>
        Run("/usr/bin/python3", ["-B", Settings.Shared($"tools/{script}"), .. arguments]);

    /// <summary>The seconds and the figure that one of the R scripts prints; NaN without R or its package.</summary>
    public static (double Seconds, double Figure) R(string script, params string[] arguments) =>
        Exists("Rscript")
            && Run("Rscript", [Path.Combine(Settings.Root, "benchmarks", script), .. arguments]) is { ExitCode: 0 } run
        && run.Output.Split(' ') is [string seconds, string figure]
            ? (double.Parse(seconds, null), double.Parse(figure, null))
            : (double.NaN, double.NaN);

    public static Outcome Run(string program, string[] arguments, double timeLimit = 3600)
    {
        // Some peers write a log where they are started.
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            WorkingDirectory = Path.GetDirectoryName(Scratch("log")),
            Environment =
            {
                ["OPENBLAS_CORETYPE"] = NativeBackend.Kernel, ["OPENBLAS_NUM_THREADS"] = "1", ["OMP_NUM_THREADS"] = "1",
            },
        };
        long started = Stopwatch.GetTimestamp();
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        (bool finished, long peak) = (false, 0);
        while (!(finished = process.WaitForExit(100)) && Stopwatch.GetElapsedTime(started).TotalSeconds < timeLimit)
        {
            peak = Math.Max(peak, PeakBytes(process));
        }

        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        process.Kill(entireProcessTree: true);
        return new(output.Result, finished ? process.ExitCode : null, seconds, peak / 1e6);
    }

    /// <summary>A path for a file that only this run needs.</summary>
    public static string Scratch(string name) =>
        Path.Combine(Directory.CreateDirectory(Path.Combine(Settings.Root, "artifacts", "bench")).FullName, name);

    /// <summary>The system keeps the peak only while the process lives.</summary>
    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
