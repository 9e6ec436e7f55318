namespace NativeSdp.Tests;

public sealed class DecompositionTests
{
    [Theory]
    [InlineData(-1)]
    [InlineData((int)EigenDriver.DivideAndConquer)]
    [InlineData((int)EigenDriver.RelativelyRobust)]
    public void EigenpairsAreThePlantedOnesWhicheverDriverFails(int failing) => Expect.ForSeeds(12, random =>
    {
        int n = random.Next(1, 50), first = random.Next(n), count = random.Next(1, n - first + 1);
        double[] values = [.. random.Vector(n).Order()];
        double[,] a = Dense.Compose(random.Orthogonal(n), values);
        var eigen = new SymmetricEigen(n + 3) { Fails = driver => (int)driver == failing };
        Assert.True(eigen.TryDecompose(a.View()));
        Expect.Small(Dense.Compose(eigen.Vectors.ToArray(), eigen.Values.ToArray()).DistanceTo(a), 1e-11);
        Assert.True(eigen.TryDecomposeRange(a.View(), first, count));
        double[,] q = eigen.Vectors.ToArray();
        Expect.Small(q.Transpose().Times(a).Times(q)
            .DistanceTo(Dense.Compose(Dense.Identity(count), values[first..(first + count)])), 1e-11);
    });

    [Fact]
    public void TheFailureOfBothDriversIsReported() =>
        Assert.False(new SymmetricEigen(3) { Fails = _ => true }.TryDecompose(Dense.Identity(3).View()));

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void WhatWouldHangLapackIsRefused(double value)
    {
        double[,] a = Dense.Identity(40);
        a[30, 2] = value;
        Assert.False(new SymmetricEigen(40).TryDecompose(a.View()));
        Assert.False(new SymmetricEigen(40).TryDecomposeRange(a.View(), 0, 3));
        Assert.False(new Svd(40, 40).TryDecompose(a.View()));
        Assert.False(Cholesky.TryFactor(a.View()));
    }

    [Fact]
    public void WorkSpaceIsSizedWithoutOverflow()
    {
        Assert.True(SymmetricEigen.SupportsDivideAndConquer(32_000));
        Assert.False(SymmetricEigen.SupportsDivideAndConquer(32_767));
        Assert.InRange(SymmetricEigen.WorkLength(BlockLayout.MaxOrder),
            (long)BlockLayout.MaxOrder * BlockLayout.MaxOrder, int.MaxValue);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SingularTripletsRebuildTheMatrix(bool fallBack) => Expect.ForSeeds(12, random =>
    {
        double[,] a = random.Matrix(random.Next(1, 60), random.Next(1, 60));
        var svd = new Svd(60, 60) { SkipDivideAndConquer = fallBack };
        Assert.True(svd.TryDecompose(a.View()));
        (double[,] u, double[] s) = (svd.Left.ToArray(), svd.Values.ToArray());
        Expect.Small(u.Transpose().Times(u).DistanceTo(Dense.Identity(s.Length)), 1e-12);
        Expect.Small(Dense.Of(u.GetLength(0), s.Length, (i, j) => u[i, j] * s[j]).Times(svd.RightTransposed.ToArray())
            .DistanceTo(a), 1e-11);
    });

    [Fact]
    public void QrAndCholeskyRebuildTheMatrix() => Expect.ForSeeds(12, random =>
    {
        int n = random.Next(1, 30);
        double[,] a = random.Matrix(n + 5, n), gram = a.Transpose().Times(a), b = random.Matrix(n, random.Next(1, 4));
        MatrixView q = a.View(), r = gram.View(), factor = gram.View(), x = b.View();
        new Qr(n).Factor(q, r);
        Expect.Small(q.ToArray().Times(r.ToArray()).DistanceTo(a), 1e-12);
        Expect.Small(q.ToArray().Transpose().Times(q.ToArray()).DistanceTo(Dense.Identity(n)), 1e-12);
        Assert.True(Cholesky.TryFactor(factor));
        Cholesky.Solve(factor, x);
        Expect.Small(gram.Times(x.ToArray()).DistanceTo(b), 1e-10);
        Assert.False(Cholesky.TryFactor(gram.Plus(-1e3, Dense.Identity(n)).View()));
    });

    [Fact]
    public void PivotedCholeskyFindsTheRank() => Expect.ForSeeds(8, random =>
    {
        double[,] a = random.Matrix(12, random.Next(0, 12));
        Assert.Equal(
            a.GetLength(1), Cholesky.FactorPivoted(a.Times(a.Transpose()).View(), 1e-10, new int[12], new double[24]));
    });

    [Fact]
    public void ProductsAgreeWithPlainLoops() => Expect.ForSeeds(20, random =>
    {
        (int m, int n, int k) = (random.Next(1, 20), random.Next(1, 20), random.Next(0, 20));
        (bool flipA, bool flipB) = (random.Next(2) == 0, random.Next(2) == 0);
        double[,] a = random.Matrix(m, k), b = random.Matrix(k, n), c = random.Matrix(m, n), s = random.Symmetric(m);
        MatrixView product = c.View(), symmetric = c.View(), gram = s.View();
        Blas.Multiply(
            (flipA ? a.Transpose() : a).View(), (flipB ? b.Transpose() : b).View(), product, flipA, flipB, 2, 1);
        Blas.MultiplySymmetric(s.View(), c.View(), symmetric);
        Blas.Gram(a.View(), gram, beta: 1);
        Expect.Small(product.ToArray().DistanceTo(c.Plus(2, a.Times(b))), 1e-12);
        Expect.Small(symmetric.ToArray().DistanceTo(s.Times(c)), 1e-12);
        Expect.Small(gram.ToArray(fromLower: true).DistanceTo(s.Plus(1, a.Times(a.Transpose()))), 1e-12);
    });

    [Fact]
    public void MismatchedSizesNeverReachNativeCode() =>
        Assert.Throws<ArgumentException>(
            () => Blas.Multiply(new double[2, 3].View(), new double[2, 3].View(), new double[2, 3].View()));

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void NormsSurviveExtremeScales(double scale) =>
        Assert.Equal(5, Vectors.Norm([3 * scale, 4 * scale]) / scale, 1e-14);
}
