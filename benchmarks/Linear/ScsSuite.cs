namespace NativeSdp.Benchmarks;

/// <summary>
/// Each program's own figure for set-up and solve; ours includes the bound, the rounding and the JIT.
/// </summary>
internal static class ScsSuite
{
    public static void Run()
    {
        string[] names = ["be100.1", "bqp100-1", "be200.3.1", "bqp250-1", "fap08", "fap09"];
        var speedUps = new List<double>();
        Table.Begin(
            "Problem", "n", "Iterations", "Seconds", "SCS iterations", "SCS seconds", "Speed-up", "Iteration / dsyevd");
        foreach (RelaxationFile file in names.Where(Settings.Selects).Select(name => new RelaxationFile(name)))
        {
            int order = file.Read().Problem.Blocks[0].Size;
            Outcome ours = Programs.Nsdp("relax", file.Kind, file.Path);
            double perIteration = ours["seconds"] / ours["iterations"] / Timing.Dsyevd(order);
            Outcome? scs = Settings.Scs is { } library ? Programs.Tool("run_scs.py", library, file.Path, "1e-6") : null;
            speedUps.Add((scs?["seconds"] ?? double.NaN) / ours["seconds"]);
            Table.Row(
                Checks.Mark(file.Name, ours.Status == "optimal"), order, ours["iterations"], ours["seconds"],
                scs?["iterations"], scs?["seconds"], speedUps[^1], perIteration);
        }

        Table.Note(Settings.Scs is null
            ? "SCS is left out: NSDP_SCS is not set."
            : $"Geometric mean of the speed-up: {Timing.GeometricMean(speedUps):F1}.");
    }
}
