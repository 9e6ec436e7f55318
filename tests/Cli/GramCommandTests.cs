using System.Globalization;

namespace NativeSdp.Tests;

public sealed class GramCommandTests : IDisposable
{
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void CoordinatesAreWrittenUnderTheirLabels()
    {
        string input = _files.Write("in.csv", "from,to,distance\n=a,\"b, c\",3\n=a,d,4\n\"b, c\",d,5");
        Command run = Command.Run("gram", input, "--distances", "--rank", "3", "--json", "--out", _files["out.csv"]);
        string[] lines = File.ReadAllLines(_files["out.csv"]);
        Assert.Equal((0, "optimal", 2, "label,x1,x2,x3"), (run.Code, run.Status, run["rank"], lines[0]));
        Assert.StartsWith("'=a,", lines[1]);
        Assert.StartsWith("\"b, c\",", lines[2]);
        double[][] points = [.. lines[2..].Select(
            line => Array.ConvertAll(line.Split(',')[^3..], cell => double.Parse(cell, CultureInfo.InvariantCulture)))];
        Expect.Near(5, Dense.Norm([.. points[0].Zip(points[1], (first, second) => first - second)]), 1e-9);
    }

    [Theory]
    [InlineData("a,b,1\nb,b,2\na,a,1\nb,a,3", "",
        "line 4: the values conflict: ('b', 'a') is 3 here, and ('a', 'b') is 1 on line 1")]
    [InlineData("a,b,1\nb,b,-2", "", "line 2: the diagonal entry ('b', 'b') is -2")]
    [InlineData(
        "a,b,1\nc,d,2", "--distances", "disconnected: it has 2 parts, and no chain of distances joins 'a' to 'c'")]
    [InlineData("a,b,-1", "--distances", "must not be negative")]
    [InlineData("a,b,1", "--rank=3", "only 2 rows")]
    public void BadEntriesAreNamedAndNothingIsWritten(string text, string flag, string cause)
    {
        Command.Run("gram", _files.Write("in.csv", text), flag == "" ? "--quiet" : flag, "--out", _files["out.csv"])
            .AssertRefused(cause);
        Assert.Equal(1, _files.FileCount);
    }

    [PublicDataTheory]
    [InlineData("--rank=2", 3, "stalled")]
    [InlineData("--quiet", 1, "primal-infeasible")]
    public void RoadDistancesGiveABestFitAndItsMisfit(string flag, int code, string status)
    {
        Command run = Command.Run("gram", Repository.Public("distances/eurodist.csv"), "--distances", flag, "--json",
            "--out", _files["out.csv"]);
        Assert.Equal((code, status, 22), (run.Code, run.Status, File.ReadAllLines(_files["out.csv"]).Length));
        Assert.InRange(run["misfit"], 100, 1500);
        Assert.InRange(run["primalResidual"], 0.01, 0.09);
    }

    [Fact]
    public void ACertificateIsWrittenVerifiedAndCaughtWhenChanged()
    {
        Command run =
            Command.Run("sos", "x^2 - x y + y^2/4 + 3", "--lower-bound", "--json", "--out", _files["proof.json"]);
        Assert.Equal((0, true, "3", "1"),
            (run.Code, (bool)run.Json["exact"]!, (string)run.Json["lowerBound"]!, (string)run.Json["multiplier"]!));
        Assert.Equal("""[{"weight":"1/4","polynomial":"2*x - y"}]""", run.Json["squares"]!.ToJsonString());
        Assert.Equal(0, Command.Run("verify", _files["proof.json"]).Code);
        Assert.Equal(1, Command.Run(
            "verify", _files.Write("bad.json", File.ReadAllText(_files["proof.json"]).Replace("\"3\"", "\"4\""))).Code);
    }

    [Fact]
    public void NoHasItsEvidenceAndWritesNoCertificate()
    {
        Command run = Command.Run("sos", "-x^2 + 1/2", "--json", "--out", _files["proof.json"]);
        Assert.Equal((1, "not-sos", "[\"1\"]", 0),
            (run.Code, run.Status, run.Json["evidence"]!["point"]!.ToJsonString(), _files.FileCount));
    }

    [Fact]
    public void FilesHoldFormulasAndBases()
    {
        string formula = _files.Write("f.txt", "# a quartic\r\nx^4 + 2x^2y^2\r\n + y^4 + 2x^2 y^2\r\n");
        Assert.Equal(0, Command.Run("sos", formula, "--basis", _files.Write("b.txt", "x^2\n\nxy\ny**2\n")).Code);
        Command.Run("sos", formula, "--basis", _files.Write("b.txt", "x^2\nx + y"))
            .AssertRefused("line 2: 'x + y' is not a monomial");
        Command.Run("sos", _files.Write("g.txt", "x^2\n+ (y"))
            .AssertRefused("line 2: at column 3, this bracket is never closed");
        Command.Run("sos", "absent.txt").AssertRefused("no such file");
        Command.Run("sos", "(x+y+z)^100000").AssertRefused("the limit is 1,000");
        Command.Run("sos", "x^900 - x^3 y^5 + y^900 + 9").AssertRefused("limit of 10,000 monomials");
        Command.Run("sos", "x^2", "--multiplier", "x").AssertRefused("multiplier must be");
    }
}
