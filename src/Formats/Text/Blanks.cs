namespace NativeSdp.Formats;

/// <summary>Spaces, tabs, the end-of-file mark of DOS, and no-break spaces in UTF-8 or a code page.</summary>
internal static class Blanks
{
    /// <summary>The length of the blank that the text starts with, or 0.</summary>
    public static int LengthAtStart(ReadOnlySpan<byte> text) => text switch
    {
        [<= (byte)' ', ..] => 1,
        [0xC2, 0xA0, ..] => 2,
        _ => 0,
    };

    public static ReadOnlySpan<byte> TrimStart(ReadOnlySpan<byte> text)
    {
        while ((text is [0xA0, ..] ? 1 : LengthAtStart(text)) is > 0 and int length)
        {
            text = text[length..];
        }

        return text;
    }

    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        text = TrimStart(text);
        while (text is [.., <= (byte)' '] or [.., < 0x80, 0xA0] or [.., 0xC2, 0xA0])
        {
            text = text[..^(text is [.., 0xC2, 0xA0] ? 2 : 1)];
        }

        return text;
    }
}
