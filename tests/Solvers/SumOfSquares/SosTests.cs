namespace NativeSdp.Tests;

public sealed class SosTests
{
    private const string Motzkin = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1";

    [Theory]
    [InlineData(2, 2, 2, 9)]
    [InlineData(2, 2, 3, 9)]
    [InlineData(1, 3, 2, 9)]
    [InlineData(3, 3, 3, 9)]
    [InlineData(6, 2, 5, 9)]
    [InlineData(3, 6, 4, 10)]
    [InlineData(3, 3, 2, 1_000_000_000)]
    public void PlantedSquaresAreFoundAndNoMore(int variables, int degree, int count, int size) =>
        Expect.ForSeeds(4, random =>
        AssertExact(Polynomials.SumOfSquares(count, () => random.Polynomial(variables, degree, size)), count));

    [Fact]
    public void LargeDenominatorsNeedAndGetMoreDigits() => Expect.ForSeeds(4, random => AssertExact(
        Polynomials.SumOfSquares(
            3, () => new Rational(random.Next(500_000, 999_999), 1_000_003) * random.Polynomial(3, 3)), 3));

    [Theory]
    [InlineData(1, 8)]
    [InlineData(2, 4)]
    [InlineData(5, 2)]
    [InlineData(12, 1)]
    public void InteriorPolynomialsAreRoundedAndProjected(int variables, int degree) => Expect.ForSeeds(3, random =>
        AssertExact(Polynomials.SumOfSquares(30, () => random.Polynomial(variables, degree)), 30));

    [Fact]
    public void RealZerosAreMetByFacialReduction() => Expect.ForSeeds(10, random =>
    {
        // Each root vanishes at (1, 2) and (-1/2, 0), or on the two points where x1^2 = 2 and x2 = 1.
        Polynomial[] ideal = random.Next(2) == 0
            ? [Polynomial.Parse("(x1 - 1)(2x1 + 1)"), Polynomial.Parse("4x1 - 3x2 + 2")]
            : [Polynomial.Parse("x1^2 - 2"), Polynomial.Parse("x2 - 1")];
        AssertExact(Polynomials.SumOfSquares(
            12, () => (ideal[0] * random.Polynomial(2, 1)) + (ideal[1] * random.Polynomial(2, 2))), 8);
    });

    [Theory]
    [InlineData("0", 0)]
    [InlineData("7/3", 1)]
    [InlineData("(x - 1000)^2 (y + 0.001)^2", 1)]
    [InlineData("(x - y)^8", 1)]
    [InlineData("1e-400 x^2 + 1e400", 2)]
    [InlineData("(x^3 - 2)^2 + (y - x)^2", 2)]
    [InlineData("(x - 1)^2 + 1e-20", 2)]
    [InlineData("x^2 - 2xy + 1.000000000001y^2", 2)]
    [InlineData("100(y - x^2)^2 + (1 - x)^2", 2)]
    [InlineData("x^4 + y^4 + z^4 + w^4 - 4xyzw", 4)]
    [InlineData("a^2 b^2 c^2 d^2 e^2 f^2 g^2 h^2 i^2 j^2 k^2 l^2 m^2 n^2 o^2 p^2 q^2 r^2 s^2 t^2 u^2 v^2 + 1", 2)]
    [InlineData("x^1000 + y^1000 + 1", 3)]
    public void AwkwardPolynomialsAreExact(string formula, int most) => AssertExact(Polynomial.Parse(formula), most);

    [Theory]
    [InlineData("u^4 - 2*x*u", RefutationKind.NegativePoint)]
    [InlineData("-1", RefutationKind.NegativePoint)]
    [InlineData("x^3 + 1", RefutationKind.NegativePoint)]
    [InlineData("x^3 + 1e30", RefutationKind.Polytope)]
    [InlineData("(x - 0.37)^2 + (y - x)^4 - 1e-8", RefutationKind.NegativePoint)]
    [InlineData(Motzkin, RefutationKind.Polytope)]
    [InlineData(Motzkin + " + (x^6 + y^6)/1000", RefutationKind.Functional)]
    public void NoComesWithEvidence(string formula, RefutationKind kind)
    {
        Polynomial polynomial = Polynomial.Parse(formula);
        SosResult result = SumOfSquares.Solve(polynomial);
        Assert.Equal(
            (SolveStatus.NotSos, kind, null), (result.Report.Status, result.Refutation?.Kind, result.Certificate));
        AssertRefutes(result.Refutation!, polynomial);
    }

    [Theory]
    [InlineData("x^2 - 2x", "-1")]
    [InlineData("-5", "-5")]
    [InlineData("(x - 1/3)^2 + (x y - 2)^2 + 1000000", "1000000")]
    [InlineData("x^4 - 4x^2 + y^4 - y^2", "-17/4")]
    public void ARationalMinimumIsMetExactly(string formula, string bound) =>
        Assert.Equal(
            bound, AssertExact(Polynomial.Parse(formula), 9, new() { FindsLowerBound = true }).LowerBound.ToString());

    [Fact]
    public void AnIrrationalMinimumIsApproachedFromBelow() => Expect.ForSeeds(10, random =>
    {
        // The minimum of x^4 - 4 c x is at the cube root of c.
        int slope = random.Next(2, 100);
        double least = -3 * Math.Pow(slope, 4.0 / 3);
        SosCertificate certificate =
            AssertExact(Polynomial.Parse($"x^4 - 4*{slope}x + (y - x)^2"), 9, new() { FindsLowerBound = true });
        Assert.InRange((double)certificate.LowerBound, least * (1 + 1e-7), least * (1 - 1e-15));
    });

    [Fact]
    public void MultipliersAndBasesAreHonoured()
    {
        Polynomial motzkin = Polynomial.Parse(Motzkin);
        Assert.Equal("x^2 + y^2 + 1", AssertExact(motzkin, 5, new() { FindsMultiplier = true }).Multiplier.ToString());
        AssertExact(motzkin, 20, new() { Multiplier = Polynomial.Parse("x^2 + x y + y^2 + 1") });
        Assert.Equal(0, AssertExact(motzkin, 5, new() { FindsMultiplier = true, FindsLowerBound = true }).LowerBound);
        Assert.Equal(SolveStatus.NotSos, SumOfSquares.Solve(motzkin, new() { FindsLowerBound = true }).Report.Status);
        Assert.Throws<ArgumentException>(
            () => SumOfSquares.Solve(Polynomial.Parse("-x^2"), new() { Multiplier = Polynomial.Parse("-1") }));

        Polynomial quartic = Polynomial.Parse("x^4 + x^3 + 1");
        SosOptions Over(params string[] basis) => new() { Basis = Array.ConvertAll(basis, Polynomial.Parse) };
        AssertExact(quartic, 3, Over("x^3", "1", "x", "x^2", "x"));
        Assert.Equal(SolveStatus.PrimalInfeasible, SumOfSquares.Solve(quartic, Over("1", "x^2")).Report.Status);
    }

    [Theory]
    [MemberData(nameof(RecoveryTests.Methods), MemberType = typeof(RecoveryTests))]
    public void EveryMethodLeadsToThePlantedSquares(GramMethod method) =>
        AssertExact(Polynomials.SumOfSquares(3, new Random(1) is var random ? () => random.Polynomial(4, 4) : null!), 3,
            new() { Method = method });

    [PublicDataTheory]
    [InlineData("m2_binary_quartic", 3)]
    [InlineData("m2_quartic3", 10)]
    [InlineData("m2_quartic4", 5)]
    [InlineData("sostools_demo1", 2)]
    [InlineData("motzkin_times_sphere", 5)]
    public void PublicSumsOfSquaresAreExact(string name, int most) => AssertExact(Public(name), most);

    [PublicDataTheory]
    [InlineData("motzkin")]
    [InlineData("robinson")]
    [InlineData("lax_lax")]
    [InlineData("motzkin_affine")]
    public void PublicCounterexamplesNeedTheSphere(string name)
    {
        AssertRefutes(SumOfSquares.Solve(Public(name)).Refutation!, Public(name));
        Assert.Equal(2, AssertExact(Public(name), 20, new() { FindsMultiplier = true }).Multiplier.Degree);
    }

    [PublicDataTheory]
    [InlineData("m2_lower_bound", -0.17798)]
    [InlineData("goldstein_price", 3)]
    public void PublicBoundsAreReached(string name, double bound) =>
        Expect.Small((double)AssertExact(Public(name), 15, new() { FindsLowerBound = true }).LowerBound - bound, 1e-4);

    [PublicDataTheory]
    [InlineData("scheiderer")]
    public void WhatHasNoRationalCertificateIsCalledNumerical(string name)
    {
        SosResult result = SumOfSquares.Solve(Public(name));
        Assert.Equal((SolveStatus.Optimal, false, false),
            (result.Report.Status, result.Certificate!.IsExact, result.Certificate.Verify().IsValid));
        Expect.Small((double)result.Certificate.Squares.Aggregate(
            Public(name), (rest, square) => rest - (square.Polynomial * square.Polynomial)).Evaluate(1, 2, -1), 1e-8);
    }

    private static Polynomial Public(string name) =>
        Polynomial.Parse(File.ReadAllText(Repository.Public($"sos/{name}.txt")));

    private static SosCertificate AssertExact(Polynomial polynomial, int most, SosOptions? options = null)
    {
        SosResult result = SumOfSquares.Solve(polynomial, options);
        Assert.Equal((SolveStatus.Optimal, true), (result.Report.Status, result.Certificate?.IsExact));
        Assert.True(result.Certificate!.Verify().IsValid);
        Assert.InRange(result.Certificate!.Squares.Count, 0, most);
        return result.Certificate;
    }

    private static void AssertRefutes(SosRefutation refutation, Polynomial polynomial)
    {
        if (refutation.Functional is { } functional)
        {
            double Apply(Polynomial argument) =>
                argument.Coefficients.Sum(term => (double)(term.Value * functional[term.Key]));
            IReadOnlyList<Polynomial> basis = refutation.Basis;
            Assert.True(Apply(polynomial) < 0);
            Assert.True(Dense.Of(basis.Count, basis.Count, (i, j) => Apply(basis[i] * basis[j])).IsPositive(1e-9));
        }

        Assert.True(refutation.Kind != RefutationKind.NegativePoint
            || polynomial.Evaluate([.. refutation.Point]).Numerator < 0);
    }
}
