namespace NativeSdp.Benchmarks;

/// <summary>
/// nsdp relax against the reference values and the known integer optima, beside SCS. Each time is the program's own
/// figure for set-up and solve; ours includes the bound and the rounding.
/// </summary>
internal static class RelaxationSuite
{
    private const double ScsLimit = 120;

    public static void Run()
    {
        IEnumerable<string> names =
            [.. Settings.Reference("biqmac", "relaxation").Keys, .. Enumerable.Range(1, 9).Select(k => $"fap{k:00}")];
        var speedUps = new List<double>();
        Table.Begin("Problem", "Iterations", "Seconds", "Error", "Bound", "Rounded", "Optimum", "SCS iterations",
            "SCS seconds", "Speed-up", "Iteration / dsyevd");
        foreach (RelaxationFile file in names.Where(Settings.Selects).Select(name => new RelaxationFile(name)))
        {
            Outcome ours = Programs.Nsdp("relax", file.Kind, file.Path);
            double optimum = file.Kind == "biq" ? file.Reference("integer_optimum") : double.NaN;
            Outcome? scs = Settings.Scs is { } library
                ? Programs.Tool("run_scs.py", library, file.Path, "1e-6", $"{ScsLimit}")
                : null;
            speedUps.Add((scs?["seconds"] ?? double.NaN) / ours["seconds"]);
            Table.Row(
                Checks.Mark(file.Name, ours.Status == "optimal"), ours["iterations"], ours["seconds"],
                Checks.AtMost(Checks.RelativeError(ours["objective"], file.Reference()), 1e-4),
                Checks.Mark($"{ours["bound"]:G7}", ours["bound"] <= ours["rounded"] && !(ours["bound"] > optimum)),
                $"{ours["rounded"]:G7}", optimum, scs?["iterations"],
                scs?["seconds"] >= ScsLimit ? $">{ScsLimit}" : scs?["seconds"], speedUps[^1],
                ours["seconds"] / ours["iterations"] / Timing.Dsyevd(file.Read().Problem.Blocks[0].Size));
        }

        Table.Note(Settings.Scs is null
            ? "SCS is left out: NSDP_SCS is not set."
            : "Geometric mean of the speed-up, with a run that SCS did not finish counted at its limit: "
                + $"{Timing.GeometricMean(speedUps):F1}.");
    }

    /// <summary>fap25, of order 2,118, as far as it gets.</summary>
    public static void RunLarge()
    {
        const int Order = 2118, Seconds = 600;
        Outcome ours =
            Programs.Nsdp("relax", "fap", Settings.Shared("data/fap/fap25.dat.gz"), "--time-limit", $"{Seconds}");
        Table.Begin("Status", "Iterations", "Seconds", "Objective", "Primal", "Dual", "Gap", "Iteration / dsyevd");
        Table.Row(
            ours.Status, ours["iterations"], ours["seconds"], $"{ours["objective"]:G7}",
            Table.Error(ours["primalResidual"]), Table.Error(ours["dualResidual"]), Table.Error(ours["gap"]),
            ours["seconds"] / ours["iterations"] / Timing.Dsyevd(Order));
    }
}
