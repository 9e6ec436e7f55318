namespace NativeSdp.Tests;

public sealed class ArpackTests
{
    private const int Order = 120;

    // tridiag(-1, 2, -1) has the eigenvalues 2 - 2 cos(k pi / (n + 1)).
    private static MatrixOperator Chain(double scale) =>
        new(Dense.Of(Order, Order, (i, j) => scale * Math.Abs(i - j) switch { 0 => 2, 1 => -1, _ => 0 }));

    private static double[] Largest(MatrixOperator matrix, int count, int products = 100_000)
    {
        var arpack = new Arpack(matrix.Order, count);
        new SeededRandom(1).FillGaussian(arpack.Start);
        arpack.FindLargest(matrix, arpack.MaxCount, 1e-12, products);
        return arpack.Values.ToArray();
    }

    [Fact]
    public void ManyThreadsAtOnceGetTheRightBits() => Expect.SameBitsConcurrently(count: 40, solve: index =>
    {
        double[] values = Largest(Chain(1 + index), 4);
        Expect.Near((1 + index) * (2 - (2 * Math.Cos(Order * Math.PI / (Order + 1)))), values[3], 1e-11);
        return values;
    });

    [Fact]
    public void EarlierSolvesLeaveNoTraceEvenWhenARestartNeedsRandomNumbers()
    {
        var lowRank = new MatrixOperator(Dense.Compose(new Random(1).Orthogonal(40), [3, 2, 2, .. new double[37]]));
        double[] first = Largest(lowRank, 6);
        Largest(new MatrixOperator(Dense.Identity(50)), 5);
        Assert.Equal(first, Largest(lowRank, 6));
    }

    [Fact]
    public void AZeroOrBrokenOperatorGivesNoPairs()
    {
        Assert.Empty(Largest(Chain(0), 3));
        Assert.Empty(Largest(Chain(double.NaN), 3));
    }

    [Fact]
    public void AllButOneOfASpectrumCanBeAskedFor()
    {
        double[] values = Largest(new MatrixOperator(Dense.Compose(Dense.Identity(5), [1, 2, 3, 4, 5])), 5);
        Assert.Equal([2, 3, 4, 5], values.Select(value => Math.Round(value, 10)));
    }

    [Fact]
    public void RunningOutOfProductsReturnsOnlyWhatConverged() => Assert.Empty(Largest(Chain(1), 4, products: 1));
}
