namespace NativeSdp.Benchmarks;

/// <summary>Planted matrices of rank 10 and the Jester ratings. Times include the set-up, and not the files.</summary>
internal static class CompletionSuite
{
    private const double JesterObjective = 2_812_052;

    public static void Run()
    {
        Table.Begin("problem", "our figure", "seconds", "softImpute's figure", "its seconds", "speed-up");
        if (Settings.Selects("5000"))
        {
            RaceOnPlanted();
        }

        if (Settings.Selects("jester"))
        {
            RaceOnJester();
        }

        Table.Note("Rank 10 from 120 n entries, by nsdp.");
        Table.Begin("n", "threads", "status", "error on unseen entries", "seconds", "peak MB");
        double small = Recover(10_000, 1), large = Recover(100_000, 1), shared = Recover(100_000, 2);
        Table.Note(
            $"Ten times the size takes {large / small:0.0} times as long. "
            + $"Two threads are {large / shared:0.00} times faster.");
    }

    private static void RaceOnPlanted()
    {
        var planted = new PlantedMatrix(5000, 10, symmetric: false, seed: 1);
        (MatrixEntry[] given, MatrixEntry[] unseen, CompletionModel? model) =
            (planted.Sample(600_000), planted.Sample(100_000), null);
        double seconds = Timing.Median(() => model =
            MatrixCompletion.Solve(CompletionProblem.FromEntries(5000, 5000, given), new() { Tolerance = 1e-4 }).Model);
        double error = PlantedMatrix.Error(unseen, (at, _) => model!.Predict(at.Row, at.Column));

        // softImpute is told the rank, and gets about the largest λ whose bias still lets it reach the target.
        (double theirSeconds, double theirs) =
            SoftImpute(given, PlantedMatrix.Write("unseen.csv", unseen), 0.25, 10, 3e-3);
        Table.Row("5,000 x 5,000: error", Checks.AtMost(error, 1e-4), seconds, Table.Error(theirs), theirSeconds,
            theirSeconds / seconds);
    }

    private static void RaceOnJester()
    {
        using var lines = new LineReader(Settings.Shared("data/ratings/jester5k.csv.gz"));
        MatrixData data = MatrixReader.Read(lines, Layout.Auto, symmetric: false);
        MatrixEntry[] all = data.Entries.ToArray(), held = [.. all.Where((_, k) => k % 5 == 4)],
            given = [.. all.Where((_, k) => k % 5 != 4)];
        double mean = given.Average(at => at.Value);
        MatrixEntry[] centred = Array.ConvertAll(given, at => at with { Value = at.Value - mean });
        CompletionProblem Problem(MatrixEntry[] entries) =>
            CompletionProblem.FromEntries(data.Rows.Count, data.Columns.Count, entries);
        SolveReport Solve(int? iterations) =>
            MatrixCompletion.Solve(Problem(centred), new() { Lambda = 200, MaxIterations = iterations }).Report;
        int enough = Enumerable.Range(1, 100)
            .FirstOrDefault(iterations => Solve(iterations).Objective <= JesterObjective, 100);
        (double seconds, double objective) = (Timing.Median(() => Solve(enough)), Solve(enough).Objective);
        (double theirSeconds, double theirs) = SoftImpute(centred, "objective", 200, 60, JesterObjective);
        Table.Row("Jester: objective", Checks.Mark($"{objective:N0}", objective <= JesterObjective), seconds, theirs,
            theirSeconds, theirSeconds / seconds);
        Table.Row("Jester: optimum", Solve(null).Objective, Timing.Median(() => Solve(null)), null, null, null);

        (CompletionModel model, SolveReport report) = MatrixCompletion.SolveWithValidation(Problem(given));
        double error = Math.Sqrt(held.Average(at => Math.Pow(model.Predict(at.Row, at.Column) - at.Value, 2)));
        Table.Row("Jester, λ by validation: held-out RMSE", Checks.Mark($"{error:0.000}", error <= 4.06),
            report.Elapsed.TotalSeconds, null, null, null);
    }

    private static (double Seconds, double Figure) SoftImpute(
        MatrixEntry[] given, string test, double lambda, int rank, double target) =>
        Programs.R("Completion/soft_impute.R", PlantedMatrix.Write("given.csv", given), test, $"{lambda}", $"{rank}",
            $"{target}");

    private static double Recover(int order, int threads)
    {
        if (!Settings.Selects($"{order}"))
        {
            return double.NaN;
        }

        var planted = new PlantedMatrix(order, 10, symmetric: false, seed: 1);
        (string input, MatrixEntry[] unseen, string result) = (PlantedMatrix.Write(
            "given.csv", planted.Sample(120 * order)), planted.Sample(100_000), Programs.Scratch("predicted.csv"));
        Outcome ours = Programs.Nsdp("complete", input, "--threads", $"{threads}", "--predict",
            PlantedMatrix.Write("unseen.csv", unseen), "--out", result);
        double[] predicted = [.. File.ReadLines(result).Skip(1).Select(line => double.Parse(line.Split(',')[2], null))];
        Table.Row(order, threads, ours.Status, Checks.AtMost(PlantedMatrix.Error(unseen, (_, k) => predicted[k]), 1e-4),
            ours["seconds"], ours.Megabytes);
        return ours["seconds"];
    }
}
