namespace NativeSdp.Tests;

public sealed class LowRankTests
{
    private static readonly LinearSdpOptions s_options = new() { Method = LinearMethod.LowRank };

    [Fact]
    public void RandomProblemsMeetTheOptimalityConditions() => Expect.ForSeeds(30, random =>
    {
        LinearProblem problem = Problems.Factorable(random);
        Optimality.AssertOptimal(problem, LinearSdp.Solve(problem, s_options));
    });

    [Fact]
    public void SpheresAndNullRowsMeetThemToo() => Expect.ForSeeds(4, random =>
    {
        LinearProblem bisection = Problems.Bisection(random, 40);
        Optimality.AssertOptimal(bisection, LinearSdp.Solve(bisection, s_options));

        // A weighted trace, a cap with a slack, a floor that is no sphere, and a node that nothing bounds.
        var mixed = new LinearProblem(Cone.Psd(6));
        mixed.SetObjective(
            [new(0, 5, 3), new(0, 4, 3), .. Enumerable.Range(0, 5)
            .Select(i => new Entry(0, i, i + 1, random.Gaussian()))]);
        mixed.AddConstraint([new(0, 0, -2), new(0, 1, -0.5), new(0, 2, -1)], Relation.Equal, -3);
        mixed.AddConstraint([new(0, 3, 4)], Relation.AtMost, 9);
        mixed.AddConstraint([new(0, 4, 1)], Relation.AtLeast, 2);
        mixed.AddConstraint([new(0, 4, 1)], Relation.AtMost, 5);
        Optimality.AssertOptimal(mixed, LinearSdp.Solve(mixed, s_options));
    });

    [Fact]
    public void TheRankGrowsPastItsStart()
    {
        // Only the identity is feasible.
        var problem = new LinearProblem(Cone.Psd(20));
        for (int j = 0; j < 20; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                problem.AddConstraint([new(0, i, j, 1)], Relation.Equal, i == j ? 1 : 0);
            }
        }

        LinearResult result = LinearSdp.Solve(problem, s_options);
        Optimality.AssertOptimal(problem, result);
        Assert.Equal(20, result.Report.Rank);
    }

    [Fact]
    public void AStationaryPointThatIsNotOptimalIsLeft()
    {
        // All nodes on one side: the gradient is zero, and only the eigenvalues of S show the fault.
        LinearProblem problem = Problems.Ring(15).Problem;
        var start = new LinearSolution(problem);
        start.Point.X.Span.Fill(Math.Sqrt(2));
        Array.ForEach([.. Enumerable.Range(0, 15)], node => start.X.Set(0, node, node, 1));
        using var solver = new LinearSdpSolver(problem, s_options);
        SolveReport report = solver.Solve(start, start);
        Optimality.AssertOptimal(problem, new(start, report));
        Expect.Near(RingValue(15), report.Objective);
    }

    [Fact]
    public void InfeasibleAndUnboundedProblemsAreCertified()
    {
        var problem = new LinearProblem(Cone.Psd(2)) { Sense = ObjectiveSense.Maximize };
        problem.SetObjective(new Entry(0, 0, 1, 1));
        problem.AddConstraint([new(0, 0, 1), new(0, 1, -1)], Relation.Equal, 1);
        Optimality.AssertUnbounded(problem, LinearSdp.Solve(problem, s_options));
        problem.AddConstraint([new(0, 0, 1), new(0, 1, 1)], Relation.Equal, 0.5);
        Optimality.AssertInfeasible(problem, LinearSdp.Solve(problem, s_options));
    }

    [Theory]
    [InlineData(1, 1e-12)]
    [InlineData(1e9, 0)]
    public void ALooseNodeTiedToASphereIsNotUnbounded(double size, double difference)
    {
        var problem = new LinearProblem(Cone.Psd(2)) { Sense = ObjectiveSense.Maximize };
        problem.SetObjective(new Entry(0, 1, 1));
        problem.AddConstraint([new(0, 0, 1)], Relation.Equal, size);
        problem.AddConstraint([new(0, 1, 1), new(0, 0, -1)], Relation.Equal, difference);
        Optimality.AssertOptimal(problem, LinearSdp.Solve(problem, s_options));
    }

    [Fact]
    public void ThreadsDoNotChangeTheBits()
    {
        LinearProblem problem = Problems.Ring(2501).Problem;
        double[] Solve(int threads) =>
            LinearSdp.Solve(problem, s_options with { Threads = threads, MaxIterations = 12 }).Solution.Y.ToArray();
        Assert.Equal(Solve(1), Solve(3));
    }

    [Fact]
    public void OtherConesAndBoundsAreRefusedByName()
    {
        Assert.Contains(
            "bounds", Assert.Throws<ArgumentException>(() => LinearSdp.Solve(Problems.Biq(1, 4), s_options)).Message);
        Assert.Throws<ArgumentException>(() => LinearSdp.Solve(new(Cone.Free(1)), s_options));
    }

    [Fact]
    public void ALargeResultIsAFactorFromSolveToFileToStart()
    {
        const int Nodes = 5001;
        MaxCut ring = Problems.Ring(Nodes);
        long before = GC.GetAllocatedBytesForCurrentThread();
        (LinearSolution solution, SolveReport report) = LinearSdp.Solve(ring.Problem, new() { Tolerance = 1e-5 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2L * Nodes * Nodes);
        Assert.Equal((SolveStatus.Optimal, "low-rank"), (report.Status, report.Method));
        Expect.Near(RingValue(Nodes), report.Objective, 2e-5);
        Assert.InRange(ring.Bound(solution), RingValue(Nodes), RingValue(Nodes) * (1 + 3e-5));
        double[,] factor = solution.GetFactor(0);
        Expect.Near(solution.X[0, 7, 4000],
            Enumerable.Range(0, factor.GetLength(1)).Sum(k => factor[7, k] * factor[4000, k]), 1e-12);

        using var file = new MemoryStream();
        Sdpa.WriteFactor(solution, file);
        LinearSolution read = Sdpa.ReadSolution(ring.Problem, new MemoryStream(file.ToArray()));
        Assert.Equal(factor, read.GetFactor(0));
        Assert.Equal(solution.Y.ToArray(), read.Y.ToArray());
        Expect.Near(0.25, read.S[0, 1, 0], 1e-15);
        using var solver = new LinearSdpSolver(ring.Problem, s_options with { Tolerance = 1e-5 });
        SolveReport warm = solver.Solve(read, read);
        Assert.Equal((SolveStatus.Optimal, true), (warm.Status, warm.WarmStarted));
        Assert.InRange(warm.Iterations, 0, report.Iterations / 2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void AStoppedSolveStillBoundsTheOptimum(int iterations)
    {
        MaxCut ring = Problems.Ring(801);
        (LinearSolution solution, SolveReport report) =
            LinearSdp.Solve(ring.Problem, s_options with { MaxIterations = iterations });
        Assert.Equal(SolveStatus.IterationLimit, report.Status);
        Assert.InRange(RingValue(801), report.Objective, ring.Bound(solution));
        Expect.Near(1, solution.X[0, 800], 1e-12);
    }

    [Fact]
    public void TheFactorOfAFullResultMultipliesOutToIt() => Expect.ForSeeds(5, random =>
    {
        LinearProblem problem = Problems.Factorable(random);
        LinearSolution solution = LinearSdp.Solve(problem).Solution;
        double[,] factor = solution.GetFactor(2);
        Expect.Near(
            solution.X[2, 0, 2], Enumerable.Range(0, factor.GetLength(1)).Sum(k => factor[0, k] * factor[2, k]), 1e-12);
        using var file = new MemoryStream();
        Sdpa.WriteFactor(solution, file);
        LinearSolution read = Sdpa.ReadSolution(problem, new MemoryStream(file.ToArray()));
        Assert.All(solution.Numbers().Zip(read.Numbers()), pair => Expect.Near(pair.First, pair.Second, 1e-12));
    });

    [Theory]
    [InlineData("nsdp-factor 2 1 0\n1 1\n1\n1\n", "format version 2")]
    [InlineData("nsdp-factor 1 1 0\n1 1\n1\n", "row 2")]
    [InlineData("nsdp-factor 1 40000 0\n1 1\n1\n1\n", "needs 40000 numbers")]
    [InlineData("nsdp-factor 1 1 2\n1 1\n1\n1\n1 1 1 2 0.25\n", "cut off")]
    [InlineData("nsdp-factor 1 1 2\n1 1\n1\n1\n1 1 1 2 1\n1 1 2 1 1\n", "given before")]
    public void ABadFactorFileIsRefused(string text, string cause)
    {
        using var file = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text));
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => Sdpa.ReadSolution(Problems.Ring(2).Problem, file)).Message);
    }

    [Fact]
    public void AFactorFileOfVersion1Opens()
    {
        using var file = new MemoryStream("nsdp-factor 1 2 1\n0.5 3\n1 0\n-0.6 0.8\n1 1 1 2 0.25\n"u8.ToArray());
        LinearSolution read = Sdpa.ReadSolution(Problems.Ring(2).Problem, file);
        Assert.All(new[] { read.X[0, 0, 1] + 0.6, read.X[0, 1] - 1, read.S[0, 1, 0] - 0.25, read.Y[1] - 3 }, miss =>
            Expect.Small(miss, 1e-15));
    }

    private static double RingValue(int nodes) => nodes * (1 + Math.Cos(Math.PI / nodes)) / 2;
}
