using System.Text.RegularExpressions;

namespace NativeSdp;

/// <summary>Tells a variable such as "alpha" from a product such as "xy" or "x1x2".</summary>
internal static partial class FormulaNames
{
    public static bool IsPartOfName(char letter) => char.IsLetter(letter) || char.IsAsciiDigit(letter) || letter == '_';

    public static bool IsName(string? name) =>
        name is [char first, ..] && char.IsLetter(first) && name.All(IsPartOfName);

    public static bool IsFunction(string word) => Function().IsMatch(word);

    /// <summary>
    /// The variables in each word. A word is a product if each of its parts also stands alone. In a formula with no *,
    /// so is one with digits between its letters, or a short one of which any part stands alone.
    /// </summary>
    public static Dictionary<string, string[]> Read(HashSet<string> words, string[] known, bool hasTimesSign)
    {
        bool StandsAlone(string part) => words.Contains(part) || known.Contains(part);
        return words.ToDictionary(word => word, word =>
        {
            string[] parts = [.. Part().Matches(word).Select(match => match.Value)];
            bool isProduct = !known.Contains(word) && !Greek().IsMatch(word)
                && parts.Sum(part => part.Length) == word.Length
                && (parts.All(StandsAlone)
                    || (!hasTimesSign
                        && (parts.All(part => part.Length > 1) || (parts.Length <= 3 && parts.Any(StandsAlone)))));
            return isProduct ? parts : [word];
        });
    }

    /// <summary>x2 before x10.</summary>
    public static string SortKey(string name) => Digits().Replace(name, digits => digits.Value.PadLeft(12, '0'));

    [GeneratedRegex(@"\p{L}(_?[0-9]+)*")]
    private static partial Regex Part();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex("^(?i:a?(sin|cos|tan)h?|exp|log|ln|sqrt|abs|min|max|pow)$")]
    private static partial Regex Function();

    [GeneratedRegex(
        "^(?i:alpha|beta|gamma|delta|eps|epsilon|zeta|eta|theta|iota|kappa|"
        + "lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega)[0-9_]*$")]
    private static partial Regex Greek();
}
