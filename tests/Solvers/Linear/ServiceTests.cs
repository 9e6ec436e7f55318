namespace NativeSdp.Tests;

public sealed class ServiceTests
{
    [Fact]
    public void SixteenSolvesAtOnceGiveTheSameBits() => Expect.SameBitsConcurrently(index =>
        LinearSdp.Solve(Problems.Biq(index, index == 0 ? 410 : 40),
            new() { MaxIterations = index == 0 ? 8 : 300, Threads = 1 + (index / 14) })
            .Solution.Numbers());

    [Fact]
    public void AColdSolveDoesNotDependOnEarlierOnes()
    {
        LinearProblem problem = Problems.Biq(1, 40);
        using var solver = new LinearSdpSolver(problem);
        var solution = new LinearSolution(problem);
        solver.SetObjective(new Entry(0, 3, 4, -1));
        solver.Solve(solution);
        solver.SetObjective(problem.Objective);
        solver.Solve(solution);
        Assert.Equal(LinearSdp.Solve(problem).Solution.Numbers(), solution.Numbers());
    }

    [Fact]
    public void NewDataWithAWarmStartTakesFewerIterations()
    {
        LinearProblem problem = Problems.Biq(2, 30);
        using var solver = new LinearSdpSolver(problem);
        var solution = new LinearSolution(problem);
        SolveReport cold = solver.Solve(solution);
        Assert.InRange(solver.Solve(solution, solution).Iterations, 0, 10);
        solver.SetRightSides([.. new double[30], 1.001]);
        SolveReport warm = solver.Solve(solution, solution);
        Assert.Equal((false, true, SolveStatus.Optimal), (cold.WarmStarted, warm.WarmStarted, warm.Status));
        Assert.InRange(warm.Iterations, 1, 3 * cold.Iterations / 4);
        Expect.Near(1.001 * cold.Objective, warm.Objective);
    }

    [Theory]
    [InlineData(SolveStatus.IterationLimit)]
    [InlineData(SolveStatus.TimeLimit)]
    [InlineData(SolveStatus.Cancelled)]
    public void AStoppedSolveReturnsAPointInTheCone(SolveStatus cause)
    {
        LinearProblem problem = Problems.Biq(3, 40);
        using var source = new CancellationTokenSource();
        var options = new LinearSdpOptions
        {
            MaxIterations = cause == SolveStatus.IterationLimit ? 7 : null,
            TimeLimit = cause == SolveStatus.TimeLimit ? TimeSpan.FromTicks(1) : null,
            Progress = new Observer(progress => source.CancelIf(progress.Iteration > 20)),
        };
        (LinearSolution solution, SolveReport report) = LinearSdp.Solve(problem, options, source.Token);
        Assert.Equal(cause, report.Status);
        Assert.InRange(report.Iterations, 0, cause == SolveStatus.IterationLimit ? 7 : 30);
        Optimality.AssertInCones(solution.X, problem.Blocks, dual: false);
        Expect.Near(Optimality.Inner(problem.Objective, solution.X), report.Objective, 1e-12);
    }

    [Fact]
    public void MisuseThrowsAndLeavesTheSolverUsable()
    {
        LinearProblem problem = Problems.Biq(4, 6);
        var solution = new LinearSolution(problem);
        Action? duringSolve = null;
        var solver = new LinearSdpSolver(problem, new() { Progress = new Observer(_ => duringSolve?.Invoke()) });
        duringSolve = () => solver.Solve(solution);
        Assert.Contains("in use", Assert.Throws<InvalidOperationException>(() => solver.Solve(solution)).Message);
        duringSolve = null;
        Assert.Throws<ArgumentException>(() => solver.Solve(new LinearSolution(Problems.Biq(4, 7))));
        Assert.Contains("[6]",
            Assert.Throws<ArgumentException>(() => solver.SetRightSides([.. new double[6], double.NaN])).Message);
        Optimality.AssertOptimal(problem, new(solution, solver.Solve(solution)));
        solver.Dispose();
        Assert.Throws<ObjectDisposedException>(() => solver.Solve(solution));
    }

    [Theory]
    [InlineData(0, 0, 0, double.NaN, "not finite")]
    [InlineData(0, 0, 0, double.NegativeInfinity, "not finite")]
    [InlineData(0, 2, 0, 1, "indices are 0 to 1")]
    [InlineData(0, 0, -1, 1, "indices are 0 to 1")]
    [InlineData(2, 0, 0, 1, "blocks are 0 to 1")]
    [InlineData(1, 0, 1, 1, "diagonal entries only")]
    public void ABadEntryIsNamedAndNotKept(int block, int row, int column, double value, string cause)
    {
        var problem = new LinearProblem(Cone.Psd(2), Cone.Free(2));
        Entry[] entries = [new(0, 0, 1), new(block, row, column, value)];
        Assert.Matches($@"entries\[1\].*{cause}",
            Assert.Throws<ArgumentException>(() => problem.AddConstraint(entries, Relation.Equal, 0)).Message);
        Assert.Equal(0, problem.ConstraintCount);
    }

    [Fact]
    public void TheMemoryEstimateCoversWhatIsTakenAndRefusesWhatCannotFit()
    {
        LinearProblem problem = Problems.Biq(5, 150);
        long before = GC.GetAllocatedBytesForCurrentThread();
        using var solver = new LinearSdpSolver(problem);
        _ = new LinearSolution(problem);
        long taken = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.InRange(LinearSdpSolver.EstimateMemory(problem), taken, 3 * taken);
        var huge = new LinearProblem(Cone.Psd(40_000));
        if (LinearSdpSolver.EstimateMemory(huge) > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            Assert.Throws<InsufficientMemoryException>(() => LinearSdp.Solve(huge));
        }
    }
}
