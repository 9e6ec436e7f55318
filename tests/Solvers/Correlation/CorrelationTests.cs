namespace NativeSdp.Tests;

public sealed class CorrelationTests
{
    internal static double[,] Invalid(Random random, int order, double size = 1) =>
        random.Symmetric(order) is var noise
            ? Dense.Of(order, order, (i, j) => i == j ? 1 : size * Math.Tanh(noise[i, j]))
            : null!;

    [Theory]
    [InlineData(CorrelationMethod.Auto)]
    [InlineData(CorrelationMethod.Adm)]
    public void EqualCorrelationsMoveToTheirLimit(CorrelationMethod method)
    {
        foreach ((double given, double floor, double expected) in new[] { (-0.9, 0, -0.2), (1.5, 0, 1), (0.3, 0, 0.3),
            (0.95, 0.1, 0.9), (0.5, 1, 0) })
        {
            CorrelationResult result = NearestCorrelation.Solve(
                Dense.Of(6, 6, (i, j) => i == j ? 1 : given), new() { Method = method, MinEigenvalue = floor });
            Assert.Equal(SolveStatus.Optimal, result.Report.Status);
            Expect.Near(expected, result.Matrix[4, 1]);
            Expect.Near(Math.Abs(given - expected) * Math.Sqrt(30), result.Report.Objective);
        }
    }

    [Fact]
    public void EveryMixOfOptionsAgreesWithTheConeProgram() => Expect.ForSeeds(150, random =>
    {
        int order = random.Next(1, 8);
        double[,] marks = random.Symmetric(order), correlations = Invalid(random, order);
        double[] roots = [.. Enumerable.Range(0, order).Select(_ => Math.Exp(random.Gaussian() / 2))];
        bool Draw() => random.Next(3) == 0;
        bool isCovariance = Draw();
        double[,] given =
            Dense.Of(order, order, (i, j) => correlations[i, j] * (isCovariance ? roots[i] * roots[j] : 1));
        var options = new CorrelationOptions
        {
            IsCovariance = isCovariance,
            MinEigenvalue = Draw() ? 0.05 : 0,
            RowWeights = Draw() ? [.. roots.Reverse()] : null,
            EntryWeights = Draw() ? Array.ConvertAll(marks.Flat(), mark => Math.Max(0, 1 + mark)) : null,
            Fixed = Draw() ? Array.ConvertAll(marks.Flat(), mark => mark > 0.5) : null,
            Lower = Draw() ? [-0.4] : null,
            Upper = Draw() ? Array.ConvertAll(marks.Flat(), mark => mark < 0 ? 0.3 : double.PositiveInfinity) : null,
        };
        (CorrelationResult result, SolveReport program) =
            (NearestCorrelation.Solve(given, options), AsConeProgram(given, options));
        Assert.Equal(program.Status, result.Report.Status);
        AssertValid(result.Matrix, given,
            options with { MinEigenvalue = program.Status == SolveStatus.Optimal ? options.MinEigenvalue : 0 });
        Expect.Near(program.Status == SolveStatus.Optimal ? program.Objective : result.Report.Objective,
            result.Report.Objective, 2e-5);
    });

    [Fact]
    public void EveryExitGivesAValidMatrix() => Expect.ForSeeds(12, random =>
    {
        double[,] given = Invalid(random, 60);
        var options = new CorrelationOptions
        {
            MinEigenvalue = random.Next(2) * 1e-17,
            Lower = random.Next(2) == 0
            ? [-0.1]
            : null,
            MaxIterations = random.Next(1, 12)
        };
        AssertValid(NearestCorrelation.Solve(given, options).Matrix, given, options);
        CorrelationResult cancelled = NearestCorrelation.Solve(given, options, new(canceled: true));
        Assert.Equal(SolveStatus.Cancelled, cancelled.Report.Status);
        AssertValid(cancelled.Matrix, given, options);
    });

    [Theory]
    [InlineData(1e-150)]
    [InlineData(1)]
    [InlineData(1e150)]
    public void VariancesOfAnySizeAreKept(double scale) => Expect.ForSeeds(6, random =>
    {
        double[,] correlations = Invalid(random, 20);
        double[] roots = [0, .. Enumerable.Range(1, 19).Select(_ => Math.Pow(10, random.Next(-2, 2)))];
        double[,] given =
            Dense.Of(20, 20, (i, j) => scale * correlations[i, j] * (i == j || i * j > 0 ? roots[i] * roots[j] : 1e-3));
        CorrelationResult result = NearestCorrelation.Solve(given, new() { IsCovariance = true });
        Assert.Equal((SolveStatus.Optimal, 0), (result.Report.Status, result.Matrix[0, 5]));
        AssertValid(result.Matrix, given, new() { IsCovariance = true });
        Assert.Equal(SolveStatus.PrimalInfeasible,
            NearestCorrelation.Solve(given, new() { IsCovariance = true, MinEigenvalue = 1e-9 * scale }).Report.Status);
    });

    [Fact]
    public void BadEntriesAreNamed()
    {
        static void Refused(string cause, double[,] matrix, CorrelationOptions? options = null) =>
            Assert.Contains(
                cause, Assert.ThrowsAny<ArgumentException>(() => NearestCorrelation.Solve(matrix, options)).Message);
        Refused("(0, 1) is 0.5 and its mirror image is 0.6", new[,] { { 1, 0.5 }, { 0.6, 1 } });
        Refused("(0, 1) is NaN", new[,] { { 1, double.NaN }, { double.NaN, 1 } });
        Refused("(1, 1) is -1", new double[,] { { 1, 0 }, { 0, -1 } }, new() { IsCovariance = true });
        Refused("must be square", new double[2, 3]);
        Refused("RowWeights[1] is 0", Dense.Identity(2), new() { RowWeights = [1, 0] });
    }

    private static void AssertValid(double[,] result, double[,] given, CorrelationOptions options)
    {
        int order = given.GetLength(0);
        double size = Enumerable.Range(0, order).Max(j => result[j, j]);
        Assert.Equal(result.Flat(), result.Transpose().Flat());
        Assert.All(Enumerable.Range(0, order), j => Assert.Equal(options.IsCovariance ? given[j, j] : 1, result[j, j]));
        Assert.True(result.IsPositive((1e-12 * size) - options.MinEigenvalue));
        Assert.True(options.MinEigenvalue == 0 || result.IsPositive(0));
    }

    /// <summary>Minimises t with the weighted changes in a second-order cone, for X = the block + floor I.</summary>
    private static SolveReport AsConeProgram(double[,] given, CorrelationOptions options)
    {
        int order = given.GetLength(0);
        var program = new LinearProblem(Cone.Psd(order), Cone.SecondOrder((order * order) + 1));
        program.SetObjective(new Entry(1, 0, 1));
        foreach ((int i, int j) in from i in Enumerable.Range(0, order) from j in Enumerable.Range(0, i) select (i, j))
        {
            int place = (i * order) + j;
            double weight = Math.Sqrt(2 * (options.RowWeights?[i] ?? 1) * (options.RowWeights?[j]
                ?? 1)) * (options.EntryWeights?[place] ?? 1);
            program.AddConstraint([new(0, i, j, weight / 2), new(1, place + 1, -1)], Relation.Equal,
                weight * given[i, j]);
            foreach ((Relation relation, double? side) in new[]
            {
                (Relation.Equal, options.Fixed?[place] == true ? given[i, j] : (double?)null),
                    (Relation.AtLeast, options.Lower?[0]), (Relation.AtMost, options.Upper?[place]),
            }.Where(bound => double.IsFinite(bound.Item2 ?? double.NaN)))
            {
                program.AddConstraint([new(0, i, j, 0.5)], relation, side!.Value);
            }
        }

        for (int j = 0; j < order; j++)
        {
            program.AddConstraint([new(0, j, 1)], Relation.Equal, given[j, j] - options.MinEigenvalue);
        }

        return LinearSdp.Solve(program, new() { Method = LinearMethod.InteriorPoint }).Report;
    }
}
