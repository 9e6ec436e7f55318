namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class CorrelationServiceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void WholeSolvesAllocateNothing(int threads)
    {
        double[] given = CorrelationTests.Invalid(new(1), 50).Flat(), result = new double[2500];
        var plain = new CorrelationOptions { Threads = threads, Progress = new Observer(_ => { }), MaxIterations = 60 };
        foreach (CorrelationOptions options in new[] { plain,
            plain with { Fixed = [.. given.Select(value => Math.Abs(value) < 0.02)] }, plain with { Lower = [-0.2] },
            plain with { Lower = [2] } })
        {
            using var solver = new NearestCorrelationSolver(50, options);
            Expect.NoAllocation(solver.Workers, () =>
            {
                solver.Solve(given, result);
                solver.SolveFromLast(given, result);
            });
        }
    }

    [Fact]
    public void AWarmSolveIsShorterAndAColdOneRepeats() => Expect.SameBitsConcurrently(seed =>
    {
        double[,] given = CorrelationTests.Invalid(new(seed), 40),
            moved = given.Plus(1e-3, CorrelationTests.Invalid(new(99), 40));
        using var solver = new NearestCorrelationSolver(40, new() { Upper = seed % 2 == 0 ? null : [0.3] });
        (double[] first, double[] again) = (new double[1600], given.Flat());
        SolveReport cold = solver.SolveFromLast(given.Flat(), first),
            warm = solver.SolveFromLast(moved.Flat(), new double[1600]);
        Assert.True(!cold.WarmStarted && warm is { WarmStarted: true, Status: SolveStatus.Optimal }
            && warm.Iterations < cold.Iterations);
        solver.Solve(again, again);
        Assert.Equal(first, again);
        return first;
    });
}
