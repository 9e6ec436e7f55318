namespace NativeSdp.Benchmarks;

/// <summary>
/// Tables 1 and 2 of Jiao, Huang and Chen, "A Novel Approach for Solving Semidefinite Programs", under the rule that
/// their runs stopped on: both infeasibilities at most 1e-6, within 20,000 iterations.
/// </summary>
internal static class JiaoTables
{
    private static readonly (string Name, int Algorithm1, int Sdpad)[] s_paper =
    [
        ("fap01", 622, 653), ("fap02", 1399, 1720), ("fap03", 914, 870), ("fap04", 852, 874), ("fap05", 1155, 1198),
        ("fap06", 653, 653), ("fap07", 648, 667), ("fap08", 725, 725), ("fap09", 438, 464), ("fap10", 2278, 2313),
        ("be100.1", 1464, 2012), ("be100.2", 1322, 1744), ("be120.3.1", 2214, 2447), ("be120.3.2", 1968, 2405),
        ("be120.8.1", 1618, 2006), ("be120.8.2", 3033, 3415), ("be150.3.1", 2030, 2557), ("be150.3.2", 2244, 3143),
        ("be150.8.1", 1694, 2255), ("be150.8.2", 1829, 2386), ("be200.3.1", 2031, 2840), ("be200.3.2", 2254, 3276),
        ("be200.8.1", 3068, 4154), ("be200.8.2", 1817, 2918), ("be250.1", 3638, 5336), ("be250.2", 3280, 5111),
        ("bqp50-1", 3334, 2800), ("bqp50-2", 4278, 6975), ("bqp100-1", 1558, 1917), ("bqp100-2", 2887, 3438),
        ("bqp250-1", 3135, 4943), ("bqp250-2", 3467, 5091), ("bqp500-1", 4676, 6931), ("bqp500-2", 5307, 10580),
        ("gka1a", 2240, 2635), ("gka2a", 1326, 2594), ("gka3a", 1098, 1328), ("gka4a", 1371, 2273),
        ("gka5a", 1268, 1392), ("gka6a", 927, 979), ("gka7a", 948, 1906), ("gka8a", 2521, 5804),
        ("gka9b", 1263, 1313), ("gka10b", 1775, 1810), ("gka6c", 4002, 5122), ("gka7c", 4478, 5314),
        ("gka9d", 1091, 1500), ("gka10d", 1423, 1798), ("gka4e", 3534, 4754), ("gka5e", 3153, 4157),
        ("gka4f", 5153, 7529), ("gka5f", 4660, 7023),
    ];

    public static void Run()
    {
        List<double> linearizedRatios = [], exactRatios = [];
        Table.Begin(
            "Problem", "linearized-adm", "Paper: Algorithm 1", "Gap", "Seconds",
            "adm", "Paper: SDPAD", "Gap", "Seconds");
        foreach ((string name, int algorithm1, int sdpad) in s_paper.Where(row => Settings.Selects(row.Name)))
        {
            LinearProblem problem = new RelaxationFile(name).Read().Problem;
            Table.Row(
            [
                name, .. Cells(problem, LinearMethod.LinearizedAdm, algorithm1, linearizedRatios),
                .. Cells(problem, LinearMethod.Adm, sdpad, exactRatios),
            ]);
        }

        Table.Note(
            $"Iterations over the paper's, geometric mean: {Timing.GeometricMean(linearizedRatios):F2} for " +
            $"linearized-adm, {Timing.GeometricMean(exactRatios):F2} for adm.");
    }

    private static object[] Cells(LinearProblem problem, LinearMethod method, int paper, List<double> ratios)
    {
        SolveReport report =
            LinearSdp.Solve(problem, new() { Method = method, IgnoresGap = true, MaxIterations = 20_000 }).Report;
        ratios.Add((double)report.Iterations / paper);
        return
        [
            Checks.Mark(report.Iterations, report.Status == SolveStatus.Optimal), paper, Table.Error(report.Gap),
            report.Elapsed.TotalSeconds,
        ];
    }
}
