namespace NativeSdp.Tests;

public sealed class AutoTests
{
    [Fact]
    public void EachKindOfProblemGetsItsMethod()
    {
        var random = new Random(1);
        (LinearProblem Problem, string Method)[] cases =
        [
            (Problems.Mixed(random), "interior-point"), (Problems.Bisection(random, 80), "low-rank"),
            (Problems.Biq(1, 40), "adm"),
        ];
        foreach ((LinearProblem problem, string method) in cases)
        {
            LinearResult result = LinearSdp.Solve(problem);
            Optimality.AssertOptimal(problem, result);
            Assert.Equal(method, result.Report.Method);
            Assert.Contains(method, result.Report.Reason);
        }
    }

    [Fact]
    public void ASlowMethodHandsOver()
    {
        // The diagonal is fixed, but neighbours that must all but coincide make the factor's problem ill-conditioned.
        var random = new Random(2);
        LinearProblem problem = new MaxCut(Problems.Graph(random, 64, 0.3, random.Gaussian)).Problem;
        for (int node = 1; node < 64; node++)
        {
            problem.AddConstraint(
                [new(0, node - 1, node, 0.5)], Relation.Equal, 1 - Math.Pow(10, -1 - (4 * random.NextDouble())));
        }

        LinearResult result = LinearSdp.Solve(problem);
        Optimality.AssertOptimal(problem, result);
        Assert.Matches("low-rank.*slow.*interior-point", result.Report.Reason);
    }

    [Fact]
    public void ScalingShufflingAndRepeatingRowsChangesNothing() => Expect.ForSeeds(8, random =>
    {
        LinearProblem[] problems =
        [
            Problems.Mixed(random, bounds: false), Problems.Bisection(random, 70), Problems.Ring(65).Problem,
            new StableSet(Problems.Graph(random, 30, 0.3, () => 1)).Problem,
        ];
        foreach (LinearProblem problem in problems)
        {
            LinearProblem disguised = Problems.Disguise(problem, random);
            LinearResult result = LinearSdp.Solve(disguised);
            Optimality.AssertOptimal(disguised, result);
            Expect.Near(LinearSdp.Solve(problem).Report.Objective, result.Report.Objective, 1e-5);
        }
    });

    [Fact]
    public void HugeRowsBesideASmallRightSideAreStillMet() => Expect.ForSeeds(4, random =>
    {
        // Only the trace has a right side, so the others must hold to about 1e-15 of their norm.
        LinearProblem theta = new StableSet(Problems.Graph(random, 25, 0.5, () => 1)).Problem;
        var scaled = new LinearProblem(theta.Blocks) { Sense = theta.Sense };
        scaled.SetObjective(theta.Objective);
        scaled.AddConstraint(theta.Constraint(0), Relation.Equal, 1);
        for (int row = 1; row < theta.ConstraintCount; row++)
        {
            scaled.AddConstraint([theta.Constraint(row)[0] with { Value = 1e9 }], Relation.Equal, 0);
        }

        LinearResult result = LinearSdp.Solve(scaled, new() { Method = LinearMethod.InteriorPoint });
        Optimality.AssertOptimal(scaled, result);
        Expect.Near(LinearSdp.Solve(theta).Report.Objective, result.Report.Objective, 1e-5);
    });

    [Fact]
    public void RepeatedRowsAreComparedAtEachSolve()
    {
        var problem = new LinearProblem(Cone.Psd(2));
        problem.SetObjective(new(0, 0, 1), new(0, 1, 1));
        problem.AddConstraint([new(0, 0, 1, 1)], Relation.Equal, 2);
        problem.AddConstraint([new(0, 0, 1, -3)], Relation.Equal, -5);
        using var solver = new LinearSdpSolver(problem);
        var solution = new LinearSolution(problem);
        Optimality.AssertInfeasible(problem, new(solution, solver.Solve(solution)));
        solver.SetRightSides([2, -6]);
        SolveReport report = solver.Solve(solution);
        Expect.Near(2, report.Objective);
        Assert.Contains("dropped 1", report.Reason);
        solver.SetRightSides([0.3333333, -1]);
        Assert.Equal(SolveStatus.Optimal, solver.Solve(solution).Status);
    }

    [Fact]
    public void ABlockThatFallsApartIsSplitUntilTheObjectiveJoinsIt()
    {
        var problem = new LinearProblem(Cone.Nonnegative(2), Cone.Psd(5));
        Entry[] objective = [new(0, 0, 1), new(0, 1, 1), new(1, 0, 2, 1), new(1, 1, 4, -2)];
        problem.SetObjective(objective);
        Array.ForEach([0, 1, 2, 3, 4], node => problem.AddConstraint([new(1, node, 1)], Relation.AtMost, 1));
        using var solver = new LinearSdpSolver(problem);
        var solution = new LinearSolution(problem);
        SolveReport report = solver.Solve(solution);
        Optimality.AssertOptimal(problem, new(solution, report));
        Expect.Near(-6, report.Objective);
        Assert.Contains("4 pieces", report.Reason);

        problem.SetObjective([.. objective, new(1, 2, 3, 1), new(1, 3, 4, 1)]);
        solver.SetObjective(problem.Objective);
        Optimality.AssertOptimal(problem, new(solution, report = solver.Solve(solution, solution)));
        Expect.Near(-10, report.Objective);
        solver.SetObjective(objective);
        Assert.Contains("4 pieces", solver.Solve(solution).Reason);
    }

    [Fact]
    public void ARightSideThatEndsASphereKeepsTheNewObjective()
    {
        LinearProblem problem = Problems.Ring(65).Problem;
        using var solver = new LinearSdpSolver(problem);
        problem.SetObjective([.. problem.Objective.ToArray().Select(e => e with { Value = 2 * e.Value })]);
        solver.SetObjective(problem.Objective);
        solver.SetRightSides([0, .. problem.RightSides[1..]]);

        // A path of 64 nodes remains, with all 63 edges cut, and each end is half an edge from the node at the origin.
        Expect.Near(2 * 63.5, solver.Solve(new(problem)).Objective, 1e-4);
        solver.SetRightSides(problem.RightSides);
        var solution = new LinearSolution(problem);
        solver.Solve(solution);
        Assert.Equal(LinearSdp.Solve(problem).Solution.Numbers(), solution.Numbers());
    }

    [Fact]
    public void TheInteriorPointMethodGainsFromAStart() => Expect.ForSeeds(6, random =>
    {
        LinearProblem problem = Problems.Mixed(random);
        using var solver = new LinearSdpSolver(problem, new() { Method = LinearMethod.InteriorPoint });
        var solution = new LinearSolution(problem);
        SolveReport cold = solver.Solve(solution);
        problem.SetRightSides([.. problem.RightSides.ToArray().Select(value => 1.0001 * value)]);
        solver.SetRightSides(problem.RightSides);
        SolveReport warm = solver.Solve(solution, solution);
        Optimality.AssertOptimal(problem, new(solution, warm));
        Assert.True(warm.WarmStarted);
        Assert.InRange(warm.Iterations, 1, 3 * cold.Iterations / 4);
    });
}
