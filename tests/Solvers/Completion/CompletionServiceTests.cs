namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class CompletionServiceTests
{
    public static IEnumerable<object[]> Cases =>
        from method in Enum.GetValues<CompletionMethod>()
        from threads in new[] { 1, 3 }
        select new object[] { method, threads };

    [Theory]
    [MemberData(nameof(Cases))]
    public void WholeSolvesAllocateNothing(CompletionMethod method, int threads)
    {
        var random = new Random(1);
        CompletionProblem[] problems = [Sampled(1, 40, 0.5), Sampled(2, 600, 0.1),
            CompletionProblem.FromOperator(new DenseProbes(4, 5, random.Matrix(9, 20)), random.Vector(9))];
        foreach (CompletionProblem problem in problems)
        {
            using var solver = new CompletionSolver(problem, new()
            {
                Method = method,
                Threads = threads,
                MaxIterations = 20,
                MaxRank = 12,
                Progress = new Observer(_ => { })
            });
            var model = new CompletionModel(problem.Rows, problem.Columns, solver.MaxRank);
            Expect.NoAllocation(solver.Workers, () =>
            {
                solver.Solve(model);
                solver.SetValues(problem.Values);
                solver.SetLambda(solver.LargestLambda() / 3);
                solver.Solve(model, model);
                model.Predict(1, 1);
            });
        }
    }

    [Fact]
    public void ColdSolvesRepeatBitForBit() => Expect.SameBitsConcurrently(seed =>
    {
        using var solver = new CompletionSolver(Sampled(seed, 70, 0.5), new() { Lambda = seed % 2 });
        var model = new CompletionModel(70, 70, solver.MaxRank);
        solver.Solve(model);
        double[] first = Dense.Of(70, 70, model.Predict).Flat();
        solver.Solve(model);
        Assert.Equal(first, Dense.Of(70, 70, model.Predict).Flat());
        return first;
    });

    [Theory]
    [MemberData(nameof(CompletionTests.Methods), MemberType = typeof(CompletionTests))]
    public void LimitsAndMemoryAreAsStated(CompletionMethod method)
    {
        CompletionProblem problem = Sampled(1, 200, 0.3);
        var options = new CompletionOptions { Method = method, MaxIterations = 2 };
        Assert.Equal((SolveStatus.IterationLimit, 2), MatrixCompletion.Solve(problem, options).Report is var report
            ? (report.Status, report.Iterations)
            : default);
        Assert.Equal(SolveStatus.Cancelled, MatrixCompletion.SolveWithValidation(
            problem, options with { MaxIterations = null }, new(canceled: true)).Report.Status);
        GC.Collect();
        long before = GC.GetAllocatedBytesForCurrentThread();
        MatrixCompletion.Solve(problem, options);
        long taken = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.InRange(CompletionSolver.EstimateMemory(problem, options), taken, 2 * taken);
    }

    private static CompletionProblem Sampled(int seed, int order, double share) => new Random(seed) is var random
        ? CompletionProblem.FromEntries(
            order, order, CompletionTests.Sample(random, CompletionTests.LowRank(random, order, order, 3), share))
        : null!;
}
