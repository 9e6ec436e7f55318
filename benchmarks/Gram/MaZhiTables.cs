namespace NativeSdp.Benchmarks;

/// <summary>The paper's four tables, with its own figures in brackets.</summary>
internal static class MaZhiTables
{
    private const int Seeds = 3;

    public static void Run()
    {
        Table.Note("Table 1: iterations without continuation, by full decompositions.");
        Table.Begin("n, r", "p", "mfpc", "mfpc-bb", "afpc-bb");
        CompareSteps(100, 3, 1e-3, [527, 434, 50]);
        CompareSteps(200, 3, 1e-3, [797, 512, 59]);
        CompareSteps(500, 4, 5e-3, [632, 499, 66]);

        Table.Note("Table 2: afpc-bb with continuation and the rank cap, to 1e-3.");
        Table.Begin("n, r", "p", "iterations", "rank", "seconds");
        Continue(100, 10, 3, (76, 10, 1.48));
        Continue(500, 10, 3, (139, 27, 61.3));
        Continue(1000, 50, 4, (127, 59, 153));
        Continue(1500, 50, 5, (196, 77, 541));

        Table.Note(
            $"Table 3: exact certificates over dense bases, on {Seeds} seeds. "
            + $"The paper's time is for afpc-bb and Gauss-Newton.");
        Table.Begin("n, r", "p", "squares", "seconds", "verify seconds");
        foreach ((int order, int variables, double seconds) in new[] { (100, 3, 31.6), (200, 3, 413), (300, 3, 584),
            (400, 3, 1282), (500, 4, 7973) })
        {
            Certify($"3: {order}, 5", seed => new(order, 5, variables, 0, seed), 5, null, seconds, timesFit: false);
        }

        Table.Note(
            $"Table 4: the same over sparse bases. The fit to 1e-12 is also timed alone, in dsyevd calls of order n.");
        Table.Begin("n, r", "p", "squares", "seconds", "verify seconds", "fit in dsyevd");
        foreach ((int order, int rank, int degree, int constraints, double seconds) in new[]
        {
            (400, 10, 10, 10078, 24.6), (500, 20, 13, 24240, 44.8), (1000, 10, 13, 27101, 370),
            (1000, 50, 19, 95367, 656), (1500, 10, 15, 45599, 1000), (1500, 50, 20, 122742, 3840),
        })
        {
            Certify($"4: {order}, {rank}", seed => new(order, rank, 4, degree, seed), rank, constraints, seconds,
                timesFit: true);
        }
    }

    private static void CompareSteps(int order, int variables, double tolerance, int[] paper)
    {
        if (Settings.Selects($"1: {order}, 10"))
        {
            var instance = new PlantedSos(order, 10, variables, 0, 1);
            var options = new GramOptions { Tolerance = tolerance, Continuation = false, CapsRank = false };
            IEnumerable<string> cells = new[] { GramMethod.Mfpc, GramMethod.MfpcBb, GramMethod.AfpcBb }
                .Select(method => GramCompletion.Solve(instance.Problem, options with { Method = method }).Report)
                .Zip(paper, (report, count) =>
                    Checks.Mark($"{report.Iterations:N0} ({count})", report.Status == SolveStatus.Optimal));
            Table.Row([$"{order}, 10", instance.Constraints, .. cells]);
        }
    }

    private static void Continue(int order, int rank, int variables, (int Iterations, int Rank, double Seconds) paper)
    {
        if (Settings.Selects($"2: {order}, {rank}"))
        {
            var instance = new PlantedSos(order, rank, variables, 0, 1);
            SolveReport report =
                GramCompletion.Solve(instance.Problem, new() { Method = GramMethod.AfpcBb, Tolerance = 1e-3 }).Report;
            Table.Row(
                $"{order}, {rank}", instance.Constraints, $"{report.Iterations} ({paper.Iterations})",
                Checks.Mark(
                    $"{report.Rank} ({paper.Rank})", report.Status == SolveStatus.Optimal && report.Rank <= paper.Rank),
                $"{Table.Format(report.Elapsed.TotalSeconds)} ({paper.Seconds})");
        }
    }

    private static void Certify(string name, Func<int, PlantedSos> make, int rank, int? paperConstraints,
        double paperSeconds, bool timesFit)
    {
        if (!Settings.Selects(name))
        {
            return;
        }

        List<string> squares = [];
        (double solving, double verifying, double fitting, int constraints, int order) = (0, 0, 0, 0, 0);
        for (int seed = 1; seed <= Seeds; seed++)
        {
            PlantedSos instance = make(seed);
            SosResult result = SumOfSquares.Solve(instance.Polynomial, new() { Basis = instance.Basis });
            bool holds = false;
            verifying += Timing.Once(() => holds = SosSuite.Verifies(result.Certificate)) / Seeds;
            squares.Add(Checks.Mark(result.Report.Rank ?? 0, holds && result.Report.Rank <= rank));
            (solving, constraints, order) =
                (solving + (result.Report.Elapsed.TotalSeconds / Seeds), instance.Constraints, instance.Basis.Length);
            fitting = Math.Max(fitting, timesFit ? TimeFit(instance) : 0);
        }

        object[] cells =
        [
            name[3..], paperConstraints is null ? constraints : $"{constraints:N0} ({paperConstraints:N0})",
                string.Join(", ", squares),
            $"{Table.Format(solving)} ({paperSeconds:N0})", verifying,
        ];
        Table.Row(timesFit ? [.. cells, fitting / Timing.Dsyevd(order)] : cells);
    }

    private static double TimeFit(PlantedSos instance)
    {
        SolveReport report = default;
        double seconds =
            Timing.Once(() => report = GramCompletion.Solve(instance.Problem, new() { Tolerance = 1e-12 }).Report);
        Checks.Mark("", report.Status == SolveStatus.Optimal);
        return seconds;
    }
}
