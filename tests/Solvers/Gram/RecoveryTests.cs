namespace NativeSdp.Tests;

public sealed class RecoveryTests
{
    public static TheoryData<GramMethod> Methods => [.. Enum.GetValues<GramMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryKindOfOperatorGivesBackThePlantedMatrix(GramMethod method) => Expect.ForSeeds(2, random =>
    {
        (double[,] small, double[,] large) = (random.Planted(12, 2), random.Planted(110, 3));
        AssertRecovers(large, 3, GramProblem.FromEntries(110, random.Sample(large, 0.5)), method);
        AssertRecovers(small, 2, random.Constraints(small, 150), method);
        AssertRecovers(small, 2, random.Quadratics(small, 100), method);
    });

    [Fact]
    public void ASquareHasItsCoefficientsAsTheFactor() => AssertRecovers(
        new double[,] { { 9, -3, 3 }, { -3, 1, -1 }, { 3, -1, 1 } }, 1,
        GramProblem.FromPolynomial(
            Polynomial.Parse("(3 - x + y)^2"), [Polynomial.Parse("1"), Polynomial.Parse("x"), Polynomial.Parse("y")]),
        GramMethod.Auto);

    [Fact]
    public void TheRankIsFoundAtAnyScaleAndConditioning() => Expect.ForSeeds(30, random =>
    {
        (int order, int rank, double scale) =
            (random.Next(40, 90), random.Next(1, 7), Math.Pow(10, random.Next(-100, 100)));
        double decay = random.Next(2) == 0 ? 1 : 0.4;
        double[,] factor = Dense.Of(order, rank, (_, k) => Math.Sqrt(scale) * Math.Pow(decay, k) * random.Gaussian());
        double[,] matrix = factor.Times(factor.Transpose());
        AssertRecovers(matrix, rank, GramProblem.FromEntries(order, random.Sample(matrix, 0.6)), GramMethod.Auto);
    });

    [Fact]
    public void AWholeMatrixKeepsItsFullRank() => Expect.ForSeeds(12, random =>
    {
        int order = random.Next(1, 25);
        double[,] matrix = random.Planted(order, order).Plus(1, Dense.Identity(order));
        AssertRecovers(matrix, order, GramProblem.FromEntries(order, random.Sample(matrix, 1)), GramMethod.Auto);
    });

    [Fact]
    public void WhatCanBeFittedIsFittedHoweverLittleIsGiven() => Expect.ForSeeds(150, random =>
    {
        (int order, int rank) = (random.Next(1, 16), random.Next(1, 6));
        double[,] matrix = random.Planted(order, rank);
        GramProblem problem = random.Next(3) switch
        {
            0 => GramProblem.FromEntries(order, random.Sample(matrix, random.NextDouble())),
            1 => random.Constraints(matrix, random.Next(1, 60)),
            _ => GramProblem.FromDistances(order, [.. GramProblems.Distances(random.Matrix(order, rank), 99)
                .Where(at => at.Row == at.Column + 1 || random.Next(2) == 0)]),
        };
        Assert.Equal(SolveStatus.Optimal, GramCompletion.Solve(problem).Report.Status);
    });

    [Fact]
    public void ClosedFormsHaveTheirKnownRanks()
    {
        int Rank(int order, params MatrixEntry[] entries) =>
            GramCompletion.Solve(GramProblem.FromEntries(order, entries)) is
            {
                Report.Status: SolveStatus.Optimal,
                Misfit: < 1e-5
            } result ? result.Factor.Rank : -1;
        Assert.Equal(0, Rank(3));
        Assert.Equal(0, Rank(3, new MatrixEntry(0, 1, 0)));
        Assert.Equal(1, Rank(3, new MatrixEntry(0, 1, -4)));
        Assert.Equal(1, Rank(60, [.. Enumerable.Range(0, 60).Select(i => new MatrixEntry(i, i, i))]));
        Assert.Equal(2, Rank(
            60, [.. Enumerable.Range(0, 119).Select(k => new MatrixEntry(k / 2, (k + 1) / 2, k % 2 == 0 ? 1 : 0.5))]));
        Assert.Equal(50, Rank(50, new Random(1).Sample(Dense.Identity(50), 1)));
    }

    [Fact]
    public void AnIndefiniteMatrixGivesEvidenceAndItsBestFit() => Expect.ForSeeds(10, random =>
    {
        double[,] matrix = random.Symmetric(10);
        matrix = Dense.Of(10, 10, (i, j) => i == j ? Math.Abs(matrix[i, j]) : matrix[i, j]);
        MatrixEntry[] entries = random.Sample(matrix, 1);
        GramResult result = GramCompletion.Solve(GramProblem.FromEntries(10, entries));
        Assert.Equal(SolveStatus.PrimalInfeasible, result.Report.Status);
        AssertConvexOptimum(entries, result.Factor, 0);
        Expect.Near(entries.Max(at => Math.Abs(result.Factor[at.Row, at.Column] - at.Value)), result.Misfit, 1e-12);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheNoisyFormsMeetTheirOptimalityConditions(GramMethod method) => Expect.ForSeeds(2, random =>
    {
        double[,] matrix = random.Planted(60, 2);
        MatrixEntry[] entries = [.. random.Sample(matrix, 0.5)
            .Select(at => at with { Value = at.Value + (0.1 * (at.Row == at.Column ? 1 : random.Gaussian())) })];
        var problem = GramProblem.FromEntries(60, entries);
        GramResult penalized = GramCompletion.Solve(problem, new() { Method = method, Penalty = 0.4 });
        double residual = AssertConvexOptimum(entries, penalized.Factor, 0.4),
            trace = Enumerable.Range(0, 60).Sum(i => penalized.Factor[i, i]);
        Expect.Near((0.4 * trace) + (residual * residual / 2), penalized.Report.Objective, 1e-10);

        // At that residual, the bounded form has the same solution.
        GramResult bounded = GramCompletion.Solve(problem, new() { Method = method, NoiseBound = residual });
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (penalized.Report.Status, bounded.Report.Status));
        Expect.Near(trace, bounded.Report.Objective);
        Assert.Equal(0, GramCompletion.Solve(problem, new() { Method = method, NoiseBound = 1e4 }).Factor.Rank);
        Assert.Equal(0, GramCompletion.Solve(problem, new() { Method = method, Penalty = 1e4 }).Factor.Rank);
    });

    [Fact]
    public void AGivenRankBindsAndIsReported()
    {
        var random = new Random(1);
        var problem = GramProblem.FromEntries(50, random.Sample(random.Planted(50, 4), 0.7));
        SolveReport Solve(GramOptions options) => GramCompletion.Solve(problem, options).Report;
        Assert.Equal((SolveStatus.Stalled, 2), Solve(new() { Rank = 2 }) is var low ? (low.Status, low.Rank) : default);
        Assert.Equal((SolveStatus.Stalled, 3), Solve(new() { MaxRank = 3 }) is var capped
            ? (capped.Status, capped.Rank)
            : default);
        Assert.Equal(SolveStatus.Optimal, Solve(new() { Rank = 4 }).Status);
        Assert.Equal(SolveStatus.Optimal, Solve(new() { Rank = 7 }).Status);
    }

    [Fact]
    public void PointsAreRebuiltFromTheirNearDistances() => Expect.ForSeeds(12, random =>
    {
        int dimension = random.Next(1, 6);
        double[,] points = Dense.Of(80, dimension, (_, _) => 1000 + random.NextDouble());
        GramResult result =
            GramCompletion.Solve(GramProblem.FromDistances(80, GramProblems.Distances(points, 0.22 * dimension)));
        Assert.Equal((SolveStatus.Optimal, dimension), (result.Report.Status, result.Factor.Rank));
        Assert.All(GramProblems.Distances(points, 9),
            at => Expect.Near(at.Value, result.Factor.Distance(at.Row, at.Column), 1e-6));
    });

    [Fact]
    public void SmallShapesHaveTheirDimensions()
    {
        (SolveStatus, int) Solve(int points, params MatrixEntry[] distances) =>
            GramCompletion.Solve(GramProblem.FromDistances(points, distances)) is var result
                ? (result.Report.Status, result.Factor.Rank)
                : default;
        Assert.Equal((SolveStatus.Optimal, 0), Solve(1));
        Assert.Equal((SolveStatus.Optimal, 1), Solve(3, new(0, 1, 2), new(1, 2, 0)));
        Assert.Equal((SolveStatus.Optimal, 2), Solve(3, new(0, 1, 3), new(1, 2, 4), new(0, 2, 5)));
        Assert.Equal((SolveStatus.Optimal, 5), Solve(6, GramProblems.Distances(Dense.Identity(6), 9)));
        Assert.Equal((SolveStatus.PrimalInfeasible, 1), Solve(3, new(0, 1, 1), new(1, 2, 1), new(0, 2, 5)));
    }

    [PublicDataTheory]
    [InlineData("1crn")]
    [InlineData("1ppt")]
    [InlineData("2erl")]
    public void ProteinsAreRebuiltInAnyOrderOfTheirAtoms(string name) => Expect.ForSeeds(10, random =>
    {
        double[][] lines =
            [.. File.ReadLines(Repository.Public($"distances/{name}.txt")).Select(line => Array.ConvertAll(
                line.Split(' '), cell => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture)))];
        int[] atoms = [.. Enumerable.Range(0, (int)lines.Max(line => line[1]))];
        random.Shuffle(atoms);
        MatrixEntry[] distances =
            Array.ConvertAll(lines, line => new MatrixEntry(atoms[(int)line[0] - 1], atoms[(int)line[1] - 1], line[2]));
        GramFactor points = GramCompletion.Solve(
            GramProblem.FromDistances(atoms.Length, distances), new() { MaxIterations = 300 }).Factor;
        Assert.Equal(3, points.Rank);
        Assert.All(distances, at => Expect.Small(points.Distance(at.Row, at.Column) - at.Value, 1e-6));
    });

    private static void AssertRecovers(double[,] matrix, int rank, GramProblem problem, GramMethod method)
    {
        GramResult result = GramCompletion.Solve(problem, new() { Method = method });
        Assert.Equal(SolveStatus.Optimal, result.Report.Status);
        Expect.Small(result.Factor.Matrix().DistanceTo(matrix) / matrix.Norm(), 1e-4);
        Assert.InRange(result.Factor.Rank, rank, method is GramMethod.Auto or GramMethod.GaussNewton ? rank : 2 * rank);
    }

    /// <summary>The gradient A*(r) + μI is positive semidefinite and orthogonal to W. Returns |r|.</summary>
    private static double AssertConvexOptimum(MatrixEntry[] entries, GramFactor factor, double penalty)
    {
        double[,] gradient = Dense.Of(factor.Order, factor.Order, (i, j) => i == j ? penalty : 0);
        foreach ((int row, int column, double value) in entries)
        {
            gradient[row, column] += (factor[row, column] - value) / 2;
            gradient[column, row] += (factor[row, column] - value) / 2;
        }

        Assert.True(gradient.IsPositive(1e-5));
        Expect.Small(gradient.Times(factor.Matrix()).Norm() / factor.Matrix().Norm(), 1e-5);
        return Dense.Norm([.. entries.Select(at => factor[at.Row, at.Column] - at.Value)]);
    }
}
