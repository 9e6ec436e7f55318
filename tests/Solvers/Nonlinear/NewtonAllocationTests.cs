namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class NewtonAllocationTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void NonlinearSolvesAllocateNothing(bool secondOrder)
    {
        var bilinear = NonlinearProblem.Bilinear(
            [1, 1, 0, 0], [Cone.Psd(2)], [new(new(0, 0, 1), 0, 1), new(new(0, 1, 1), 1), new(new(0, 0, 1, 1))]);
        foreach (NonlinearProblem problem in new[] { Hs71.Problem(secondOrder), bilinear })
        {
            using var solver = new NonlinearSdpSolver(problem, new() { Progress = new Observer(_ => { }) });
            (NonlinearSolution solution, double[] start) = (new(problem), [1, 5, 5, 1]);
            Expect.NoAllocation(solver.Workers, () =>
            {
                solver.Solve(start, solution);
                solver.Solve(solution, solution);
            });
        }
    }

    [Theory]
    [InlineData(Smoothing.Minimum)]
    [InlineData(Smoothing.FischerBurmeister)]
    public void ComplementarityTakesQuadraticMemoryUpFront(Smoothing smoothing)
    {
        const int Order = 100;
        (PlantedMap map, double[] x) = (new(new(1), Order, 1), new double[Order * Order]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        using var solver = new ComplementaritySolver(Order, map, new() { Smoothing = smoothing, MaxIterations = 2 });
        Assert.InRange(ComplementaritySolver.EstimateMemory(Order), GC.GetAllocatedBytesForCurrentThread() - before,
            50 * sizeof(double) * Order * Order);
        Expect.NoAllocation(solver.Workers, () =>
        {
            solver.Solve(x);
            solver.Solve(x, x);
        });
    }
}
