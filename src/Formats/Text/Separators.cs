namespace NativeSdp.Formats;

/// <summary>Tells from the first lines of a file what separates its cells.</summary>
internal static class Separators
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const byte AnyBlank = (byte)' ';

    private const int LinesToSample = 50;

    /// <summary>
    /// The one that a line "sep=" names. Else the first of semicolon, tab, bar and comma that most lines have, since a
    /// title may have none. In a file of numbers, lines that begin with a word have no vote.
    /// </summary>
    public static byte Detect(ReadOnlySpan<byte> preview, bool numbersOnly = false)
    {
        ReadOnlySpan<byte> candidates = ";\t|,"u8;
        if (preview.StartsWith("sep="u8) && preview[4..] is [byte named, (byte)'\r' or (byte)'\n', ..]
            && candidates.Contains(named))
        {
            return named;
        }

        Span<int> votes = stackalloc int[candidates.Length];
        int lines = 0;
        while (!preview.IsEmpty)
        {
            bool isComment = RowReader.IsComment(preview) || (numbersOnly && char.IsAsciiLetter((char)preview[0]));
            int length = isComment ? preview.IndexOfAny("\r\n"u8) : Quotes.IndexOutside(preview, "\r\n"u8);
            ReadOnlySpan<byte> line = length < 0 ? preview : preview[..length];
            preview = preview[Math.Min(line.Length + 1, preview.Length)..];
            if (isComment || Blanks.Trim(line) is [] or [(byte)'#'])
            {
                continue;
            }

            for (int k = 0; k < candidates.Length; k++)
            {
                bool separates = Quotes.IndexOutside(line, candidates.Slice(k, 1)) < line.Length
                    && !(candidates[k] == ',' && HasDecimalCommas(line));
                votes[k] += separates ? 1 : 0;
            }

            if (++lines == LinesToSample)
            {
                break;
            }
        }

        for (int k = 0; k < candidates.Length; k++)
        {
            if (votes[k] > 0 && 2 * votes[k] >= lines)
            {
                return candidates[k];
            }
        }

        return AnyBlank;
    }

    /// <summary>As in "1 2 0,5": several words, and each that has a comma is a number.</summary>
    private static bool HasDecimalCommas(ReadOnlySpan<byte> line)
    {
        line = Blanks.Trim(line);
        for (ReadOnlySpan<byte> rest = line; !rest.IsEmpty;)
        {
            ReadOnlySpan<byte> word = rest[..Quotes.IndexOutside(rest, " \t"u8)];
            rest = rest[Math.Min(word.Length + 1, rest.Length)..];
            if (Quotes.IndexOutside(word, ","u8) < word.Length
                && (word.Length == line.Length || word[0] == ',' || word[^1] == ','
                    || !Numbers.TryParse(word, out _, true)))
            {
                return false;
            }
        }

        return true;
    }
}
