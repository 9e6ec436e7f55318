namespace NativeSdp.Cli;

/// <summary>A point of a chart, with the name that it shows.</summary>
internal readonly record struct Dot(double X, double Y, string? Label = null);

/// <summary>Lines and dots over two axes, as SVG. Points that an axis cannot show are left out.</summary>
internal sealed class Chart(string across, Spacing xSpacing, string up, Spacing ySpacing)
{
    public const int Width = 480, Height = 320, MostDots = 4000;
    private const int Left = 64, Right = Width - 14, Top = 28, Bottom = Height - 42, MostLabels = 40, MostMarked = 60;

    // Okabe and Ito's colours, which the colour-blind can tell apart.
    private static readonly string[] s_colours =
        ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#f0e442"];

    private readonly List<(string Name, Dot[] Dots, bool IsLine)> _series = [];

    /// <summary>A height to mark with a dashed line.</summary>
    public (string Name, double Value)? Level { get; init; }

    /// <summary>Whether a unit is as long across as up.</summary>
    public bool KeepsShape { get; init; }

    public bool IsEmpty => _series.Count == 0;

    /// <summary>Evenly spaced indices below a count, the first and last included.</summary>
    public static IEnumerable<int> Sample(int count, int most = MostDots) => count <= most
        ? Enumerable.Range(0, count)
        : Enumerable.Range(0, most).Select(k => (int)((long)k * (count - 1) / (most - 1)));

    public Chart Line(string name, IEnumerable<Dot> dots) => Add(name, dots, isLine: true);

    /// <summary>Values against their numbers, counted from 1.</summary>
    public Chart Sequence(string name, IEnumerable<double> values) =>
        Line(name, values.Select((value, index) => new Dot(index + 1, value)));

    public Chart Scatter(string name, IEnumerable<Dot> dots) => Add(name, dots, isLine: false);

    public Markup Draw()
    {
        Dot[] all = [.. _series.SelectMany(series => series.Dots)];
        var x = Axis.Around(xSpacing, all.Select(dot => dot.X));
        var y = Axis.Around(ySpacing, all.Select(dot => dot.Y).Concat(Level is (_, double height) ? [height] : []));
        if (KeepsShape)
        {
            double unit = Math.Max(x.Span / (Right - Left), y.Span / (Bottom - Top));
            (x, y) = (x.WidenedTo(unit * (Right - Left)), y.WidenedTo(unit * (Bottom - Top)));
        }

        var svg = new Markup();
        DrawAxes(svg, x, y);
        foreach ((int index, (_, Dot[] dots, bool isLine)) in _series.Index())
        {
            Dot[] placed =
                [.. dots.Select(dot => dot with { X = Across(x.Fraction(dot.X)), Y = Up(y.Fraction(dot.Y)) })];
            DrawSeries(svg, placed, Colour(index), isLine, showsLabels: all.Length <= MostLabels);
        }

        DrawLegend(svg);
        return svg;
    }

    private static double Across(double fraction) => Left + (fraction * (Right - Left));

    private static double Up(double fraction) => Bottom - (fraction * (Bottom - Top));

    private static string Colour(int index) => s_colours[index % s_colours.Length];

    private static void DrawSeries(Markup svg, Dot[] dots, string colour, bool isLine, bool showsLabels)
    {
        if (isLine)
        {
            svg.Add($"<polyline stroke='{colour}' points='");
            Array.ForEach(dots, dot => svg.Add($"{dot.X},{dot.Y} "));
            svg.Add($"'/>");
        }

        svg.Add($"<g fill='{colour}'>");
        foreach ((double x, double y, string? label) in isLine && dots.Length > MostMarked ? [] : dots)
        {
            svg.Add($"<circle cx='{x}' cy='{y}' r='{(dots.Length > 500 ? 1.4 : isLine ? 2.4 : 3.2)}'>");
            (label is null ? svg : svg.Add($"<title>{Markup.Shorten(label, 100)}</title>")).Add($"</circle>");
            if (label is not null && showsLabels)
            {
                (double start, string anchor) = x > Right - 80 ? (x - 6, "end") : (x + 6, "start");
                svg.Add($"<text x='{start}' y='{y - 4}' text-anchor='{anchor}'>{Markup.Shorten(label, 14)}</text>");
            }
        }

        svg.Add($"</g>\n");
    }

    private Chart Add(string name, IEnumerable<Dot> dots, bool isLine)
    {
        Dot[] shown = [.. dots.Where(dot => Axis.Shows(xSpacing, dot.X) && Axis.Shows(ySpacing, dot.Y))];
        if (shown.Length > 0)
        {
            _series.Add((name, [.. Sample(shown.Length).Select(index => shown[index])], isLine));
        }

        return this;
    }

    private void DrawAxes(Markup svg, Axis x, Axis y)
    {
        foreach ((double fraction, string text) in x.Marks())
        {
            svg.Add($"<path class='grid' d='M{Across(fraction)} {Top}V{Bottom}'/>")
                .Add($"<text x='{Across(fraction)}' y='{Bottom + 15}' text-anchor='middle'>{text}</text>");
        }

        foreach ((double fraction, string text) in y.Marks())
        {
            svg.Add($"<path class='grid' d='M{Left} {Up(fraction)}H{Right}'/>")
                .Add($"<text x='{Left - 6}' y='{Up(fraction) + 4}' text-anchor='end'>{text}</text>");
        }

        svg.Add($"<path class='frame' d='M{Left} {Top}V{Bottom}H{Right}'/>")
            .Add($"<text x='{Across(0.5)}' y='{Height - 8}' text-anchor='middle'>{across}</text>")
            .Add($"<text transform='translate(12 {Up(0.5)}) rotate(-90)' text-anchor='middle'>{up}</text>\n");
        if (Level is (string name, double level))
        {
            svg.Add($"<path class='level' d='M{Left} {Up(y.Fraction(level))}H{Right}'/>")
                .Add($"<text x='{Left + 5}' y='{Up(y.Fraction(level)) - 4}'>{name}</text>");
        }
    }

    private void DrawLegend(Markup svg)
    {
        double at = Left;
        foreach ((int index, (string name, _, _)) in _series.Count <= s_colours.Length ? _series.Index() : [])
        {
            if (name != "")
            {
                svg.Add($"<circle cx='{at + 4}' cy='12' r='4' fill='{Colour(index)}'/>")
                    .Add($"<text x='{at + 12}' y='16'>{name}</text>");
                at += 26 + (6.4 * name.Length);
            }
        }
    }
}
