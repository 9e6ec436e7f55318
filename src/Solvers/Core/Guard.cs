using System.Globalization;

namespace NativeSdp;

/// <summary>Argument checks that allocate only when they fail.</summary>
internal static class Guard
{
    public static void Range<T>(bool holds, T value, string name, string requirement)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, Text($"{name} is {value}, and must be {requirement}."));
        }
    }

    public static void Length(int actual, long expected, string name)
    {
        if (actual != expected)
        {
            throw new ArgumentException(Text($"{name} has {actual} numbers, and must have {expected}."), name);
        }
    }

    public static void Finite(ReadOnlySpan<double> values, string name)
    {
        for (int i = Vectors.AreFinite(values) ? values.Length : 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new ArgumentException(Text($"{name}[{i}] is {values[i]}, and must be finite."), name);
            }
        }
    }

    /// <summary>Equal but for the rounding of the program that wrote them.</summary>
    public static bool Agree(double first, double second) =>
        Math.Abs(first - second) <= 1e-12 * Math.Max(Math.Abs(first), Math.Abs(second));

    /// <summary>Formats a message the same way in every locale.</summary>
    public static string Text(FormattableString message) => message.ToString(CultureInfo.InvariantCulture);
}
