namespace NativeSdp;

/// <summary>
/// A piece of a formula. Its kind is '0' for a number, 'a' for a name, '$' for the end, or the sign itself.
/// </summary>
internal readonly record struct Token(char Kind, int Start, int Length);

/// <summary>Cuts a formula into tokens.</summary>
internal static class FormulaTokens
{
    public const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    /// <summary>Leaves out comments, a leading "f(x, y) =" and a closing semicolon.</summary>
    public static List<Token> Of(string formula)
    {
        List<Token> tokens = [];
        for (int at = 0; at < formula.Length;)
        {
            char letter = formula[at];
            if (char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u001A' or '#')
            {
                at = letter == '#' ? SkipWhile(formula, at, next => next != '\n') : at + 1;
                continue;
            }

            (char kind, int end) = letter switch
            {
                (>= '0' and <= '9') or '.' => ('0', EndOfNumber(formula, at)),
                _ when char.IsLetter(letter) => ('a', SkipWhile(formula, at, FormulaNames.IsPartOfName)),
                _ when Superscripts.Contains(letter) => ('0', SkipWhile(formula, at, Superscripts.Contains)),
                '*' when formula.AsSpan(at).StartsWith("**") => ('^', at + 2),
                '·' or '⋅' or '×' => ('*', at + 1),
                '−' or '–' => ('-', at + 1),
                '[' or '{' => ('(', at + 1),
                ']' or '}' => (')', at + 1),
                '+' or '-' or '*' or '/' or '^' or '(' or ')' or '=' or ',' or ';' or ':' => (letter, at + 1),
                _ => throw FormulaException.At(
                    formula, at,
                    $"{(char.IsControl(letter) ? $"the character U+{(int)letter:X4}" : $"'{letter}'")} has no place "
                    + $"in a polynomial."),
            };
            if (Superscripts.Contains(letter))
            {
                tokens.Add(new('^', at, 0));
            }

            tokens.Add(new(kind, at, end - at));
            at = end;
        }

        tokens.RemoveRange(0, LengthOfLeftSide(tokens));
        if (tokens is [.., { Kind: ';' }])
        {
            tokens.RemoveAt(tokens.Count - 1);
        }

        tokens.Add(new('$', tokens.Count == 0 ? 0 : tokens[^1].Start + tokens[^1].Length, 0));
        return tokens;
    }

    private static int LengthOfLeftSide(List<Token> tokens)
    {
        int sign = tokens.FindIndex(token => token.Kind is not ('a' or '(' or ')' or ',' or ':'));
        bool isDefinition = sign > 0 && tokens[sign].Kind == '=' && tokens[0].Kind == 'a' && tokens[1].Kind != 'a';
        return isDefinition ? sign + 1 : 0;
    }

    private static int EndOfNumber(string formula, int at)
    {
        at = SkipWhile(formula, at, letter => letter == '.' || char.IsAsciiDigit(letter));
        return formula.AsSpan(at) switch
        {
            ['e' or 'E', >= '0' and <= '9', ..] => SkipWhile(formula, at + 1, char.IsAsciiDigit),
            ['e' or 'E' or 'D', '+' or '-', >= '0' and <= '9', ..] => SkipWhile(formula, at + 2, char.IsAsciiDigit),
            _ => at,
        };
    }

    private static int SkipWhile(string formula, int at, Func<char, bool> belongs)
    {
        while (at < formula.Length && belongs(formula[at]))
        {
            at++;
        }

        return at;
    }
}
