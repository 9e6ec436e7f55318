namespace NativeSdp.Formats;

/// <summary>
/// The rows of delimited text as cells. It finds the separator, undoes quotes, and skips empty rows, comments and
/// trailing separators.
/// </summary>
internal sealed class RowReader
{
    private Range[] _cells = new Range[16];

    /// <summary>
    /// Set <paramref name="numbersOnly"/> where no cell is empty or has a space, so any blank separates.
    /// </summary>
    public RowReader(LineReader lines, bool numbersOnly = false)
    {
        (Lines, Separator) = (lines, Separators.Detect(lines.Preview));
        Separator = numbersOnly && Separator == '\t' ? Separators.AnyBlank : Separator;
    }

    public LineReader Lines { get; }

    public byte Separator { get; private set; }

    /// <summary>The number of cells in the present row, up to the last that is not empty.</summary>
    public int Count { get; private set; }

    /// <summary>The number of cells with the empty ones at the end.</summary>
    public int Width { get; private set; }

    /// <summary>A cell of the present row; empty past its end.</summary>
    public ReadOnlySpan<byte> this[int cell] => cell < Count ? Lines.Line[_cells[cell]] : default;

    public bool MoveNext()
    {
        while (Lines.MoveNext())
        {
            if (!IsComment(Lines.Line) && Split(Lines.Line))
            {
                return true;
            }
        }

        return false;
    }

    public bool TryNumber(int cell, out double value) => Numbers.TryParse(this[cell], out value, decimalComma: true);

    public double Finite(int cell, string what) => Numbers.ParseFinite(this[cell], Lines, what, decimalComma: true);

    public int Whole(int cell, string what, int least, int most) =>
        Numbers.ParseWhole(this[cell], Lines, what, least, most);

    // A label may begin with '#', so a comment needs a blank or another mark after it.
    internal static bool IsComment(ReadOnlySpan<byte> line) =>
        line is [(byte)'%', ..] or [(byte)'#'] or [(byte)'#', (byte)' ' or (byte)'#', ..]
        || line.StartsWith("sep="u8);

    private bool Split(Span<byte> line)
    {
        int found = 0, at = 0;
        Count = 0;
        for (; at < line.Length; at++)
        {
            while (at < line.Length && (line[at] != Separator || Separator == Separators.AnyBlank)
                && Blanks.LengthAtStart(line[at..]) is > 0 and int blank)
            {
                at += blank;
            }

            if (found == _cells.Length)
            {
                Array.Resize(ref _cells, 2 * found);
            }

            Range cell = at < line.Length && line[at] == '"' ? ReadQuoted(line, ref at) : ReadPlain(line, ref at);
            _cells[found++] = cell;
            Count = cell.End.Value > cell.Start.Value ? found : Count;
        }

        Width = Separator == Separators.AnyBlank ? Count : found + (at == line.Length ? 1 : 0);
        return Count > 0;
    }

    /// <summary>Leaves the position on the separator.</summary>
    private Range ReadPlain(ReadOnlySpan<byte> line, ref int at)
    {
        int start = at;
        while (at < line.Length
            && (Separator == Separators.AnyBlank ? Blanks.LengthAtStart(line[at..]) == 0 : line[at] != Separator))
        {
            at++;
        }

        Range cell = start..(start + Blanks.Trim(line[start..at]).Length);
        at += Separator == Separators.AnyBlank && at < line.Length ? Blanks.LengthAtStart(line[at..]) - 1 : 0;
        return cell;
    }

    private Range ReadQuoted(Span<byte> line, ref int at)
    {
        int start = ++at, end = start;
        for (; at < line.Length && (line[at] != '"' || line[at..].StartsWith("\"\""u8)); at++)
        {
            at += line[at] == '"' ? 1 : 0;
            line[end++] = line[at];
        }

        if (at++ == line.Length)
        {
            throw Lines.Error($"a quote is not closed before the line ends.");
        }

        if (ReadPlain(line, ref at) is var rest && rest.End.Value > rest.Start.Value)
        {
            throw Lines.Error($"{LineReader.Quote(line[rest])} follows a closing quote.");
        }

        start = end - Blanks.TrimStart(line[start..end]).Length;
        return start..(start + Blanks.Trim(line[start..end]).Length);
    }
}
