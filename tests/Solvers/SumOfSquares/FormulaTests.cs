namespace NativeSdp.Tests;

public sealed class FormulaTests
{
    [Theory]
    [InlineData("(x + y)**2", "x^2 + 2*x*y + y^2")]
    [InlineData("x^2 + 2xy + y^2", "x^2 + 2*x*y + y^2")]
    [InlineData("(xy - 1)^2 + x^2", "x^2*y^2 + x^2 - 2*x*y + 1")]
    [InlineData("3x^2y - xy^2 (x - 1)", "-x^2*y^2 + 3*x^2*y + x*y^2")]
    [InlineData("x10 x2^2 + x1x2", "x2^2*x10 + x1*x2")]
    [InlineData("alpha^2 + a^2 + px", "a^2 + alpha^2 + px")]
    [InlineData("x*vx + 1", "vx*x + 1")]
    [InlineData("0.1 x + 1/3 - 2.5e-1 + x/4 + .5", "7/20*x + 7/12")]
    [InlineData("-x^2 - -3 + 2^-2 + (-2)^3", "-x^2 - 19/4")]
    [InlineData("f(x, y) = x² − 2·x·y¹⁰; # a note", "-2*x*y^10 + x^2")]
    [InlineData("[x + 1]^{2} (x - x + 1)^0 - 0^5", "x^2 + 2*x + 1")]
    [InlineData("x - x", "0")]
    public void FormulasReadAsPeopleMeanThem(string formula, string expanded) =>
        Assert.Equal(expanded, Polynomial.Parse(formula).ToString());

    [Theory]
    [InlineData("", "no formula")]
    [InlineData("x +", "ends where")]
    [InlineData("(x + 1", "never closed")]
    [InlineData("x)", "never opened")]
    [InlineData("x^-1", "whole number")]
    [InlineData("x^1.5", "whole number")]
    [InlineData("x^y", "whole number")]
    [InlineData("x^2^3", "needs brackets")]
    [InlineData("1/x", "by a number only")]
    [InlineData("1/(x + 1)", "by a number only")]
    [InlineData("x/0", "by zero")]
    [InlineData("sin(x)", "is a function")]
    [InlineData("1,5x", "decimals take a point")]
    [InlineData("2 3", "'3' stands where")]
    [InlineData("x\n + $", "Line 2, column 4")]
    [InlineData("(x+y+z)^100000", "limit is 1,000")]
    [InlineData("x^600*x^600", "limit is 1,000")]
    [InlineData("(a+b+c+d+e+f)^90", "products of terms")]
    [InlineData("9^999999999", "30,000 digits")]
    [InlineData("1e99999999999", "30,000 digits")]
    [InlineData("x^99999999999999999999", "limit")]
    public void BadFormulasAreNamed(string formula, string cause) =>
        Assert.Contains(cause, Assert.ThrowsAny<FormatException>(() => Polynomial.Parse(formula)).Message);

    [Fact]
    public void DeepNestingIsRefusedAndLongChainsAreNot()
    {
        BadFormulasAreNamed(new string('(', 100_000) + "x" + new string(')', 100_000), "limit of 200");
        BadFormulasAreNamed("x" + string.Concat(Enumerable.Repeat("^(2", 100_000)), "limit of 200");
        Assert.Equal("x", Polynomial.Parse(new string('-', 100_000) + "x").ToString());
    }

    [Fact]
    public void ArithmeticAgreesWithValuesAndPrintingReadsBack() => Expect.ForSeeds(50, random =>
    {
        Polynomial Draw() => (new Rational(1, random.Next(1, 30)) * random.Polynomial(3, 2)) + Polynomial.Parse("x1/7");
        (Polynomial first, Polynomial second) = (Draw(), Draw());
        Rational[] point = [new(random.Next(-9, 9), 7), random.Next(9), new(1, 3)];
        Polynomial mixed = (first * second) - (first * first);
        Assert.Equal(first.Evaluate(point) * (second.Evaluate(point) - first.Evaluate(point)), mixed.Evaluate(point));
        Assert.Equal(mixed.ToString(), Polynomial.Parse(mixed.ToString(decimals: true)).ToString());
    });

    [Fact]
    public void RandomTextGivesAPolynomialOrAFormatError() => Expect.ForSeeds(3000, random =>
    {
        string text = new(random.GetItems<char>("xy12.e+-*/^()= ²,;", random.Next(9)));
        Assert.True(Record.Exception(() => Polynomial.Parse(text)) is null or FormulaException, text);
    });
}
