namespace NativeSdp.Tests;

public sealed class LeastEigenvalueTests
{
    [Fact]
    public void TheBracketHoldsHoweverFewTheSteps() => Expect.ForSeeds(40, random =>
    {
        // A cluster at zero, in half of the cases with one eigenvalue just below it.
        double least = random.Next(2) == 0 ? 0 : -Math.Pow(10, -5 * random.NextDouble());
        var matrix = new Diagonal(
            [least, .. new double[9], .. Enumerable.Range(0, 290).Select(_ => Math.Pow(random.NextDouble(), 2))]);
        var spectrum = new LeastEigenvalue(matrix.Order);
        using var control = new SolveControl("test", new LinearSdpOptions(), 1);
        foreach (long steps in new[] { 1, 5, 40, 300, long.MaxValue })
        {
            spectrum.Bracket(matrix, -1e-6, steps, control);
            Assert.InRange(least, spectrum.Lower, spectrum.Upper + 1e-7);
        }

        Assert.True(least == 0 ? spectrum.Lower >= -1.001e-6 : spectrum.Upper < -1e-6);
        var vectors = new MatrixView(new double[matrix.Order], matrix.Order, 1);
        Assert.Equal(least == 0 ? 0 : 1, spectrum.WriteVectors(matrix, -1e-6, vectors));
        Assert.True(least == 0 || Math.Abs(vectors[0, 0]) > 0.5 * Vectors.Norm(vectors.Column(0)));
    });

    private sealed class Diagonal(double[] values) : ISymmetricOperator
    {
        public int Order => values.Length;

        public void Apply(MatrixView block, MatrixView result) =>
            Vectors.Multiply(values, block.Column(0), result.Column(0));
    }
}
