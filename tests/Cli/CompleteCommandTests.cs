using System.Globalization;

namespace NativeSdp.Tests;

public sealed class CompleteCommandTests : IDisposable
{
    private static readonly string s_prices = Repository.File("samples/prices.csv");
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void ATableIsFilledUnderItsLabels()
    {
        Assert.Equal(0, Command.Run("complete", s_prices, "--out", _files["out.csv"]).Code);
        string[] lines = File.ReadAllLines(_files["out.csv"]);
        Assert.Equal(File.ReadAllLines(s_prices)[..3], lines[..3]);
        Expect.Near(6, Value(lines[3], 2));
        Expect.Near(2, Value(lines[5], 1));
    }

    [Fact]
    public void PairsArePredictedInOrderAndAgainFromTheSavedModel()
    {
        string pairs = _files.Write("pairs.csv", "who,what\nEd,apples\nZed,plums\nCy,pears");
        Command run = Command.Run("complete", s_prices, "--predict", pairs, "--save", _files["model"], "--out",
            _files["first.csv"]);
        Assert.Contains("no data for 'Zed'", run.Error);
        string[] lines = File.ReadAllLines(_files["first.csv"]);
        Assert.Equal(
            ["row,column", "Ed,apples", "Zed,plums", "Cy,pears"], lines.Select(line => line[..line.LastIndexOf(',')]));
        Assert.Equal([2, 6, 6], lines[1..].Select(line => Math.Round(Value(line, 2), 3)));
        Assert.Equal(
            0, Command.Run("complete", _files["model"], "--predict", pairs, "--out", _files["second.csv"]).Code);
        Assert.Equal(lines, File.ReadAllLines(_files["second.csv"]));
        File.WriteAllBytes(_files["model"], File.ReadAllBytes(_files["model"])[..^9]);
        Command.Run("complete", _files["model"], "--predict", pairs).AssertRefused("cut off or altered");
    }

    [Fact]
    public void ABindingCapIsSaid()
    {
        Command run =
            Command.Run("complete", _files.Write("in.csv", "3,0\n0,2"), "--lambda", "1", "--max-rank", "1", "--json");
        Assert.Equal((3, true), (run.Code, (bool)run.Json["rankCapBinds"]!));
        Expect.Near(((1 + 4) / 2.0) + 2, run["objective"]);
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("u,m,rating\na,x,1\nb,x,good\nb,y,2", "line 3: the value is 'good'")]
    [InlineData("a,x,1\nb,x,2\na,x,3", "line 3: the values conflict")]
    [InlineData("1,1,5\n1,2,3\n2,1,4", "--layout")]
    public void BadInputIsNamed(string text, string cause) =>
        Command.Run("complete", _files.Write("in.csv", text)).AssertRefused(cause);

    private static double Value(string line, int cell) =>
        double.Parse(line.Split(',')[cell], CultureInfo.InvariantCulture);
}
