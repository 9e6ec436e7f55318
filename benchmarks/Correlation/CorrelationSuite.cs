namespace NativeSdp.Benchmarks;

/// <summary>Random and public matrices, repaired by the default method.</summary>
internal static class CorrelationSuite
{
    public static void Run()
    {
        Table.Note(
            "Unit diagonal, and entries uniform in [-1, 1]. The warm solve follows a change of up to 1e-3 in each "
            + "entry.");
        Table.Begin("n", "iterations", "seconds", "in dsyevd", "warm, in dsyevd", "nearPD seconds", "speed-up",
            "distance over nearPD's");
        foreach (int order in ((int[])[100, 500, 1000]).Where(order => Settings.Selects($"{order}")))
        {
            Race(order);
        }

        Table.Begin("matrix", "n", "status", "distance", "error", "seconds");
        foreach ((string name, double distance) in new[]
        {
            ("high02", 0.527790464), ("tec03", 0.0374166726), ("bhwi01", 0.150554221), ("mmb13", 30.332357),
            ("fing97", 0.0490780808), ("tyda99r1", 1.40455072), ("beyu11", 0.00959111846), ("usgs13", 0.0550510587),
            ("bccd16", double.NaN),
        }.Where(matrix => Settings.Selects(matrix.Item1)))
        {
            string path = Directory.GetFiles(Settings.Shared("data/correlation"), $"{name}.csv*").Single();
            using var lines = new LineReader(path);
            Outcome ours = Programs.Nsdp("nearest", path);
            Table.Row(
                name, SquareTable.Read(lines).Order, Checks.Mark(ours.Status, ours.Status == "optimal"),
                $"{ours["objective"]:G9}",
                double.IsNaN(distance) ? null : Checks.AtMost(Math.Abs((ours["objective"] / distance) - 1), 1e-6),
                ours["seconds"]);
        }
    }

    /// <summary>The matrix plus a symmetric one with a zero diagonal and entries uniform within the size.</summary>
    public static double[,] Perturb(double[,] matrix, double size, int seed)
    {
        var random = new SeededRandom((ulong)seed);
        double[,] result = (double[,])matrix.Clone();
        for (int i = 0; i < result.GetLength(0); i++)
        {
            for (int j = 0; j < i; j++)
            {
                result[j, i] = result[i, j] += size * ((2 * random.Next()) - 1);
            }
        }

        return result;
    }

    public static double[,] Identity(int order)
    {
        double[,] matrix = new double[order, order];
        for (int j = 0; j < order; j++)
        {
            matrix[j, j] = 1;
        }

        return matrix;
    }

    private static void Race(int order)
    {
        double[,] matrix = Perturb(Identity(order), 1, 1), moved = Perturb(matrix, 1e-3, 2),
            result = new double[order, order];
        SolveReport report = default;
        double seconds = Timing.Median(() => report = NearestCorrelation.Solve(matrix).Report),
            unit = Timing.Dsyevd(order);
        using var solver = new NearestCorrelationSolver(order);
        solver.Solve(matrix.Flatten(), result.Flatten());
        int turn = 0;
        double warm =
            Timing.Median(() => solver.SolveFromLast((turn++ % 2 == 0 ? moved : matrix).Flatten(), result.Flatten()));
        string path = Programs.Scratch("matrix.csv");
        AtomicFile.Write(path, stream => TextOutput.To(
            stream, output => new SquareTable([], new(order), "", false).Write(output, matrix.Flatten().ToArray())));
        (double theirSeconds, double theirs) = Programs.R("Correlation/near_pd.R", path);
        Table.Row(
            order, Checks.Mark(report.Iterations, report.Status == SolveStatus.Optimal), seconds, seconds / unit,
            warm / unit,
            theirSeconds, theirSeconds / seconds, $"{report.Objective / theirs:0.0000000}");
    }
}
