namespace NativeSdp.Tests;

public sealed class ComplementarityTests
{
    [Theory]
    [InlineData(Smoothing.Minimum, 0)]
    [InlineData(Smoothing.Minimum, 5)]
    [InlineData(Smoothing.FischerBurmeister, 0)]
    [InlineData(Smoothing.FischerBurmeister, 5)]
    public void APlantedSolutionOfOrder100IsReachedQuadratically(Smoothing smoothing, double cubic)
    {
        var map = new PlantedMap(new(1), 100, cubic);
        List<double> errors = [];
        ComplementarityResult result = MatrixComplementarity.Solve(100, map, new()
        {
            Smoothing = smoothing,
            Tolerance = 1e-12,
            Progress = new Observer(progress => errors.Add(progress.DualResidual)),
        });
        Assert.Equal((SolveStatus.Optimal, 33), (result.Report.Status, result.Report.Rank));
        Expect.Small(result.Matrix.DistanceTo(map.Solution), 1e-10);

        // Linear convergence would break this bound on the way down to rounding error.
        (double Before, double After)[] tail = [.. errors.Zip(errors.Skip(1)).Where(pair => pair.First < 1e-4)];
        Assert.InRange(tail.Length, 2, 3);
        Assert.All(tail, pair => Assert.InRange(pair.After, 0, (1e4 * pair.Before * pair.Before) + 1e-13));
    }

    [Theory]
    [InlineData(Smoothing.Minimum)]
    [InlineData(Smoothing.FischerBurmeister)]
    public void SmallProblemsOfAnyScaleAreSolved(Smoothing smoothing) => Expect.ForSeeds(20, random =>
    {
        int order = random.Next(1, 12);
        var map = new PlantedMap(random, order, random.Next(3), Math.Pow(10, random.Next(-8, 9)));
        ComplementarityResult result = MatrixComplementarity.Solve(order, map, new() { Smoothing = smoothing });
        Assert.Equal(SolveStatus.Optimal, result.Report.Status);
        Assert.True(result.Matrix.IsPositive(1e-12));
        Expect.Small(result.Matrix.DistanceTo(map.Solution), 1e-3);
    });

    [Theory]
    [InlineData(Smoothing.Minimum, 0)]
    [InlineData(Smoothing.Minimum, -1)]
    [InlineData(Smoothing.FischerBurmeister, 0)]
    [InlineData(Smoothing.FischerBurmeister, -1)]
    public void AProblemWithoutASolutionStalls(Smoothing smoothing, double slope) =>
        Assert.Equal(SolveStatus.Stalled,
            MatrixComplementarity.Solve(2, new Affine(slope), new() { Smoothing = smoothing }).Report.Status);

    [Fact]
    public void AFailingMapIsNamed()
    {
        Assert.Contains("At the start",
            Assert.Throws<CallbackException>(() => MatrixComplementarity.Solve(2, new Affine(double.NaN))).Message);
        Assert.StartsWith("Evaluate threw",
            Assert.Throws<CallbackException>(() => MatrixComplementarity.Solve(1, new Affine(1))).Message);
    }

    /// <summary>slope X - I, of order 2.</summary>
    private sealed class Affine(double slope) : IComplementarityMap
    {
        public void Evaluate(ReadOnlySpan<double> x, Span<double> value) =>
            Vectors.Combine(slope, x[..4], -1, [1, 0, 0, 1], value);

        public void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product) =>
            Vectors.Scale(slope, direction, product);
    }
}
