namespace NativeSdp.Formats;

/// <summary>
/// Reads the cells of one file as numbers, with decimal commas and thousands separators. In 1,234 the mark could be
/// either, so the file's other numbers decide, and where they do not it is refused.
/// </summary>
internal readonly struct DecimalMarks
{
    private const string Remedy = "Save the file with decimal points and no thousands separators.";
    private readonly bool _hasPoints, _hasCommas, _hasSemicolons;

    /// <summary>Looks through the start of a file for numbers that can be read in only one way.</summary>
    public DecimalMarks(ReadOnlySpan<byte> preview, byte separator)
    {
        _hasSemicolons = separator == ';';
        ReadOnlySpan<byte> borders = [separator, (byte)'\r', (byte)'\n', separator == ' ' ? (byte)'\t' : separator];

        // The start of a long file may end within a number.
        preview = preview.Length > Quotes.MaxLength ? preview[..(preview.LastIndexOfAny(borders) + 1)] : preview;
        while (!preview.IsEmpty)
        {
            bool isComment = RowReader.IsComment(preview);
            int length = Quotes.IndexOutside(preview, isComment ? "\r\n"u8 : borders);
            ReadOnlySpan<byte> cell = Blanks.Trim(Blanks.Trim(preview[..length]).Trim((byte)'"'));
            preview = preview[Math.Min(length + 1, preview.Length)..];
            int last = cell.LastIndexOfAny(".,"u8);
            if (last >= 0 && DoubtfulMark(cell) == 0 && TryParseAny(cell, out _))
            {
                bool isPoint = (cell[last] == '.') == (cell.Count(cell[last]) == 1);
                (_hasPoints, _hasCommas) = (_hasPoints || isPoint, _hasCommas || !isPoint);
            }
        }
    }

    /// <summary>For telling numbers from words: a doubtful mark counts as a decimal one.</summary>
    public static bool TryParseAny(ReadOnlySpan<byte> cell, out double value) =>
        Numbers.TryParse(cell, out value, decimalComma: true) || TryParseGrouped(cell, out value);

    public bool TryParse(ReadOnlySpan<byte> cell, out double value)
    {
        if (!_hasCommas && Numbers.TryParse(cell, out value))
        {
            return true;
        }

        value = 0;
        return DoubtfulMark(cell) switch
        {
            ',' when _hasPoints => !_hasCommas && !_hasSemicolons && TryParseGrouped(cell, out value),
            ',' when !_hasCommas && !_hasSemicolons => false,
            '.' when _hasCommas && !_hasPoints => false,
            _ => TryParseAny(cell, out value),
        };
    }

    public double Finite(ReadOnlySpan<byte> cell, LineReader lines, long line, string what) =>
        TryParse(cell, out double value) && double.IsFinite(value) ? value
        : !TryParseAny(cell, out value)
            ? throw lines.ErrorAt(line, $"{what} is {LineReader.Quote(cell)}, which is not a number.")
        : !double.IsFinite(value)
            ? throw lines.ErrorAt(line, $"{what} is {LineReader.Quote(cell)}, which is not a finite number.")
        : throw lines.ErrorAt(
            line, $"{what} is {LineReader.Quote(cell)}, which could be {value} or {value * 1000:G15}. {Remedy}");

    /// <summary>The mark of a number such as 1,234 or 12.345, or 0.</summary>
    private static char DoubtfulMark(ReadOnlySpan<byte> cell)
    {
        cell = Unsigned(cell is [.., (byte)'%'] ? Blanks.Trim(cell[..^1]) : cell);
        return cell is [>= (byte)'1' and <= (byte)'9', .., (byte)'.' or (byte)',', _, _, _] && cell.Length <= 7
            && AreDigits(cell[..^4]) && AreDigits(cell[^3..])
            ? (char)cell[^4]
            : '\0';
    }

    /// <summary>As in 1,234,567.8, 1.234,5, 1 234,5 and 1'234.5.</summary>
    private static bool TryParseGrouped(ReadOnlySpan<byte> cell, out double value)
    {
        const int Longest = 64;
        value = 0;
        ReadOnlySpan<byte> rest = Unsigned(cell);
        int lead = rest.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        if (lead is < 1 or > 3 || rest[0] == '0' || cell.Length > Longest)
        {
            return false;
        }

        // A plain space is no mark: it more often lies between two numbers.
        rest = rest[lead..];
        ReadOnlySpan<byte> mark = rest[..(rest switch
        {
            [(byte)',' or (byte)'.' or (byte)'\'' or 0xA0, ..] => 1,
            [0xC2, 0xA0, ..] => 2,
            [0xE2, 0x80, 0xAF or 0x89 or 0x99, ..] => 3,
            _ => 0,
        })];
        Span<byte> plain = stackalloc byte[Longest];
        int length = cell.Length - rest.Length;
        cell[..length].CopyTo(plain);
        while (!mark.IsEmpty && rest.StartsWith(mark))
        {
            rest = rest[mark.Length..];
            if (rest.Length < 3 || !AreDigits(rest[..3]) || rest[3..] is [>= (byte)'0' and <= (byte)'9', ..])
            {
                return false;
            }

            rest[..3].CopyTo(plain[length..]);
            length += 3;
            rest = rest[3..];
        }

        rest.CopyTo(plain[length..]);
        return !mark.IsEmpty && rest.IndexOf(mark) < 0
            && Numbers.TryParse(plain[..(length + rest.Length)], out value, decimalComma: true);
    }

    private static ReadOnlySpan<byte> Unsigned(ReadOnlySpan<byte> cell) =>
        cell[(cell is [(byte)'-' or (byte)'+', ..] ? 1 : cell.StartsWith("\u2212"u8) ? 3 : 0)..];

    private static bool AreDigits(ReadOnlySpan<byte> text) => !text.ContainsAnyExceptInRange((byte)'0', (byte)'9');
}
