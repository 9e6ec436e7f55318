namespace NativeSdp.Benchmarks;

/// <summary>Averages over five problems under the paper's stopping rule, with its own figures in brackets.</summary>
internal static class ZhangTables
{
    public static void Run()
    {
        Table.Note("Table 1: n = 100, rank 10 and 5,666 entries, with a fixed β as in the paper.");
        Table.Begin("β", "iterations", "rank", "error");
        foreach ((double beta, int iterations, int rank, double error) in new[]
        {
            (0.01, 135, 19, 1.4e-2), (0.02, 83, 18, 5.6e-3), (0.05, 53, 13, 5.3e-3), (0.08, 63, 11, 7.0e-4),
            (0.1, 71, 10, 3.5e-4), (0.2, 106, 10, 1.2e-3), (0.5, 202, 11, 3.7e-3), (1, 351, 12, 8.2e-3),
        })
        {
            Averages ours = Solve(100, 10, 5666, beta);
            Table.Row(beta, $"{ours.Iterations:0} ({iterations})", $"{ours.Rank:0.#} ({rank})",
                $"{Table.Error(ours.Error)} ({Table.Error(error)})");
        }

        Table.Note("Table 2: with the β that adm chooses, and with the paper's 0.1.");
        Table.Begin("n, r", "entries", "iterations", "rank", "error", "iterations at 0.1", "error at 0.1");
        foreach ((int order, int rank, int count, int iterations, double error) in new[]
        {
            (200, 10, 15665, 95, 3.7e-4), (200, 20, 22800, 99, 3.5e-4), (500, 10, 49471, 158, 4.3e-4),
            (500, 20, 78400, 146, 3.8e-4), (500, 50, 142500, 152, 4.1e-4),
        })
        {
            (Averages ours, Averages plain) = (Solve(order, rank, count, null), Solve(order, rank, count, 0.1));
            Table.Row(
                $"{order}, {rank}", count,
                Checks.Mark($"{ours.Iterations:0} ({iterations})", ours.Iterations <= iterations),
                Checks.Mark(ours.Rank, ours.Rank == rank), $"{Checks.AtMost(ours.Error, 5e-4)} ({Table.Error(error)})",
                $"{plain.Iterations:0}", Table.Error(plain.Error));
        }
    }

    private static Averages Solve(int order, int rank, int count, double? beta)
    {
        List<Averages> runs = [];
        for (int seed = 1; seed <= 5; seed++)
        {
            var planted = new PlantedMatrix(order, rank, symmetric: false, seed);
            (CompletionModel model, SolveReport report) = MatrixCompletion.Solve(
                CompletionProblem.FromEntries(order, order, planted.Sample(count)),
                new() { Method = CompletionMethod.Adm, Tolerance = 1e-4, StopsOnChange = true, Beta = beta });
            runs.Add(new(report.Iterations, model.Rank,
                PlantedMatrix.Error(planted.Sample(order * order), (at, _) => model.Predict(at.Row, at.Column))));
        }

        return new(runs.Average(run => run.Iterations), runs.Average(run => run.Rank), runs.Average(run => run.Error));
    }

    private readonly record struct Averages(double Iterations, double Rank, double Error);
}
