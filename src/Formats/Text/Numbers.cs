using System.Globalization;

namespace NativeSdp.Formats;

/// <summary>Numbers as programs and people write them, read the same way in every locale.</summary>
internal static class Numbers
{
    private static ReadOnlySpan<double> ExactPowersOfTen =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    /// <summary>
    /// Also takes the Unicode minus, Fortran's D exponent and a percentage. NaN and infinity parse, for the caller to
    /// name or to treat as missing.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value, bool decimalComma = false) =>
        TryParseShort(text, out value, decimalComma) || TryParsePlain(text, out value)
        || TryParseGeneral(text, out value, decimalComma);

    public static double ParseFinite(
        ReadOnlySpan<byte> text, LineReader lines, string what, bool decimalComma = false) =>
        TryParse(text, out double value, decimalComma) && double.IsFinite(value)
            ? value
            : throw lines.Error(
                $"{what} is {LineReader.Quote(text)}, which is not a "
                + $"{(TryParse(text, out _, decimalComma) ? "finite " : "")}number.");

    /// <summary>A whole number within limits, which may be written as a decimal.</summary>
    public static int ParseWhole(ReadOnlySpan<byte> text, LineReader lines, string what, int least, int most) =>
        !TryParse(text, out double value) || !double.IsInteger(value)
            ? throw lines.Error($"{what} is {LineReader.Quote(text)}, which is not a whole number.")
        : value < least || value > most
            ? throw lines.Error(
                $"{what} is {LineReader.Quote(text).Trim('\'')}, and must be from {least:N0} to {most:N0}.")
        : (int)value;

    /// <summary>Clinger's fast path: a mantissa and a power of ten that are both exact need one rounding.</summary>
    private static bool TryParseShort(ReadOnlySpan<byte> text, out double value, bool decimalComma)
    {
        (ulong mantissa, value) = (0, 0);
        int at = text is [(byte)'-' or (byte)'+', ..] ? 1 : 0, digits = 0, point = -1, exponent = 0;
        for (; at < text.Length; at++)
        {
            if ((uint)(text[at] - '0') is <= 9 and uint digit)
            {
                (mantissa, digits) = ((10 * mantissa) + digit, digits + 1);
            }
            else if ((text[at] == '.' || (text[at] == ',' && decimalComma)) && point < 0)
            {
                point = digits;
            }
            else if ((text[at] | 0x20) == 'e' && TryParseExponent(text[(at + 1)..], out exponent))
            {
                break;
            }
            else
            {
                return false;
            }
        }

        exponent -= point < 0 ? 0 : digits - point;
        for (; mantissa > 1UL << 53 && mantissa % 10 == 0; exponent++)
        {
            mantissa /= 10;
        }

        if (digits is 0 or > 19 || mantissa > 1UL << 53 || exponent is < -22 or > 22)
        {
            return false;
        }

        value = exponent < 0 ? mantissa / ExactPowersOfTen[-exponent] : mantissa * ExactPowersOfTen[exponent];
        value = text[0] == '-' ? -value : value;
        return true;
    }

    /// <summary>More digits than the fast path takes, with nothing to translate first.</summary>
    private static bool TryParsePlain(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        return text.Length is > 15 and < 32
            && double.TryParse(text, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value);
    }

    private static bool TryParseExponent(ReadOnlySpan<byte> text, out int exponent)
    {
        ReadOnlySpan<byte> digits = text is [(byte)'-' or (byte)'+', ..] ? text[1..] : text;
        exponent = 0;
        foreach (byte digit in digits)
        {
            if ((uint)(digit - '0') > 9)
            {
                return false;
            }

            exponent = (10 * exponent) + (text[0] == '-' ? '0' - digit : digit - '0');
        }

        return digits.Length is > 0 and <= 4;
    }

    private static bool TryParseGeneral(ReadOnlySpan<byte> text, out double value, bool decimalComma)
    {
        const int Longest = 1200;
        value = 0;
        if (text.Length is 0 or > Longest)
        {
            return false;
        }

        Span<byte> plain = stackalloc byte[text.Length + 3];
        bool percent = text[^1] == '%';
        text = percent ? Blanks.Trim(text[..^1]) : text;
        int length = 0;
        for (int at = 0; at < text.Length; at++)
        {
            bool minus = text[at..].StartsWith("\u2212"u8);
            plain[length++] = text[at] switch
            {
                _ when minus => (byte)'-',
                (byte)'d' or (byte)'D' => (byte)'e',
                (byte)',' when decimalComma => (byte)'.',
                byte other => other,
            };
            at += minus ? 2 : 0;
        }

        // An exponent keeps 12.3% the same double as 0.123.
        bool shifted = percent && !plain[..length].ContainsAny("eE"u8) && "e-2"u8.TryCopyTo(plain[length..]);
        plain = plain[..(length + (shifted ? 3 : 0))];
        if (System.Text.Ascii.EqualsIgnoreCase(plain.TrimStart("+-"u8), "inf"u8))
        {
            value = plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        bool parsed = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        value /= percent && !shifted ? 100 : 1;
        return parsed;
    }
}
