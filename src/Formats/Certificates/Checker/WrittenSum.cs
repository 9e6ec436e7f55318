using System.Globalization;
using System.Numerics;

namespace NativeSdp.Formats;

/// <summary>One term as a certificate writes it.</summary>
internal sealed record WrittenTerm(BigInteger Top, BigInteger Bottom, List<(string Variable, int Power)> Powers);

/// <summary>
/// The checker's own reader. A certificate holds expanded sums only: terms of numbers, fractions, decimals and powers
/// of variables, joined by *.
/// </summary>
internal ref struct WrittenSum(string text)
{
    private const int MaxPower = 10_000, MaxDigits = 200_000;
    private ReadOnlySpan<char> _rest = text.AsSpan().Trim();

    /// <exception cref="FormatException">The text is not such a sum.</exception>
    public List<WrittenTerm> Read()
    {
        List<WrittenTerm> terms = [];
        do
        {
            terms.Add(ReadTerm());
        }
        while (_rest is ['+' or '-', ..]);

        return _rest.IsEmpty ? terms : throw Unexpected();
    }

    private WrittenTerm ReadTerm()
    {
        (BigInteger top, BigInteger bottom) = (1, 1);
        List<(string, int)> powers = [];
        while (_rest is ['+' or '-', ..])
        {
            top = Take(_rest[0] == '-' ? '-' : '+') == '-' ? -top : top;
        }

        for (char operation = '*'; operation != default; operation = Take('*') is not default(char) ? '*' : Take('/'))
        {
            if (operation == '*' && _rest is [char first, ..] && char.IsLetter(first))
            {
                string variable = TakeWhile(letter => char.IsLetterOrDigit(letter) || letter == '_');
                BigInteger power = Take('^') == default ? 1 : ReadDigits(TakeWhile(char.IsAsciiDigit));
                powers.Add((variable, power <= MaxPower
                    ? (int)power
                    : throw new FormatException($"a power passes the limit of {MaxPower}")));
                continue;
            }

            string[] halves = TakeWhile(letter => char.IsAsciiDigit(letter) || letter == '.').Split('.');
            (BigInteger digits, BigInteger scale) =
                (ReadDigits(string.Concat(halves)), BigInteger.Pow(10, halves.Length > 1 ? halves[1].Length : 0));
            (top, bottom) = halves.Length > 2 ? throw new FormatException("a number has two points")
                : operation == '*' ? (top * digits, bottom * scale)
                : digits.IsZero ? throw new FormatException("it divides by zero")
                : (top * scale, bottom * digits);
        }

        return new(top, bottom, powers);
    }

    private readonly BigInteger ReadDigits(string digits) =>
        digits.Length == 0 ? throw Unexpected()
        : digits.Length > MaxDigits ? throw new FormatException($"a number passes the limit of {MaxDigits} digits")
        : BigInteger.Parse(digits, CultureInfo.InvariantCulture);

    private char Take(char sign)
    {
        if (!_rest.StartsWith(sign))
        {
            return default;
        }

        _rest = _rest[1..].TrimStart();
        return sign;
    }

    private string TakeWhile(Func<char, bool> belongs)
    {
        int length = 0;
        while (length < _rest.Length && belongs(_rest[length]))
        {
            length++;
        }

        string taken = _rest[..length].ToString();
        _rest = _rest[length..].TrimStart();
        return taken;
    }

    private readonly FormatException Unexpected() => new(_rest.IsEmpty
        ? "it ends too soon"
        : $"it is not an expanded sum at character {text.TrimEnd().Length - _rest.Length + 1}");
}
