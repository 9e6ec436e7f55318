namespace NativeSdp.Tests;

/// <summary>Each kind of solver on a seeded problem, behind one face.</summary>
internal sealed record EverySolver(IDisposable Solver, Func<CancellationToken, SolveReport> Solve) : IDisposable
{
    /// <summary>The nonlinear solver's method follows the derivatives that it is given.</summary>
    private enum Derivatives
    {
        Second,
        First,
    }

    public static IEnumerable<string> Kinds =>
        ["linear", "correlation", "convex", "gram", "completion", "nonlinear", "complementarity"];

    public static IEnumerable<object[]> Methods =>
        from kind in Kinds
        from method in Enum.GetNames(kind switch
        {
            "linear" => typeof(LinearMethod),
            "correlation" => typeof(CorrelationMethod),
            "convex" => typeof(ConvexMethod),
            "gram" => typeof(GramMethod),
            "nonlinear" => typeof(Derivatives),
            "complementarity" => typeof(Smoothing),
            _ => typeof(CompletionMethod),
        })
        where method != nameof(ConvexMethod.OriginalAdm) // It needs the caller's own subproblem solver.
        select new object[] { kind, method };

    public SolveStatus Solved => Solver is NonlinearSdpSolver ? SolveStatus.LocallyOptimal : SolveStatus.Optimal;

    /// <summary>Makes the problem once, and a solver for it at each call.</summary>
    public static Func<EverySolver> Factory(string kind, int order, SolverOptions common, string method = "0")
    {
        T Options<T>(T own)
            where T : SolverOptions => (T)((SolverOptions)own with
            {
                Threads = common.Threads,
                Progress = common.Progress,
                MaxIterations = common.MaxIterations,
                Tolerance = common.Tolerance,
            });

        var random = new Random(order);
        double[,] invalid = CorrelationTests.Invalid(random, order), planted = random.Planted(order, 2);
        MatrixEntry[] entries = random.Sample(planted, 0.7);
        LinearProblem linear =
            method == nameof(LinearMethod.LowRank) ? Problems.Bisection(random, order) : Problems.Biq(order, order);
        double[] flat = invalid.Flat();
        var convex = ConvexProblem.NearestCovariance(invalid, ConvexSet.Ball(Dense.Identity(order), 1));
        var gram = GramProblem.FromEntries(order, entries);
        var completion = CompletionProblem.FromEntries(order, order, entries);
        NonlinearProblem nonlinear = Hs71.Problem(secondOrder: method != nameof(Derivatives.First));
        var map = new PlantedMap(random, order, cubic: 1);
        return () => kind switch
        {
            "linear" => Of(
                new LinearSdpSolver(
                    linear, Options(new LinearSdpOptions { Method = Enum.Parse<LinearMethod>(method) })),
                (solver, token) => solver.Solve(new(linear), token)),
            "correlation" => Of(
                new NearestCorrelationSolver(
                    order, Options(new CorrelationOptions { Method = Enum.Parse<CorrelationMethod>(method) })),
                (solver, token) => solver.Solve(flat, new double[flat.Length], token)),
            "convex" => Of(
                new ConvexSdpSolver(
                    convex, Options(new ConvexSdpOptions { Method = Enum.Parse<ConvexMethod>(method) })),
                (solver, token) => solver.Solve(new double[flat.Length], token)),
            "gram" => Of(
                new GramSolver(gram, Options(new GramOptions { Method = Enum.Parse<GramMethod>(method) })),
                (solver, token) => solver.Solve(new(order, solver.MaxRank), token)),
            "nonlinear" => Of(
                new NonlinearSdpSolver(nonlinear, Options(new NonlinearSdpOptions())),
                (solver, token) => solver.Solve([1, 5, 5, 1], new(nonlinear), token)),
            "complementarity" => Of(
                new ComplementaritySolver(
                    order, map, Options(new ComplementarityOptions { Smoothing = Enum.Parse<Smoothing>(method) })),
                (solver, token) => solver.Solve(new double[flat.Length], token)),
            _ => Of(
                new CompletionSolver(completion,
                    Options(new CompletionOptions { Method = Enum.Parse<CompletionMethod>(method), Lambda = 1 })),
                (solver, token) => solver.Solve(new(order, order, solver.MaxRank), token)),
        };
    }

    public void Dispose() => Solver.Dispose();

    private static EverySolver Of<T>(T solver, Func<T, CancellationToken, SolveReport> solve)
        where T : IDisposable => new(solver, token => solve(solver, token));
}
