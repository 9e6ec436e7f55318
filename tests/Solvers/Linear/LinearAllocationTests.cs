namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class LinearAllocationTests
{
    public static IEnumerable<object[]> Cases =>
        from method in Enum.GetValues<LinearMethod>()
        from threads in new[] { 1, 3 }
        select new object[] { method, threads };

    [Theory]
    [MemberData(nameof(Cases))]
    public void WholeSolvesAllocateNothing(LinearMethod method, int threads)
    {
        LinearProblem infeasible = Problems.Mixed(new(2)), twoBlocks = new(Cone.Psd(60), Cone.Psd(50));
        infeasible.AddConstraint([], Relation.Equal, 1);
        twoBlocks.AddConstraint([new(0, 1, 2, 1), new(1, 3, 1)], Relation.Equal, 1);
        (LinearProblem, int)[] runs =
            [(Problems.Mixed(new(1)), 9999), (infeasible, 9999), (twoBlocks, 50), (Problems.Biq(1, 30), 9999),
                (Problems.Biq(1, method is LinearMethod.InteriorPoint or LinearMethod.SmoothingNewton ? 20 : 410), 12)];
        runs = [.. runs, (Problems.Bisection(new(3), 70), 60), (Problems.Factorable(new(4)), 999)];
        foreach ((LinearProblem problem, int iterations) in runs.Where(
            run => method != LinearMethod.LowRank || run.Item1.HasFactor))
        {
            var options = new LinearSdpOptions { Method = method, Threads = threads, MaxIterations = iterations };
            using var solver = new LinearSdpSolver(problem, options with { Progress = new Observer(_ => { }) });
            var solution = new LinearSolution(problem);
            Expect.NoAllocation(solver.Workers, () =>
            {
                solver.Solve(solution);
                solver.SetRightSides(problem.RightSides);
                solver.SetObjective(problem.Objective);
                solver.Solve(solution, solution);
            });
        }
    }
}
