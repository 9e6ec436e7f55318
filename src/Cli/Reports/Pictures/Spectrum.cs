namespace NativeSdp.Cli;

/// <summary>Eigenvalues or singular values. Where they spread, a logarithmic axis shows the rank as a cliff.</summary>
internal static class Spectrum
{
    /// <summary>A report decomposes no matrix of a higher order, which could take minutes.</summary>
    public const int MostOrder = 3000;

    public static Figure TooLarge { get; } = new("Spectrum", "It is left out for matrices of order above 3,000.");

    /// <summary>Values at or below rounding lie on the floor.</summary>
    public static Figure Of(string caption, string what, params (string Name, IEnumerable<double> Values)[] series)
    {
        double[][] lists = [.. series.Select(each => each.Values.ToArray())];
        double[] all = [.. lists.SelectMany(values => values).DefaultIfEmpty(0)];
        double floor = 1e-16 * all.Max();
        var chart = new Chart(
            "number", Spacing.Whole, what, all.Min() > all.Max() / 100 ? Spacing.Linear : Spacing.Logarithmic);
        foreach ((int index, double[] values) in lists.Index())
        {
            chart.Sequence(series[index].Name, values.Select(value => Math.Max(value, floor)));
        }

        return chart.IsEmpty
            ? new("Spectrum", $"There is no positive {what}.")
            : new("Spectrum", caption, chart.Draw());
    }
}
