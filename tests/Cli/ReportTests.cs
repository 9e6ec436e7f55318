using System.Globalization;
using System.Xml.Linq;
using NativeSdp.Cli;

namespace NativeSdp.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("Solved", "solve", "samples/petersen-theta.dat-s")]
    [InlineData("Stopped short of the tolerance", "solve", "samples/petersen-theta.dat-s", "--max-iterations", "2")]
    [InlineData("Solved", "relax", "maxcut", "samples/petersen.txt")]
    [InlineData("Solved", "nearest", "samples/correlations.csv")]
    [InlineData("Infeasible", "nearest", "samples/correlations.csv", "--upper", "-0.6")]
    [InlineData("Solved", "complete", "samples/prices.csv")]
    [InlineData("Solved", "gram", "samples/cube.txt", "--distances")]
    [InlineData("Solved", "sos", "2x^4 + 2x^3y - x^2y^2 + 5y^4")]
    [InlineData("Not a sum of squares", "sos", "x^4 - 3x^2 + 1")]
    public void EveryCommandReportsItsVerdictAndKeepsItsResult(string verdict, params string[] words)
    {
        words = [.. words.Select(word =>
            word.StartsWith("samples/", StringComparison.Ordinal) ? Repository.File(word) : word)];
        (Command run, XElement page) = Report([.. words, "--json", "--quiet"]);
        Command plain = Command.Run([.. words, "--json"]);
        Assert.Equal(
            (plain.Code, plain["iterations"], plain.Json["objective"]?.ToString()),
            (run.Code, run["iterations"], run.Json["objective"]?.ToString()));
        Assert.Equal(
            (verdict, run.Status), (page.Descendants("h1").Single().Value, page.Descendants("dd").First().Value));
        Assert.Equal("Convergence", page.Descendants("h2").First().Value);
        Assert.True(run.Code != 0 || page.Descendants("h2").Count() > 1);
        Assert.DoesNotMatch("NaN|Infinity|src=|href=|url\\(|<script", page.ToString());
    }

    [Fact]
    public void LabelsStayTextAndTheLargestChangeIsDarkest()
    {
        const string Odd = "<b>&\u0001'";
        string input = _files.Write("<i>.csv", $"{Odd},</svg>,c\n1,.9,.7\n.9,1,-.4\n.7,-.4,1.5");
        (Command run, XElement page) = Report("nearest", input, "--weights", _files.Write("w", "1\n2\n3"));
        Assert.Empty(page.Descendants("b").Concat(page.Descendants("i")));
        Assert.Equal(2, page.Descendants("text").Count(text => text.Value == "</svg>"));
        Assert.Contains("the diagonal entry of 'c'", page.Descendants("p").Last().Value);
        Assert.Contains("the diagonal entry of 'c'", run.Error);
        XElement darkest = page.Descendants("path").First(tile => (string?)tile.Attribute("fill") == "#2166ac");
        Assert.Equal("c, c: -0.5", darkest.Value);
        Assert.Contains("<b>& ', </svg>: -0.", page.Value);
    }

    [Fact]
    public void AReportReplacesNoOtherFileAndBadInputWritesNone()
    {
        (string input, string page) = (_files.Write("in.csv", "1,0\n0,1"), _files["page.html"]);
        Command.Run("nearest", input, "--report", input).AssertRefused("--report would replace");
        Command.Run("nearest", input, "--report", page, "--out", page).AssertRefused("--report would replace");
        Command.Run("complete", input, "--report", page, "--save", page).AssertRefused("--report would replace");
        Command.Run("nearest", input, "--report", _files["no/page.html"]).AssertRefused("does not exist");
        Command.Run("nearest", "", "--report", page, "--out", _files["out"]).AssertRefused("no such file");
        Assert.Equal(("1,0\n0,1", 1), (File.ReadAllText(input), _files.FileCount));
    }

    [Fact]
    public void ALongSolveIsThinnedEvenlyAndEndsAtItsResult()
    {
        var log = new ConvergenceLog();
        for (int step = 0; step < 100_000; step++)
        {
            log.Report(new() { Iteration = step, PrimalResidual = Math.Pow(10, -6e-5 * step) });
        }

        XElement svg = Drawing(log.Draw(new() { Iterations = 100_000, PrimalResidual = 1e-6 }));
        double[][] points = [.. ((string)svg.Descendants("polyline").First().Attribute("points")!).Trim().Split(' ')
            .Select(point => point.Split(',').Select(Number).ToArray())];
        Assert.InRange(points.Length, 500, 1000);
        (double[] first, double[] last) = (points[0], points[^1]);
        Assert.All(points, point =>
            Expect.Small(point[1] - double.Lerp(first[1], last[1], (point[0] - first[0]) / (last[0] - first[0])), 0.2));
        Assert.Contains(
            Guard.Text($" {last[1]}H"),
            svg.Elements().Single(e => (string?)e.Attribute("class") == "level").ToString());
    }

    [Fact]
    public void RecoveredPointsKeepTheirShape()
    {
        var factor = new GramFactor(3, 2);
        factor.Set(2, [0, 0, 4, 0, 0, 3]);
        Figure[] figures = [.. LowRankPictures.Of(factor, new(3, ["a", "b", "c"]))];
        (double X, double Y)[] dots = Dots(figures[0]);
        Expect.Near(4 / 3.0, (dots[1].X - dots[0].X) / (dots[0].Y - dots[2].Y), 1e-3);
        Assert.Equal(2, Dots(figures[1]).Length);
    }

    [Fact]
    public void AnExactCompletionLiesOnTheDiagonal()
    {
        var problem = CompletionProblem.FromEntries(2, 2, [new(0, 0, 1), new(0, 1, 2), new(1, 0, 2), new(1, 1, 4)]);
        (double X, double Y)[] dots = Dots(LowRankPictures.Of(MatrixCompletion.Solve(problem).Model, problem).Last());
        Assert.Equal((dots[0], dots[3]), (dots[4], dots[5]));
        Expect.Near(1 / 3.0, (dots[1].Y - dots[0].Y) / (dots[3].Y - dots[0].Y), 1e-3);
    }

    [Fact]
    public void AnEvenCycleFallsIntoItsTwoSides()
    {
        var cut = new MaxCut(new(4, [new(0, 1, 1), new(1, 2, 1), new(2, 3, 1), new(0, 3, 1)]));
        LinearSolution solution = LinearSdp.Solve(cut.Problem).Solution;
        Figure[] figures = [.. LinearPictures.Of(solution, cut.Round(solution))];
        (double X, double Y)[] nodes = Dots(figures[0]), spectrum = Dots(figures[1]);
        Expect.Small(double.Hypot(nodes[0].X - nodes[1].X, nodes[2].X - nodes[3].X), 1);
        Assert.True(Math.Abs(nodes[0].X - nodes[2].X) > 300);
        Assert.True(spectrum.Length == 8 && spectrum[1].Y - spectrum[0].Y > 60 && spectrum[4].Y - spectrum[5].Y > 60);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, 5)]
    [InlineData(1e-320, 2e-320)]
    [InlineData(1e17, 1e17 + 16)]
    [InlineData(-1e299, 1e299)]
    [InlineData(1e308, double.NaN)]
    public void AnyNumbersStayOnTheChart(double first, double second) =>
        Assert.All(Enum.GetValues<Spacing>(), spacing =>
        {
            var figure = new Figure(
                "", "", new Chart("", spacing, "", spacing)
                    .Scatter("", [new(first, second), new(second, first)]).Draw());
            Assert.All(Dots(figure), dot => Assert.True(dot is ( > 0 and < Chart.Width, > 0 and < Chart.Height)));
            Assert.InRange(Drawing(figure).Elements("text").Count(), 4, 20);
        });

    [Fact]
    public void ALargeMatrixKeepsItsOneChangeInASmallPicture()
    {
        var map = new HeatMap(new(1000), new(1000), (row, column) => (row, column) == (995, 13) ? 2 : 1e-3);
        XElement svg = Drawing(new("", "", map.Draw()));
        Assert.InRange(svg.ToString().Length, 0, 600_000);
        Assert.Equal(
            "M1 99h1v1h-1z",
            (string?)svg.Element("g")!.Elements().Single(tile => (string?)tile.Attribute("fill") == "#b2182b")
                .Attribute("d"));
    }

    private static double Number(string? text) => double.Parse(text!, CultureInfo.InvariantCulture);

    private static XElement Drawing(Figure figure) => XElement.Parse($"<svg>{figure.Drawing}</svg>");

    private static (double X, double Y)[] Dots(Figure figure) => [.. Drawing(figure).Elements("g").Elements("circle")
        .Select(dot => (Number((string?)dot.Attribute("cx")), Number((string?)dot.Attribute("cy"))))];

    private (Command Run, XElement Page) Report(params string[] words) =>
        (Command.Run([.. words, "--report", _files["page.html"]]),
            XElement.Parse(File.ReadAllText(_files["page.html"])));
}
