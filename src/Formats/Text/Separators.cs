namespace NativeSdp.Formats;

/// <summary>Tells from the first lines of a file what separates its cells.</summary>
internal static class Separators
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const byte AnyBlank = (byte)' ';

    private const int LinesToSample = 50;

    /// <summary>The first of semicolon, tab, bar and comma that most lines have, since a title may have none.</summary>
    public static byte Detect(ReadOnlySpan<byte> preview)
    {
        ReadOnlySpan<byte> candidates = ";\t|,"u8;
        Span<int> votes = stackalloc int[candidates.Length];
        int lines = 0;
        foreach (Range range in preview.SplitAny("\r\n"u8))
        {
            ReadOnlySpan<byte> line = preview[range];
            if (Blanks.Trim(line).IsEmpty || RowReader.IsComment(line))
            {
                continue;
            }

            for (int k = 0; k < candidates.Length; k++)
            {
                bool separates = HasUnquoted(line, candidates[k]) && !(candidates[k] == ',' && HasDecimalCommas(line));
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

    private static bool HasUnquoted(ReadOnlySpan<byte> line, byte mark)
    {
        bool quoted = false;
        foreach (byte letter in line)
        {
            quoted ^= letter == '"';
            if (letter == mark && !quoted)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>As in "1 2 0,5": several words, and each that has a comma is a number.</summary>
    private static bool HasDecimalCommas(ReadOnlySpan<byte> line)
    {
        line = Blanks.Trim(line);
        foreach (Range range in line.SplitAny(" \t"u8))
        {
            ReadOnlySpan<byte> word = line[range];
            if (word.Contains((byte)',')
                && (word.Length == line.Length || word[0] == ',' || word[^1] == ','
                    || !Numbers.TryParse(word, out _, true)))
            {
                return false;
            }
        }

        return true;
    }
}
