using System.Globalization;

namespace NativeSdp.Cli;

/// <summary>How an axis spaces its values.</summary>
internal enum Spacing
{
    Linear,

    /// <summary>Linear, with ticks at whole numbers only.</summary>
    Whole,
    Logarithmic,
}

/// <summary>The range of one axis of a chart, and its ticks.</summary>
internal sealed record Axis(Spacing Spacing, double Low, double High)
{
    private const int Ticks = 6;

    // Differences of larger numbers would overflow.
    private const double Largest = 1e300;

    public double Span => High - Low;

    public static bool Shows(Spacing spacing, double value) =>
        Math.Abs(value) < Largest && (spacing != Spacing.Logarithmic || value > 0);

    /// <summary>Takes in the values, with a margin.</summary>
    public static Axis Around(Spacing spacing, IEnumerable<double> values)
    {
        double[] places = [.. values.Select(value => Warp(spacing, value)).DefaultIfEmpty(0)];
        (double low, double high) = (places.Min(), places.Max());
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        double margin = spacing == Spacing.Logarithmic ? Math.Max(0.05 * (high - low), (1.1 - (high - low)) / 2)
            : high - low > Math.Max(1e-9 * size, 1 / Largest) ? 0.05 * (high - low)
            : size < 1 / Largest ? 1
            : Math.Max(size / 2, spacing == Spacing.Whole ? 1 : 0);
        return new(spacing, low - margin, high + margin);
    }

    public Axis WidenedTo(double span) => this with { Low = (Low + High - span) / 2, High = (Low + High + span) / 2 };

    /// <summary>From 0 at the low end to 1 at the high one.</summary>
    public double Fraction(double value) => (Warp(Spacing, value) - Low) / Span;

    /// <summary>At multiples of 1, 2 or 5 times a power of ten.</summary>
    public IEnumerable<(double Fraction, string Text)> Marks()
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(Span / Ticks))), rough = Span / Ticks / power;
        double step = Math.Max(power * (rough > 5 ? 10 : rough > 2 ? 5 : 2), Spacing == Spacing.Linear ? 0 : 1);
        for (double count = Math.Ceiling(Low / step); count * step <= High; count++)
        {
            double place = (count * step) + 0;
            string format = Spacing == Spacing.Logarithmic ? "'1e'0;'1e-'0;'1'"
                : place == 0 || Math.Abs(place) is >= 1e-4 and < 1e7 ? "0.##########"
                : "0.########e0";
            yield return ((place - Low) / Span, place.ToString(format, CultureInfo.InvariantCulture));
        }
    }

    private static double Warp(Spacing spacing, double value) =>
        spacing == Spacing.Logarithmic ? Math.Log10(value) : value;
}
