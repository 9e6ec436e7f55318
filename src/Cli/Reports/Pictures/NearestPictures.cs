namespace NativeSdp.Cli;

/// <summary>The pictures of nearest.</summary>
internal static class NearestPictures
{
    private const int EigenvaluesShown = 30;

    public static IEnumerable<Figure> Of(SquareTable table, double[] result)
    {
        (int order, double rounding, bool hasBlanks) =
            (table.Order, 1e-14 * result.Max(), table.Values.Any(double.IsNaN));
        var map = new HeatMap(table.Labels, table.Labels, (row, column) =>
            result[(row * order) + column] - table.Values[(row * order) + column] is var change
                && Math.Abs(change) > rounding ? change : 0);
        yield return new(
            "Changes",
            "The result less the input." + (hasBlanks ? " Blanks count as unchanged." : "")
                + (map.IsPooled ? " A tile shows the largest change in it." : ""),
            map.Draw());
        if (order > Spectrum.MostOrder)
        {
            yield return Spectrum.TooLarge;
            yield break;
        }

        double[] before = DenseSpectrum.Values(
            [.. table.Values.Select((value, place) => double.IsNaN(value) ? result[place] : value)], order);
        int negative = before.Count(value => value < -order * rounding);
        int shown = Math.Max(EigenvaluesShown, negative + (negative / 4));
        yield return new(
            "Least eigenvalues",
            $"The input has {negative} below zero{(hasBlanks ? ", with its blanks filled from the result" : "")}.",
            new Chart("number, from the least", Spacing.Whole, "eigenvalue", Spacing.Linear) { Level = ("", 0) }
                .Sequence("result", DenseSpectrum.Values(result, order).Order().Take(shown))
                .Sequence("input", before.Order().Take(shown)).Draw());
    }
}
