namespace NativeSdp.Tests;

public sealed class DerivativeTests
{
    [Fact]
    public void TheDerivativeAgreesWithDifferencesOnEitherSideOfTheSpectrum() => Expect.ForSeeds(60, random =>
    {
        int order = random.Next(1, 12);
        var layout =
            new BlockLayout([Cone.Psd(order), Cone.Free(2), Cone.Nonnegative(4), Cone.SecondOrder(random.Next(1, 4))]);
        (double[] point, double[] direction, double shift) =
            (random.Vector(layout.Dimension), random.Vector(layout.Dimension), 3 * random.Gaussian());
        for (int j = 0; j < order; j++)
        {
            point[layout.Place(0, j, j)] += shift;
        }

        double[] Project(double step)
        {
            double[] result = new double[point.Length];
            Assert.True(new ConeProduct(layout, new(1))
                .TryProject([.. point.Zip(direction, (x, d) => x + (step * d))], result, 0));
            return result;
        }

        (double[] projected, double[] differences) = (new double[point.Length],
            [.. Project(1e-6).Zip(Project(-1e-6), (ahead, behind) => (ahead - behind) / 2e-6)]);
        var derivative = new ConeDerivative(layout);
        Assert.True(derivative.TryProject(point, projected));
        Assert.All(Project(0).Zip(projected), pair => Expect.Near(pair.First, pair.Second, 1e-12));
        derivative.Differentiate(direction);
        Assert.All(differences.Zip(direction), pair => Expect.Near(pair.First, pair.Second, 1e-6));
    });
}
