namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class GramServiceTests
{
    public static IEnumerable<object[]> Cases =>
        from method in Enum.GetValues<GramMethod>()
        from threads in new[] { 1, 3 }
        select new object[] { method, threads };

    [Theory]
    [MemberData(nameof(Cases))]
    public void WholeSolvesAllocateNothing(GramMethod method, int threads)
    {
        var random = new Random(1);
        double[,] small = random.Planted(12, 2);
        var options = new GramOptions
        {
            Method = method,
            Threads = threads,
            MaxIterations = 150,
            Progress = new Observer(_ => { })
        };
        MatrixEntry[] noisy = [.. GramProblems.Distances(random.Matrix(60, 2), 2)
            .Select(at => at with { Value = at.Value + (0.1 * random.NextDouble()) })];
        (GramProblem, GramOptions)[] runs =
        [
            (Sampled(1, 500), options with { MaxIterations = 12, MaxRank = 8 }),
                (Sampled(2, 60), options with { Penalty = 1 }),
            (Sampled(3, 60), options with { NoiseBound = 1 }), (random.Constraints(small, 30), options),
            (random.Quadratics(small, 60), options), (GramProblem.FromDistances(60, noisy), options),
            (SumOfSquaresSolver.Match(Polynomial.Parse("(x^2 + y + 1)^8 + (x - y^2)^8"), null).Problem,
            options with { MaxIterations = 60 }),
        ];
        foreach ((GramProblem problem, GramOptions settings) in runs)
        {
            using var solver = new GramSolver(problem, settings);
            var factor = new GramFactor(problem.Order, solver.MaxRank);
            Expect.NoAllocation(solver.Workers, () =>
            {
                solver.Solve(factor);
                solver.SetValues(problem.Values);
                solver.Solve(factor, factor);
            });
        }
    }

    [Fact]
    public void ColdSolvesRepeatBitForBit() => Expect.SameBitsConcurrently(seed =>
    {
        GramProblem problem = Sampled(seed, 70);
        using var solver =
            new GramSolver(problem, new() { Method = seed % 2 == 0 ? GramMethod.Auto : GramMethod.AfpcBb });
        var factor = new GramFactor(70, solver.MaxRank);
        solver.Solve(factor);
        double[] first = factor.Matrix().Flat();
        solver.Solve(factor);
        Assert.Equal(first, factor.Matrix().Flat());
        return first;
    });

    [Fact]
    public void ThreadsAgreeAndAWarmStartSavesSteps()
    {
        GramProblem problem = Sampled(1, 700);
        using var solver = new GramSolver(problem, new() { Threads = 3 });
        var factor = new GramFactor(700, solver.MaxRank);
        SolveReport cold = solver.Solve(factor);
        Expect.Near(GramCompletion.Solve(problem).Factor[3, 5], factor[3, 5], 1e-8);
        double before = factor[3, 5];
        solver.SetValues([.. problem.Values.ToArray().Select(value => 1.01 * value)]);
        SolveReport warm = solver.Solve(factor, factor);
        Assert.True(warm is { WarmStarted: true, Status: SolveStatus.Optimal } && warm.Iterations < cold.Iterations);
        Expect.Near(1.01 * before, factor[3, 5], 1e-8);
    }

    [Theory]
    [MemberData(nameof(RecoveryTests.Methods), MemberType = typeof(RecoveryTests))]
    public void LimitsGiveTheirStatusAndATrueResidual(GramMethod method)
    {
        GramProblem problem = Sampled(1, 60);
        SolveReport report = GramCompletion.Solve(problem, new() { Method = method, MaxIterations = 2 }).Report;
        Assert.Equal((SolveStatus.IterationLimit, 2), (report.Status, report.Iterations));
        Assert.InRange(report.PrimalResidual, 1e-4, 1);
        Assert.Equal(SolveStatus.Cancelled,
            GramCompletion.Solve(problem, new() { Method = method }, new(canceled: true)).Report.Status);
    }

    [Fact]
    public void TheMemoryEstimateCoversWhatIsTaken()
    {
        foreach (GramMethod method in Enum.GetValues<GramMethod>())
        {
            GramProblem problem = Sampled(1, 300);
            long before = GC.GetAllocatedBytesForCurrentThread();
            using var solver = new GramSolver(problem, new() { Method = method });
            _ = new GramFactor(300, solver.MaxRank);
            long taken = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.InRange(GramSolver.EstimateMemory(problem, new() { Method = method }), taken, 2 * taken);
        }
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        static void Refused(string cause, Func<object> make) =>
            Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(make).Message);
        Refused("(1, 0) conflict", () => GramProblem.FromEntries(2, [new(0, 1, 1), new(1, 0, 2)]));
        Refused("diagonal entry (1, 1) is -1", () => GramProblem.FromEntries(2, [new(1, 1, -1)]));
        Refused("entries[0] is NaN", () => GramProblem.FromEntries(2, [new(1, 1, double.NaN)]));
        Refused("at (2, 0)", () => GramProblem.FromEntries(2, [new(2, 0, 1)]));
        Refused("disconnected", () => GramProblem.FromDistances(4, [new(0, 1, 1), new(2, 3, 1)]));
        Refused("must not be negative", () => GramProblem.FromDistances(2, [new(0, 1, -1)]));
        Refused("at most one", () => new GramSolver(Sampled(1, 9), new() { Rank = 1, Penalty = 1 }));
        Refused("not the adjoint",
            () => new GramSolver(GramProblem.FromOperator(new Doubled(new Random(1).Matrix(9, 4)), new double[9])));
    }

    private static GramProblem Sampled(int seed, int order) =>
        new Random(seed) is var random ? GramProblem.FromEntries(order, random.Sample(random.Planted(order, 3), 0.5))
            : null!;

    private sealed class Doubled(double[,] probes) : QuadraticProbes(probes)
    {
        public override void Apply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int width,
            Span<double> result)
        {
            base.Apply(left, right, width, result);
            Vectors.Scale(2, result);
        }
    }
}
