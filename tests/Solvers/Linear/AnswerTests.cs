namespace NativeSdp.Tests;

public sealed class AnswerTests
{
    public static TheoryData<LinearMethod> Methods => [.. Enum.GetValues<LinearMethod>()];

    /// <summary>Those that take every cone, and bounds.</summary>
    public static TheoryData<LinearMethod> General =>
        [.. Enum.GetValues<LinearMethod>().Except([LinearMethod.LowRank])];

    public static TheoryData<LinearMethod> Certifying =>
        [.. Enum.GetValues<LinearMethod>().Except([LinearMethod.SmoothingNewton, LinearMethod.LowRank])];

    [Theory]
    [MemberData(nameof(General))]
    public void RandomProblemsOverAllConesMeetTheOptimalityConditions(LinearMethod method) =>
        Expect.ForSeeds(20, random =>
    {
        LinearProblem problem = Problems.Mixed(random, bounds: random.Next(2) == 0);
        Optimality.AssertOptimal(problem, Solve(problem, method));
    });

    [Fact]
    public void ThePapersStepRuleConvergesToo() => Expect.ForSeeds(5, random =>
    {
        LinearProblem problem = Problems.Mixed(random);
        Optimality.AssertOptimal(
            problem, LinearSdp.Solve(
                problem, new() { Method = LinearMethod.LinearizedAdm, StepRule = StepRule.BarzilaiBorwein }));
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void ClosedFormsAreReached(LinearMethod method)
    {
        var matrix = new LinearProblem(Cone.Psd(3)) { Sense = ObjectiveSense.Maximize };
        matrix.SetObjective(new(0, 0, 1, 0.5), new(0, 0, 2, 0.5));
        matrix.AddConstraint([new(0, 0, 1)], Relation.Equal, 0.5);
        matrix.AddConstraint([new(0, 1, 1)], Relation.Equal, 2);
        matrix.AddConstraint([new(0, 2, 1)], Relation.Equal, 2);
        matrix.AddConstraint([new(0, 1, 2, 1)], Relation.Equal, 0);
        AssertValue(Math.Sqrt(2), matrix, method);
        matrix.AddConstraint([], Relation.Equal, 0);
        AssertValue(Math.Sqrt(2), matrix, method);
        matrix.SetObjective();
        AssertValue(0, matrix, method);
        matrix.AddConstraint([], Relation.Equal, 1);
        Optimality.AssertInfeasible(matrix, Solve(matrix, method));

        var scalar = new LinearProblem(Cone.Psd(1));
        scalar.SetObjective(new Entry(0, 0, 3));
        scalar.AddConstraint([new(0, 0, 2)], Relation.Equal, 4);
        AssertValue(6, scalar, method);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoConstraints(LinearMethod method)
    {
        var problem = new LinearProblem(Cone.Psd(2));
        AssertValue(0, problem, method);
        problem.SetObjective(new(0, 0, 1), new(0, 1, 1));
        AssertValue(0, problem, method);
        problem.SetObjective(new Entry(0, 0, 1, 1));
        Optimality.AssertUnbounded(problem, Solve(problem, method));
    }

    [Theory]
    [MemberData(nameof(General))]
    public void BoundsAloneAndTheOtherConesHaveClosedForms(LinearMethod method)
    {
        var length = new LinearProblem(Cone.SecondOrder(3));
        length.SetObjective(new Entry(0, 0, 1));
        length.AddConstraint([new(0, 1, 3), new(0, 2, 4)], Relation.AtLeast, 10);
        Expect.Near(0.2, AssertValue(2, length, method).Y[0]);

        var free = new LinearProblem(Cone.Free(1));
        free.SetObjective(new Entry(0, 0, 1));
        free.AddConstraint([new(0, 0, 2)], Relation.Equal, -2);
        AssertValue(-1, free, method);

        var problem = new LinearProblem(Cone.Psd(2));
        problem.SetObjective(new Entry(0, 0, 1, 1));
        problem.SetBounds(0, -3, 2);
        AssertValue(-4, problem, method);
        problem.SetObjective();
        problem.AddConstraint([new(0, 0, 1, 1)], Relation.Equal, 2);
        AssertValue(0, problem, method);
    }

    [Theory]
    [MemberData(nameof(General))]
    public void EmptyAndDependentRowsChangeNothingUnlessTheyContradict(LinearMethod method) =>
        Expect.ForSeeds(6, random =>
    {
        LinearProblem problem = Problems.Mixed(random, bounds: random.Next(2) == 0);
        double value = Solve(problem, method).Report.Objective;
        Entry[] sum = [.. problem.Constraint(0), .. problem.Constraint(3)];
        problem.AddConstraint([], Relation.Equal, 0);
        problem.AddConstraint([], Relation.AtMost, 1);
        problem.AddConstraint(sum, Relation.Equal, problem.RightSides[0] + problem.RightSides[3]);
        AssertValue(value, problem, method, 1e-4);
        problem.AddConstraint(random.Next(2) == 0 ? [] : sum, Relation.Equal, problem.RightSides[^1] + 1);
        Optimality.AssertInfeasible(problem, Solve(problem, method));
    });

    [Fact]
    public void TheSmoothingMethodCertifiesInfeasibilityOrStalls()
    {
        var problem = new LinearProblem(Cone.Psd(2));
        problem.AddConstraint([new(0, 0, 1), new(0, 1, 1)], Relation.AtMost, 2);
        problem.SetEntryBounds(0, 0, 1, lower: 1.5);
        LinearResult result = Solve(problem, LinearMethod.SmoothingNewton);
        if (result.Report.Status != SolveStatus.Stalled)
        {
            Optimality.AssertInfeasible(problem, result);
        }
    }

    [Theory]
    [MemberData(nameof(Certifying))]
    public void InfeasibilityThroughAConeOrABoundIsCertified(LinearMethod method)
    {
        var problem = new LinearProblem(Cone.Psd(2));
        problem.AddConstraint([new(0, 0, 1), new(0, 1, 1)], Relation.AtMost, 2);
        problem.SetEntryBounds(0, 0, 1, lower: 1.5);
        Optimality.AssertInfeasible(problem, Solve(problem, method));
        problem = new LinearProblem(Cone.Psd(2)) { Sense = ObjectiveSense.Maximize };
        problem.SetObjective(new Entry(0, 0, 1, 1));
        problem.AddConstraint([new(0, 0, 1), new(0, 1, 1)], Relation.Equal, -1);
        Optimality.AssertInfeasible(problem, Solve(problem, method));
    }

    [Theory]
    [MemberData(nameof(General))]
    public void AnUnboundedProblemGivesItsRay(LinearMethod method)
    {
        var problem = new LinearProblem(Cone.Psd(2), Cone.Free(1)) { Sense = ObjectiveSense.Maximize };
        problem.SetObjective(new Entry(1, 0, 1));
        problem.AddConstraint([new(0, 0, 1, 1), new(1, 0, -1)], Relation.AtLeast, 3);
        problem.AddConstraint([new(0, 0, 1), new(0, 1, -1)], Relation.Equal, 1);
        Optimality.AssertUnbounded(problem, Solve(problem, method));
    }

    [Theory]
    [InlineData(1e-7, 1e7)]
    [InlineData(1e9, 1e-3)]
    [InlineData(1e100, 1e100)]
    public void TheScaleOfTheDataDoesNotMatter(double size, double cost)
    {
        var problem = new LinearProblem(Cone.Psd(2));
        problem.SetObjective(new(0, 0, 2 * cost), new(0, 0, 1, cost), new(0, 1, 2 * cost));
        problem.AddConstraint([new(0, 0, 1), new(0, 1, 1)], Relation.Equal, size);
        AssertValue(size * cost, problem, LinearMethod.Auto);
    }

    private static LinearResult Solve(LinearProblem problem, LinearMethod method) =>
        LinearSdp.Solve(problem, new() { Method = method });

    private static LinearSolution AssertValue(
        double expected, LinearProblem problem, LinearMethod method, double tolerance = 1e-5)
    {
        LinearResult result = Solve(problem, method);
        Optimality.AssertOptimal(problem, result);
        Expect.Near(expected, result.Report.Objective, tolerance);
        return result.Solution;
    }
}
