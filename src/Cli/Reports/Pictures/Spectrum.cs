namespace NativeSdp.Cli;

/// <summary>Eigenvalues and singular values on a logarithmic axis, where the rank shows as a cliff.</summary>
internal static class Spectrum
{
    /// <summary>A report decomposes no matrix of a higher order, which could take minutes.</summary>
    public const int MostOrder = 3000;

    public static Figure TooLarge { get; } = new("Spectrum", "It is left out for matrices of order above 3,000.");

    /// <summary>Values at or below rounding lie on the floor.</summary>
    public static Figure Of(string caption, string what, params (string Name, IEnumerable<double> Values)[] series)
    {
        var chart = new Chart("number", Spacing.Whole, what, Spacing.Logarithmic);
        foreach ((string name, IEnumerable<double> values) in series)
        {
            double[] sorted = [.. values];
            double floor = 1e-16 * sorted.DefaultIfEmpty(0).Max();
            chart.Sequence(name, sorted.Select(value => Math.Max(value, floor)));
        }

        return chart.IsEmpty ? new("Spectrum", $"There is no positive {what}.") : new("Spectrum", caption, chart.Draw());
    }
}
