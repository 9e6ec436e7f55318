namespace NativeSdp.Tests;

public sealed class NonlinearTests
{
    [Theory]
    [InlineData(true, "newton-cg")]
    [InlineData(false, "l-bfgs")]
    public void HockSchittkowski71HasItsPublishedValue(bool secondOrder, string method)
    {
        NonlinearResult result =
            NonlinearSdp.Solve(Hs71.Problem(secondOrder), [1, 5, 5, 1], new() { Tolerance = 1e-8 });
        Assert.Equal((SolveStatus.LocallyOptimal, method), (result.Report.Status, result.Report.Method));
        Expect.Near(17.0140173, result.Report.Objective, 1e-7);
        Expect.Near(4.7429996, result.Solution.X[1], 1e-6);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RandomBilinearProblemsOverAllConesMeetTheOptimalityConditions(bool secondOrder) =>
        Expect.ForSeeds(15, random =>
    {
        // Zero is strictly feasible, and the second-order cone is a ball.
        const int Count = 6, Order = 4;
        List<BilinearTerm> terms = [new(new(1, 0, 3)), new(new(2, 0, 0.5)), new(new(2, 0, -1), 0, 1)];
        for (int i = 0; i < Count; i++)
        {
            terms.AddRange(new(new(1, i + 1, 1), i), new(new(0, i % Order, 1)));
            for (int k = 0; k < 12; k++)
            {
                terms.Add(new(new(0, random.Next(Order), random.Next(Order), random.Gaussian()), i, k < 8
                    ? null
                    : random.Next(Count)));
            }
        }

        double[] cost = random.Vector(Count);
        Cone[] blocks = [Cone.Psd(Order), Cone.SecondOrder(Count + 1), Cone.Nonnegative(1)];
        var problem = NonlinearProblem.Bilinear(cost, blocks, [.. terms]);
        Assert.Empty(problem.CheckDerivatives(random.Vector(Count)));
        NonlinearResult result = NonlinearSdp.Solve(
            secondOrder ? problem : new(new FirstOrder(problem.Functions), Count, 0, blocks), new double[Count]);
        Assert.Equal(SolveStatus.LocallyOptimal, result.Report.Status);

        double[] G(double[] x)
        {
            double[] g = new double[(Order * Order) + Count + 2];
            foreach (((int block, int i, int j, double value), int? first, int? second) in terms)
            {
                int[] places = block == 0
                    ? [(i * Order) + j, (j * Order) + i]
                    : [block == 1 ? (Order * Order) + i : g.Length - 1];
                Array.ForEach([.. places.Distinct()],
                    place => g[place] += value * (first is int a ? x[a] : 1) * (second is int b ? x[b] : 1));
            }

            return g;
        }

        (double[] x, double[] xi) = (result.Solution.X.ToArray(), result.Solution.ConeMultipliers.ToArray());
        foreach (double[] v in new[] { G(x), xi })
        {
            Assert.True(Dense.Of(Order, Order, (i, j) => v[(i * Order) + j]).IsPositive(2e-6));
            Assert.True(v[Order * Order] >= Dense.Norm(v[((Order * Order) + 1)..^1]) - 2e-6 && v[^1] >= -2e-6);
        }

        Expect.Small(Dense.Dot(G(x), xi), 2e-5);
        for (int k = 0; k < Count; k++)
        {
            double[] Moved(double step) => [.. x.Select((value, i) => i == k ? value + step : value)];
            Expect.Near(cost[k], (Dense.Dot(xi, G(Moved(1))) - Dense.Dot(xi, G(Moved(-1)))) / 2);
        }
    });

    [Fact]
    public void TheMultiplierErrorShrinksFasterAsThePenaltyGrows()
    {
        double ErrorAfterThreeRounds(double penalty)
        {
            // Minimise x + y with [x 1; 1 y] ⪰ 0, whose multiplier is [1 -1; -1 1].
            var problem = NonlinearProblem.Bilinear(
                [1, 1], [Cone.Psd(2)], [new(new(0, 0, 1), 0), new(new(0, 1, 1), 1), new(new(0, 0, 1, 1))]);
            using var source = new CancellationTokenSource();
            int rounds = 0;
            NonlinearResult result = NonlinearSdp.Solve(Curved(problem), [3, 0], new()
            {
                Penalty = penalty,
                PenaltyGrowth = 1,
                Tolerance = 1e-14,
                Progress = new Observer(_ => source.CancelIf(++rounds == 3)),
            }, source.Token);
            return Dense.Norm(
                [.. result.Solution.ConeMultipliers.ToArray().Zip([3, -3, -3, 3], (found, exact) => found - exact)]);
        }

        // Theorem 3.1: each round's factor falls with c.
        double[] errors = [ErrorAfterThreeRounds(5), ErrorAfterThreeRounds(50), ErrorAfterThreeRounds(500)];
        Assert.InRange(errors[0], 1e-3, 1);
        Assert.True(errors[1] < errors[0] / 100 && errors[2] < errors[1] / 100, string.Join(' ', errors));
    }

    [Fact]
    public void ASaddleIsLeft()
    {
        // Minimise t with t ≥ -x y in the disc of radius √2. The origin meets the first-order conditions.
        var problem = NonlinearProblem.Bilinear([1, 0, 0], [Cone.Nonnegative(2)],
            [new(new(0, 0, 1), 0), new(new(0, 0, 1), 1, 2), new(new(0, 1, 2)), new(new(0, 1, -1), 1, 1),
            new(new(0, 1, -1), 2, 2)]);
        Expect.Near(-1, NonlinearSdp.Solve(problem, [0, 0, 0]).Report.Objective);
    }

    [Fact]
    public void TroubleEndsInAStatus()
    {
        var infeasible = NonlinearProblem.Bilinear(
            [1], [Cone.Psd(2)], [new(new(0, 0, -1), 0, 0), new(new(0, 0, 1, 1)), new(new(0, 1, 1))]);
        SolveReport report = NonlinearSdp.Solve(infeasible, [2]).Report;
        Assert.Equal(SolveStatus.LocallyInfeasible, report.Status);
        Expect.Near((Math.Sqrt(5) - 1) / 2, report.PrimalResidual);

        var unbounded = NonlinearProblem.Bilinear([-1], [Cone.Nonnegative(1)], [new(new(0, 0, 1), 0)]);
        Assert.Equal(SolveStatus.Stalled, NonlinearSdp.Solve(unbounded, [0]).Report.Status);

        // A gradient of the wrong sign fails every line search.
        NonlinearProblem uphill = new(new FirstOrder(new Hs71()) { Factor = -1 }, 4, 1, Cone.Nonnegative(9));
        Assert.Equal(SolveStatus.Stalled, NonlinearSdp.Solve(uphill, [1, 5, 5, 1]).Report.Status);
        Assert.Equal(SolveStatus.IterationLimit,
            NonlinearSdp.Solve(Hs71.Problem(true), [1, 5, 5, 1], new() { MaxIterations = 2 }).Report.Status);

        // The second variable is in nothing, so every Hessian is singular.
        var singular = NonlinearProblem.Bilinear([1, 0], [Cone.Nonnegative(1)], [new(new(0, 0, 1), 0)]);
        Assert.Equal(SolveStatus.LocallyOptimal, NonlinearSdp.Solve(singular, [5, 5]).Report.Status);
    }

    [Fact]
    public void TheCheckerNamesAWrongDerivative()
    {
        double[] x = [1.5, 4, 3, 2];
        Assert.Empty(Hs71.Problem(true).CheckDerivatives(x));
        foreach (string fault in new[] { "Gradient, in the part of f,", "Gradient, in the part of h,",
            "JacobianProduct", "HessianProduct" })
        {
            var problem = new NonlinearProblem(new Hs71 { Fault = fault }, 4, 1, Cone.Nonnegative(9));
            Assert.StartsWith($"{fault} is wrong in x[2]", Assert.Single(problem.CheckDerivatives(x)));
        }
    }

    [Fact]
    public void AFailingFunctionIsNamedAndLeavesTheSolverUsable()
    {
        var functions = new Hs71 { Fault = "throw" };
        var problem = new NonlinearProblem(functions, 4, 1, Cone.Nonnegative(9));
        using var solver = new NonlinearSdpSolver(problem);
        var solution = new NonlinearSolution(problem);
        Assert.StartsWith("HessianProduct threw",
            Assert.Throws<CallbackException>(() => solver.Solve([1, 5, 5, 1], solution)).Message);
        functions.Fault = "";
        Assert.Contains(
            "At the start", Assert.Throws<CallbackException>(() => solver.Solve([1e200, 5, 5, 1], solution)).Message);
        SolveReport cold = solver.Solve([1, 5, 5, 1], solution), warm = solver.Solve(solution, solution);
        Assert.True(
            warm is { Status: SolveStatus.LocallyOptimal, WarmStarted: true } && warm.Iterations < cold.Iterations / 2);
        NonlinearProblem asMatrix = new(functions, 4, 1, Cone.Psd(3));
        Assert.Contains("block 0 is not symmetric",
            Assert.Throws<InvalidOperationException>(() => NonlinearSdp.Solve(asMatrix, [1, 5, 4, 2])).Message);
        Assert.Throws<ArgumentOutOfRangeException>(
            () => NonlinearProblem.Bilinear([1], [Cone.Psd(2)], [new(new(0, 0, 1), 1)]));
    }

    /// <summary>Adds |x|² to the objective, which triples the multiplier at (1, 1).</summary>
    private static NonlinearProblem Curved(NonlinearProblem problem) =>
        new(new FirstOrder(problem.Functions) { Curvature = 1 }, 2, 0, problem.Blocks);
}
