namespace NativeSdp.Benchmarks;

/// <summary>Table 2 of Sun's survey: the smoothing Newton method on random second-order cone programs.</summary>
internal static class SmoothingTable
{
    private const int ConeSize = 5, Problems = 10;

    public static void Run()
    {
        Table.Note("Cones of size 5, a Gaussian A, strictly feasible on both sides, and a random start. Means of ten.");
        Table.Begin("N", "iterations", "paper", "seconds", "interior-point iterations", "SDPT3 in the paper",
            "largest difference");
        (double, double)[] paper =
            [(8.9, 10.1), (9, 10), (9.2, 11), (9, 10), (8.9, 11), (9.1, 10), (8.9, 11), (8.8, 11)];
        foreach ((int row, (double smoothing, double sdpt3)) in paper.Index())
        {
            int size = 100 * (row + 1);
            if (Settings.Selects($"{size}"))
            {
                (SolveReport Newton, SolveReport Interior)[] runs =
                    [.. Enumerable.Range(0, Problems).Select(seed => Solve(size, seed))];
                double iterations = runs.Average(run => run.Newton.Iterations);
                Table.Row(
                    size,
                    Checks.Mark(
                        iterations, iterations <= 11 && runs.All(run => run.Newton.Status == SolveStatus.Optimal)),
                    smoothing, runs.Average(run => run.Newton.Elapsed.TotalSeconds),
                    runs.Average(run => run.Interior.Iterations), sdpt3,
                    Checks.AtMost(
                        runs.Max(run => Checks.RelativeError(run.Newton.Objective, run.Interior.Objective)), 1e-5));
            }
        }
    }

    private static (SolveReport Newton, SolveReport Interior) Solve(int size, int seed)
    {
        var random = new SeededRandom((ulong)(size + seed));
        Entry[] Gaussian() =>
            [.. Enumerable.Range(0, size).Select(k => new Entry(k / ConeSize, k % ConeSize, random.NextGaussian()))];
        Entry[] Inside() =>
            [.. Gaussian().Chunk(ConeSize).SelectMany(cone => cone[1..]
                .Prepend(cone[0] with { Value = random.Next() + Math.Sqrt(cone[1..].Sum(e => e.Value * e.Value)) }))];

        var problem = new LinearProblem([.. Enumerable.Repeat(Cone.SecondOrder(ConeSize), size / ConeSize)]);
        problem.SetObjective(Inside());
        Entry[] feasible = Inside();
        for (int row = 0; row < size / 2; row++)
        {
            Entry[] entries = Gaussian();
            problem.AddConstraint(entries, Relation.Equal, entries.Zip(feasible, (a, x) => a.Value * x.Value).Sum());
        }

        var solution = new LinearSolution(problem);
        Array.ForEach(Gaussian(), entry => solution.X.Set(entry.Block, entry.Row, entry.Row, entry.Value));
        random.FillGaussian(solution.Y);
        using var solver = new LinearSdpSolver(problem, new() { Method = LinearMethod.SmoothingNewton });
        return (solver.Solve(solution, solution),
            LinearSdp.Solve(problem, new() { Method = LinearMethod.InteriorPoint }).Report);
    }
}
