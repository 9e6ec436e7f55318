using System.Text;

namespace NativeSdp;

/// <summary>How statuses and methods are spelt in reports, in metrics and on the command line.</summary>
internal static class Names
{
    /// <summary>LinearizedAdm is linearized-adm.</summary>
    public static string Of(Enum value) => Split(value.ToString(), '-');

    public static string Split(string camelCase, char separator)
    {
        var words = new StringBuilder();
        foreach (char letter in camelCase)
        {
            words.Append(separator, char.IsUpper(letter) && words.Length > 0 ? 1 : 0)
                .Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }
}
