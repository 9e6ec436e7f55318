using System.Globalization;
using NativeSdp.Samples;

namespace NativeSdp.Tests;

public sealed class ControlTests
{
    [PublicDataTheory]
    [InlineData("AC1")]
    [InlineData("AC3")]
    [InlineData("AC4")]
    [InlineData("HE1")]
    [InlineData("NN1")]
    [InlineData("REA1")]
    public void EachPublicPlantIsStabilised(string plant)
    {
        double[,] Read(char matrix)
        {
            string[][] rows = [.. File.ReadLines(Repository.Public($"compleib/{plant}_{matrix}.csv"))
                .Select(line => line.Split(','))];
            return Dense.Of(
                rows.Length, rows[0].Length, (i, j) => double.Parse(rows[i][j], CultureInfo.InvariantCulture));
        }

        AssertStabilised(Read('A'), Read('B'), Read('C'));
    }

    [Fact]
    public void APendulumIsStabilisedOnlyIfItsSpeedIsMeasured()
    {
        (double[,] a, double[,] b) = (new double[,] { { 0, 1 }, { 4, 0 } }, new double[,] { { 0 }, { 1 } });
        AssertStabilised(a, b, Dense.Identity(2));
        Assert.Null(OutputFeedback.Find(a, b, new double[,] { { 1, 0 } }));
    }

    [Fact]
    public void ACommonLyapunovMatrixIsFoundUpToTheTrueRate()
    {
        double[][,] springs = [new double[,] { { 0, 1 }, { -1, -1.5 } }, new double[,] { { 0, 1 }, { -3, -1.5 } }];
        double[,] lyapunov = RobustStability.FindLyapunovMatrix(springs, -0.2)!;
        Assert.True(lyapunov.Plus(-1, Dense.Identity(2)).IsPositive(1e-9));
        Assert.All(springs, a => Assert.True(Decrease(a, lyapunov).Plus(-0.2, lyapunov).IsPositive(1e-4)));

        // Each vertex alone decays as exp(-0.75 t).
        Assert.Null(RobustStability.FindLyapunovMatrix(springs, -1.6));
    }

    private static double[,] Decrease(double[,] a, double[,] p) =>
        new double[a.GetLength(0), a.GetLength(0)].Plus(-1, p.Times(a)).Plus(-1, a.Transpose().Times(p));

    private static void AssertStabilised(double[,] a, double[,] b, double[,] c)
    {
        OutputFeedback? found = OutputFeedback.Find(a, b, c);
        Assert.NotNull(found);
        Assert.True(found.Lyapunov.IsPositive(-0.1));
        Assert.True(Decrease(a.Plus(1, b.Times(found.Gain).Times(c)), found.Lyapunov).IsPositive(-1e-6));
    }
}
