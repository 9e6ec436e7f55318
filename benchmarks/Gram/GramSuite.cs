namespace NativeSdp.Benchmarks;

/// <summary>Sampled entries at scale, and the public distance files.</summary>
internal static class GramSuite
{
    private const int Rank = 10, EntriesForEachRow = 60;

    public static void Run()
    {
        Table.Note(
            $"A Gaussian matrix of rank {Rank} from {EntriesForEachRow} n entries, with set-up. "
            + $"The rank is not given.");
        Table.Begin("n", "threads", "rank", "error on unseen entries", "seconds", "peak MB");
        double small = Recover(10_000, 1), large = Recover(100_000, 1), shared = Recover(100_000, 2);
        Table.Note(
            $"Ten times the size takes {large / small:0.0} times as long. "
            + $"Two threads are {large / shared:0.00} times faster.");

        Table.Begin("distances", "points", "status", "rank", "largest misfit", "seconds");
        foreach (string path in Directory.GetFiles(Settings.Shared("data/distances")).Order().Where(Settings.Selects))
        {
            using var lines = new LineReader(path);
            GramProblem problem =
                MatrixReader.Read(lines, Layout.Auto, symmetric: true).ToGram(true, lines.Name, Shards.Whole);
            (_, SolveReport report, double misfit) = GramCompletion.Solve(problem);
            Table.Row(Path.GetFileName(path), problem.Order, report.Status, report.Rank, misfit,
                report.Elapsed.TotalSeconds);
        }
    }

    /// <summary>Runs nsdp itself, so that the peak memory is that of a whole process.</summary>
    private static double Recover(int order, int threads)
    {
        if (!Settings.Selects($"{order}"))
        {
            return double.NaN;
        }

        var planted = new PlantedMatrix(order, Rank, symmetric: true, seed: 1);
        string input = PlantedMatrix.Write("entries.csv", planted.Sample(EntriesForEachRow * order)),
            result = Programs.Scratch("factor.csv");
        Outcome ours = Programs.Nsdp("gram", input, "--threads", $"{threads}", "--out", result);
        double[][] rows =
            [.. File.ReadLines(result).Skip(1).Select(line => line.Split(',').Skip(1).Select(double.Parse).ToArray())];
        double error =
            PlantedMatrix.Error(planted.Sample(100_000), (at, _) => Vectors.Dot(rows[at.Row], rows[at.Column]));
        Table.Row(order, threads, ours["rank"], Checks.AtMost(error, 1e-6), ours["seconds"], ours.Megabytes);
        return ours["seconds"];
    }
}
