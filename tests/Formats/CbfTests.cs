namespace NativeSdp.Tests;

public sealed class CbfTests : IDisposable
{
    // Minimise p + 2q - t + 10 with 2pq >= 9, t <= 0, and [p 1; 1 1] semidefinite: p = 3, q = 1.5, t = 0.
    internal const string Rotated =
        "#note\nVER\n2\nOBJSENSE\nMIN\nVAR\n4 3\nF 2\nL- 1\nL= 1\nPSDCON\n1\n2\nCON\n4 2\nQR 3\nF 1\n"
        + "OBJACOORD\n4\n0 1\n1 2\n2 -1\n3 -5\nOBJBCOORD\n10\nACOORD\n3\n0 0 1\n1 1 1\n3 0 1\nBCOORD\n1\n2 3\n"
        + "HCOORD\n1\n0 0 0 0 1\nDCOORD\n2\n0 1 0 1\n0 1 1 1\n";

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void EveryKindOfConeIsTranslated()
    {
        Command run = Command.Run("solve", _files.Write("in", Rotated), "--json", "--out", _files["out"]);
        Expect.Near(16, run["objective"]);
        Assert.Equal([3, 1.5, 0, 0], File.ReadLines(_files["out"])
            .Select(line => Math.Round(double.Parse(line[4..], System.Globalization.CultureInfo.InvariantCulture), 2)));
        Assert.Equal("dual-infeasible",
            Command.Run("solve", _files.Write("in", Rotated.Replace("MIN", "MAX")), "--json").Status);
    }

    [Theory]
    [InlineData("QR 3", "EXP 3", "line 16: the cone 'EXP' is not supported")]
    [InlineData("OBJBCOORD\n10", "INT\n1\n0", "integer variables")]
    [InlineData("OBJBCOORD\n10", "CHANGE", "'CHANGE' is not supported")]
    [InlineData("4 3", "5 3", "add up to 4")]
    [InlineData("1 1 1\n3 0 1", "1 1 1\n1 1 2", "is 2 here, and 1 earlier")]
    [InlineData("3 0 1", "3 4 1", "the variable is 4")]
    [InlineData("0 1 1 1\n", "", "cut off")]
    [InlineData("4 3", "4000000000 3", "must be from 0 to 10,000,000")]
    public void WhatIsUnsupportedOrWrongIsNamed(string part, string replacement, string cause) =>
        Command.Run("solve", _files.Write("in.cbf", Rotated.Replace(part, replacement))).AssertRefused(cause);

    [PublicDataTheory]
    [InlineData("cbu_example1", 0.70571049)]
    [InlineData("cbu_example3", 5)]
    [InlineData("cbu_example4", 984.0 / 193)]
    [InlineData("cbu_psd_var_only", 0)]
    [InlineData("scipsdp_example_cbf_primal", 0.75)]
    [InlineData("scipsdp_example_cbf_dual", double.NaN)]
    public void PublicFilesGetTheirAnswers(string name, double expected)
    {
        Command run = Command.Run("solve", Repository.Public($"cbf/{name}.cbf"), "--json");
        if (double.IsNaN(expected))
        {
            run.AssertRefused("integer variables");
            return;
        }

        Assert.Equal("optimal", run.Status);
        Expect.Near(expected, run["objective"]);
    }
}
