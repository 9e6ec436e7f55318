namespace NativeSdp.Tests;

public sealed class ThresholdTests : IDisposable
{
    private readonly Workers _workers = new(1);

    public static TheoryData<string> Kinds =>
        ["clustered", "repeated", "zeros", "mostly positive", "balanced", "all zero"];

    public void Dispose() => _workers.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryRouteAgreesWithThePlantedSpectrumAsItDrifts(string kind) => Expect.ForSeeds(4, random =>
    {
        int n = random.Next(30, 80);
        double threshold = random.Next(2) * 0.25;
        (double[,] q, double[] values) = (random.Orthogonal(n), Spectrum(kind, n, random));
        var engine = new SpectralThreshold(n, _workers);
        for (int call = 0; call < 8; call++)
        {
            Rotate(q, random, 1e-5);
            Apply(engine, q, [.. values.Select(value => value + threshold)], threshold, accuracy: 1e-5);
        }
    });

    [Fact]
    public void EigenvaluesThatChangeSignAreFollowed() => Expect.ForSeeds(3, random =>
    {
        double[,] q = random.Orthogonal(60);
        var engine = new SpectralThreshold(60, _workers);
        var routes = new HashSet<SpectralRoute>();
        for (int call = 0; call < 40; call++)
        {
            Rotate(q, random, 1e-6);
            Apply(engine, q, [.. Enumerable.Range(0, 60).Select(k => (0.16 * call) + 0.05 - (0.1 * k))], 0, 1e-5);
            routes.Add(engine.Route);
        }

        Assert.Equal([SpectralRoute.Full, SpectralRoute.Subspace], routes.Order());
    });

    [Fact]
    public void TheCheckFindsAnEigenvalueThatTheSubspaceCannotSee()
    {
        double[] values = [.. Enumerable.Range(0, 60).Select(k => 2.5 - k)];
        var engine = new SpectralThreshold(60, _workers);
        Apply(engine, Dense.Identity(60), values, 0, 1e-8);
        values[50] = 1;
        Dense.Compose(Dense.Identity(60), values).View().CopyTo(engine.Matrix);
        Assert.True(engine.TryApply(0, 1e-8));
        Assert.Equal(3, engine.Rank);
        Apply(engine, Dense.Identity(60), values, 0, 1e-8);
        Assert.Equal(4, engine.Rank);
    }

    [Fact]
    public void ALargeColdMatrixOfLowRankTakesLanczosAndKeepsRepeatedValues()
    {
        var random = new Random(1);
        var engine = new SpectralThreshold(420, _workers);
        double[] values = [.. Enumerable.Range(0, 420).Select(k => k < 3 ? 4 : -1 - (0.1 * random.NextDouble()))];
        Apply(engine, random.Orthogonal(420), values, 0, 1e-6);
        Assert.Equal((SpectralRoute.Lanczos, 3), (engine.Route, engine.Rank));
    }

    [Theory]
    [InlineData(5, 0.5)]
    [InlineData(9, -0.5)]
    public void ArpackWithDeflationFindsEveryCopyAndEveryZero(int expected, double threshold) =>
        Expect.ForSeeds(4, random =>
    {
        double[] values = [.. Enumerable.Range(0, 70).Select(k => k < 5 ? 3 : k < 9 ? 0 : -1 - random.NextDouble())];
        var partial = new PartialSpectrum(70, 20);
        var matrix =
            new MatrixOperator(Dense.Compose(random.Next(2) == 0 ? Dense.Identity(70) : random.Orthogonal(70), values));
        Assert.Equal(SearchOutcome.Complete, partial.Complete(matrix, threshold, 1e-9, 100_000));
        Assert.Equal(values[..expected], partial.Values.ToArray().Select(value => Math.Round(value, 8) + 0));
    });

    [Fact]
    public void AFullSubspaceSaysSo() => Assert.Equal(
        SearchOutcome.Capped,
        new PartialSpectrum(30, 5).Complete(new MatrixOperator(new Random(1).Symmetric(30)), 0, 1e-8, 100_000));

    [Fact]
    public void AMatrixThatIsNotFiniteFailsOnEveryRoute()
    {
        var engine = new SpectralThreshold(40, _workers);
        Apply(engine, Dense.Identity(40), [.. Enumerable.Range(0, 40).Select(k => 1.5 - k)], 0, 1e-6);
        engine.Matrix[20, 1] = double.NaN;
        Assert.False(engine.TryApply(0, 1e-6));
    }

    private static double[] Spectrum(string kind, int n, Random random) =>
        [.. Enumerable.Range(0, n).Select(k => kind switch
    {
        "clustered" => (k < 3 ? 1 : k < 6 ? 0 : -1) + (1e-7 * random.Gaussian()),
        "repeated" => k < 5 ? 2 : -1,
        "zeros" => k < 3 ? 1 + k : 0,
        "mostly positive" => (k < 4 ? -1 : 1) * (0.5 + random.NextDouble()),
        "balanced" => random.Gaussian(),
        _ => 0,
    })];

    private static void Rotate(double[,] q, Random random, double angle)
    {
        int n = q.GetLength(0);
        for (int i = 0; i < n; i++)
        {
            int j = (i + 1 + random.Next(n - 1)) % n;
            (double sin, double cos) = Math.SinCos(angle * random.Gaussian());
            for (int k = 0; k < n; k++)
            {
                (q[i, k], q[j, k]) = ((cos * q[i, k]) - (sin * q[j, k]), (sin * q[i, k]) + (cos * q[j, k]));
            }
        }
    }

    private static void Apply(SpectralThreshold engine, double[,] q, double[] values, double threshold, double accuracy)
    {
        double[,] expected = Dense.Compose(q, [.. values.Select(value => Math.Max(0, value - threshold))]);
        Dense.Compose(q, values).View().CopyTo(engine.Matrix);
        Assert.True(engine.TryApply(threshold, accuracy, check: true));
        Expect.Small(engine.Matrix.ToArray(fromLower: true).DistanceTo(expected),
            engine.Route == SpectralRoute.Full ? 1e-11 : 4 * accuracy);
    }
}
