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

    /// <summary>Here and below, null passes.</summary>
    public static void Positive(double? value, string name) =>
        Range(value is null or (> 0 and <= double.MaxValue), value, name, "positive and finite");

    public static void NotNegative(double? value, string name) =>
        Range(value is null or (>= 0 and <= double.MaxValue), value, name, "finite, and not negative");

    public static void Defined<T>(T value, string name)
        where T : struct, Enum => Range(Enum.IsDefined(value), value, name, "one of the named values");

    /// <summary>The order of a dense matrix.</summary>
    public static void Order(int order) =>
        Range(order is > 0 and <= BlockLayout.MaxOrder, order, nameof(order), "from 1 to 40,000");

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

    [System.Runtime.CompilerServices.MethodImpl(Vectors.Hot)]
    public static void Places(int rows, int columns, ReadOnlySpan<MatrixEntry> entries, string name)
    {
        for (int k = 0; k < entries.Length; k++)
        {
            (int row, int column, double value) = entries[k];
            if ((uint)row >= rows || (uint)column >= columns || !double.IsFinite(value))
            {
                throw new ArgumentException(Text(
                    $"{name}[{k}] is {value} at ({row}, {column}), and must be finite, "
                    + $"within {rows} x {columns} counted from 0."));
            }
        }
    }

    /// <summary>Equal but for the rounding of the program that wrote them.</summary>
    public static bool Agree(double first, double second) =>
        Math.Abs(first - second) <= 1e-12 * Math.Max(Math.Abs(first), Math.Abs(second));

    /// <summary>Formats a message the same way in every locale.</summary>
    public static string Text(InvariantText message) => message.Finish();
}
