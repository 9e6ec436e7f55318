namespace NativeSdp.Benchmarks;

/// <summary>nsdp relax against the reference values, and the known integer optima.</summary>
internal static class RelaxationSuite
{
    public static void Run()
    {
        IEnumerable<string> names =
            [.. Settings.Reference("biqmac", "relaxation").Keys, .. Enumerable.Range(1, 9).Select(k => $"fap{k:00}")];
        Table.Begin("Problem", "Status", "Iterations", "Seconds", "Error of objective", "Bound", "Rounded", "Optimum");
        foreach (RelaxationFile file in names.Where(Settings.Selects).Select(name => new RelaxationFile(name)))
        {
            Outcome ours = Programs.Nsdp("relax", file.Kind, file.Path);
            double optimum = file.Kind == "biq" ? file.Reference("integer_optimum") : double.NaN;
            Table.Row(
                file.Name, Checks.Mark(ours.Status, ours.Status == "optimal"), ours["iterations"], ours["seconds"],
                Checks.AtMost(Checks.RelativeError(ours["objective"], file.Reference()), 1e-4),
                Checks.Mark($"{ours["bound"]:G7}", ours["bound"] <= ours["rounded"] && !(ours["bound"] > optimum)),
                $"{ours["rounded"]:G7}", optimum);
        }
    }
}
