namespace NativeSdp.Cli;

/// <summary>
/// A matrix as SVG, blue below zero and red above. In a large one, a tile shows the largest of the entries it covers.
/// </summary>
internal sealed class HeatMap(Labels rows, Labels columns, Func<int, int, double> entry)
{
    private const int MostTiles = 100, MostLabels = 24, LabelLength = 12, KeyWidth = 76;

    public bool IsPooled => Math.Max(rows.Count, columns.Count) > MostTiles;

    public Markup Draw()
    {
        double[,] tiles = Pool();
        (int down, int across) = (tiles.GetLength(0), tiles.GetLength(1));
        double largest = tiles.Cast<double>().Max(Math.Abs), left = Margin(rows), top = Margin(columns);
        double width = (Chart.Width - KeyWidth - left) / across, height = (Chart.Height - 6 - top) / down;
        (width, height) = (Math.Min(width, Math.Max(height, 40)), Math.Min(height, Math.Max(width, 40)));
        left += (Chart.Width - KeyWidth - left - (across * width)) / 2;
        Markup svg = new Markup().Add($"<g class='tiles' transform='translate({left} {top}) ")
            .Add($"scale({width:0.###} {height:0.###})'><path fill='#f4f4f4' d='M0 0H{across}V{down}H0z'/>");
        for (int place = 0; place < tiles.Length; place++)
        {
            (int row, int column) = Math.DivRem(place, across);
            if (tiles[row, column] is not 0 and double value)
            {
                svg.Add($"<path fill='{Colour(value / largest)}' d='M{column} {row}h1v1h-1z'>");
                if (!IsPooled && tiles.Length <= 2500)
                {
                    svg.Add($"<title>{Markup.Shorten(rows[row], 60)}, {Markup.Shorten(columns[column], 60)}: ")
                        .Add($"{value:G4}</title>");
                }

                svg.Add($"</path>");
            }
        }

        svg.Add($"</g>\n");
        foreach (int row in Named(rows))
        {
            double y = top + ((row + 0.5) * down * height / rows.Count) + 4;
            svg.Add($"<text x='{left - 5}' y='{y}' text-anchor='end'>{Markup.Shorten(rows[row], LabelLength)}</text>");
        }

        foreach (int column in Named(columns))
        {
            double x = left + ((column + 0.5) * across * width / columns.Count) + 4;
            svg.Add($"<text transform='translate({x} {top - 5}) rotate(-90)'>")
                .Add($"{Markup.Shorten(columns[column], LabelLength)}</text>");
        }

        return DrawKey(svg, left + (across * width) + 12, top, largest);
    }

    private static IEnumerable<int> Named(Labels labels) =>
        Chart.Sample(labels.Count, labels.Count <= MostLabels ? MostLabels : 10);

    private static double Margin(Labels labels) =>
        12 + (6.8 * Named(labels).Max(index => Math.Min(labels[index].Length, LabelLength)));

    private static string Colour(double share)
    {
        (int red, int green, int blue) = share < 0 ? (0x21, 0x66, 0xAC) : (0xB2, 0x18, 0x2B);
        int Mix(int full) => (int)double.Lerp(0xF4, full, Math.Abs(share));
        return $"#{Mix(red):x2}{Mix(green):x2}{Mix(blue):x2}";
    }

    private static Markup DrawKey(Markup svg, double left, double top, double largest)
    {
        const int Steps = 10, StepHeight = 6;
        for (int step = -Steps; step <= Steps && largest > 0; step++)
        {
            (double y, double share) = (top + ((Steps - step) * StepHeight), (double)step / Steps);
            svg.Add($"<path class='tiles' fill='{Colour(share)}' d='M{left} {y}h10v{StepHeight}h-10z'/>");
            if (step % Steps == 0)
            {
                svg.Add($"<text x='{left + 14}' y='{y + 7}'>{share * largest:G2}</text>");
            }
        }

        return svg;
    }

    private double[,] Pool()
    {
        (int down, int across) = (Math.Min(rows.Count, MostTiles), Math.Min(columns.Count, MostTiles));
        double[,] tiles = new double[down, across];
        for (int row = 0; row < rows.Count; row++)
        {
            for (int column = 0; column < columns.Count; column++)
            {
                double value = entry(row, column);
                ref double tile = ref tiles[(long)row * down / rows.Count, (long)column * across / columns.Count];
                tile = double.IsFinite(value) ? Math.MaxMagnitude(tile, value) : tile;
            }
        }

        return tiles;
    }
}
