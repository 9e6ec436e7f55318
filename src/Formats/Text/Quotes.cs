using System.Buffers;

namespace NativeSdp.Formats;

/// <summary>Steps over quoted cells in text whose separator is not known yet.</summary>
internal static class Quotes
{
    /// <summary>The most bytes in a cell that runs over several lines. A spreadsheet's cell holds no more.</summary>
    public const int MaxLength = 32_767;

    private static readonly SearchValues<byte> s_borders = SearchValues.Create(";\t|, \r\n"u8);

    /// <summary>The first of the marks outside quoted cells, or the text's length.</summary>
    public static int IndexOutside(ReadOnlySpan<byte> text, ReadOnlySpan<byte> marks)
    {
        for (int at = 0; at < text.Length; at++)
        {
            if (marks.Contains(text[at]))
            {
                return at;
            }

            at = text[at] == '"' && End(text, at) is var end && end < text.Length ? end : at;
        }

        return text.Length;
    }

    /// <summary>The start of a longer text, without a last row that is cut after a line break within a cell.</summary>
    public static ReadOnlySpan<byte> WithoutCutCell(ReadOnlySpan<byte> text)
    {
        int lastBreak = text.Contains((byte)'"') ? text.LastIndexOfAny("\r\n"u8) : -1;
        for (int at = 0, rowStart = 0; at < lastBreak; at++)
        {
            rowStart = text[at] is (byte)'\r' or (byte)'\n' ? at + 1 : rowStart;
            int end = text[at] == '"' ? End(text, at) : at;
            if (end > lastBreak && rowStart > 0 && lastBreak - at <= MaxLength)
            {
                return text[..rowStart];
            }

            at = end < text.Length ? end : at;
        }

        return text;
    }

    /// <summary>
    /// The closing quote, or the text's length if there is none. A quote that opens no cell, as in 5" disk, is its own.
    /// </summary>
    private static int End(ReadOnlySpan<byte> text, int start)
    {
        if (start > 0 && !s_borders.Contains(text[start - 1]))
        {
            return start;
        }

        for (int at = start + 1; text[at..].IndexOf((byte)'"') is >= 0 and int distance; at += 2)
        {
            at += distance;
            if (text[(at + 1)..] is not [(byte)'"', ..])
            {
                return at + 1 == text.Length || s_borders.Contains(text[at + 1]) ? at : start;
            }
        }

        return text.Length;
    }
}
