namespace NativeSdp.Benchmarks;

/// <summary>
/// The nearest correlation matrix as a convex quadratic problem, by the two alternating direction methods.
/// </summary>
internal static class SurveyTable
{
    private static readonly double[] s_sizes = [1e-3, 1e-2, 1e-1];

    public static void Run()
    {
        Table.Note(
            "Table 1 of Sun's survey names neither its matrices nor its starts. "
            + "Here C is the correlation matrix of 2n Gaussian samples, "
            + "E is uniform in [-1, 1], and the starts are a) C + εE, b) the identity, c) random. Iterations to 1e-4: "
            + "modified-adm / prediction-correction (the paper).");
        Table.Begin("n, start", "ε = 1e-3", "1e-2", "1e-1");
        Compare(100, [7, 14, 24, 20, 21, 28, 21, 20, 24]);
        Compare(500, [10, 14, 23, 20, 21, 27, 23, 23, 25]);
        Compare(1000, [10, 15, 24, 20, 22, 29, 23, 23, 26]);
        Compare(2000, [11, 14, 25, 20, 23, 31, 24, 24, 27]);
    }

    /// <summary>
    /// A matrix of rank 10 with noise, moved to the nearest one with a given trace and bounded entries.
    /// </summary>
    public static void RunInexact()
    {
        const int Order = 1000;
        double[,] given = CorrelationSuite.Perturb(Correlations(Order, 10), 0.3, 1);
        ConvexProblem problem = ConvexProblem.NearestCovariance(
            given, ConvexSet.HalfSpace([.. Enumerable.Range(0, Order).Select(row => new MatrixEntry(row, row, 1))],
            0.7 * Order), ConvexSet.Box(-1, 1));
        SolveReport inexact = ConvexSdp.Solve(problem).Report,
            exact = ConvexSdp.Solve(problem, new() { ProjectsExactly = true }).Report;
        Table.Begin("projection, n = 1,000", "iterations", "rank", "objective", "seconds");
        foreach ((string name, SolveReport report) in new[] { ("inexact", inexact), ("exact", exact) })
        {
            Table.Row(name, Checks.Mark(report.Iterations, report.Status == SolveStatus.Optimal), report.Rank,
                $"{report.Objective:G8}", report.Elapsed.TotalSeconds);
        }

        Table.Note($"The inexact variant is {exact.Elapsed / inexact.Elapsed:0.0} times faster.");
    }

    private static double[,] Correlations(int order, int samples)
    {
        MatrixView rows = new AlignedArray((long)samples * order).AsMatrix(samples, order);
        new SeededRandom(1).FillGaussian(rows.Data);
        for (int j = 0; j < order; j++)
        {
            Vectors.Scale(1 / Vectors.Norm(rows.Column(j)), rows.Column(j));
        }

        double[,] matrix = new double[order, order];
        Blas.Multiply(rows, rows, new(matrix.Flatten(), order, order), transposeA: true);
        return matrix;
    }

    private static void Compare(int order, int[] paper)
    {
        if (!Settings.Selects($"{order}"))
        {
            return;
        }

        double[,] correlations = Correlations(order, 2 * order), result = new double[order, order];
        var diagonal =
            ConvexSet.Affine([.. Enumerable.Range(0, order).Select(row => new MatrixEntry[] { new(row, row, 1) })],
            [.. Enumerable.Repeat(1.0, order)]);
        for (int start = 0; start < 3; start++)
        {
            List<string> cells = [$"{order}, {"abc"[start]}"];
            foreach ((int column, double size) in s_sizes.Index())
            {
                double[,] given = CorrelationSuite.Perturb(correlations, size, 2);
                double[,] first = start == 0
                    ? given
                    : CorrelationSuite.Perturb(CorrelationSuite.Identity(order), start - 1, 3);
                string Count(ConvexMethod method)
                {
                    using var solver = new ConvexSdpSolver(
                        ConvexProblem.NearestCovariance(given, diagonal), new() { Method = method, Tolerance = 1e-4 });
                    SolveReport report = solver.Solve(first.Flatten(), result.Flatten());
                    return Checks.Mark(report.Iterations, report.Status == SolveStatus.Optimal);
                }

                // It takes two decompositions an iteration, and four times the iterations.
                string corrected = order <= 1000 ? Count(ConvexMethod.PredictionCorrection) : "-";
                cells.Add($"{Count(ConvexMethod.ModifiedAdm)} / {corrected} ({paper[(3 * start) + column]})");
            }

            Table.Row([.. cells]);
        }
    }
}
