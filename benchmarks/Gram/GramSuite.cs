namespace NativeSdp.Benchmarks;

/// <summary>Sampled entries at scale, and the public distance files.</summary>
internal static class GramSuite
{
    private const int Rank = 10, EntriesForEachRow = 60;

    public static void Run()
    {
        Table.Note(
            $"A Gaussian matrix of rank {Rank} from {EntriesForEachRow} n entries, with set-up. The rank is not given.");
        Table.Begin("n", "threads", "rank", "error on unseen entries", "seconds", "peak MB");
        double small = Recover(10_000, 1), large = Recover(100_000, 1), shared = Recover(100_000, 2);
        Table.Note(
            $"Ten times the size takes {large / small:0.0} times as long. Two threads are {large / shared:0.00} times faster.");

        Table.Begin("distances", "points", "status", "rank", "largest misfit", "seconds");
        foreach (string path in Directory.GetFiles(Settings.Shared("data/distances")).Order().Where(Settings.Selects))
        {
            using var lines = new LineReader(path);
            GramProblem problem =
                GramFile.ToProblem(MatrixReader.Read(lines, Layout.Auto, symmetric: true), true, lines);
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

        var random = new SeededRandom(1);
        double[] factor = new double[order * Rank];
        random.FillGaussian(factor);
        double Entry(int row, int column) =>
            Vectors.Dot(factor.AsSpan(row * Rank, Rank), factor.AsSpan(column * Rank, Rank));
        (string input, string result) = (Programs.Scratch("entries.csv"), Programs.Scratch("factor.csv"));
        AtomicFile.Write(input, stream => TextOutput.To(stream, output =>
        {
            for (int k = 0; k < EntriesForEachRow * order; k++)
            {
                (int row, int column) = (random.Next(order), random.Next(order));
                output.Write(row, ',').Write(column, ',').Write(Entry(row, column), '\n');
            }
        }));

        Outcome ours = Programs.Nsdp("gram", input, "--threads", $"{threads}", "--out", result);
        double[][] rows =
            [.. File.ReadLines(result).Skip(1).Select(line => line.Split(',').Skip(1).Select(double.Parse).ToArray())];
        (int Row, int Column)[] unseen =
            [.. Enumerable.Range(0, 100_000).Select(_ => (random.Next(order), random.Next(order)))];
        double error = Vectors.Norm(
            [.. unseen.Select(at => Vectors.Dot(rows[at.Row], rows[at.Column]) - Entry(at.Row, at.Column))])
            / Vectors.Norm([.. unseen.Select(at => Entry(at.Row, at.Column))]);
        Table.Row(order, threads, ours["rank"], Checks.AtMost(error, 1e-6), ours["seconds"], ours.Megabytes);
        return ours["seconds"];
    }
}
