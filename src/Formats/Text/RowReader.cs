using System.Runtime.CompilerServices;

namespace NativeSdp.Formats;

/// <summary>
/// The rows of delimited text as cells. It finds the separator, undoes quotes, and skips empty rows, comments and
/// trailing separators.
/// </summary>
internal sealed class RowReader
{
    private const int MostMarkedLabels = 100_000;

    // Labels such as "% change" that were seen after a first cell. A line that starts with one is no comment.
    private readonly HashSet<string> _markedLabels = [];
    private readonly bool _numbersOnly;
    private (int Start, int Length)[] _cells = new (int, int)[16];
    private bool _hasWarned;

    /// <summary>
    /// Set <paramref name="numbersOnly"/> where no cell is empty or has a space, so any blank separates, and
    /// DIMACS's lines that start with c are comments.
    /// </summary>
    public RowReader(LineReader lines, bool numbersOnly = false)
    {
        ReadOnlySpan<byte> preview = lines.Preview;
        (Lines, _numbersOnly, Separator) = (lines, numbersOnly, Separators.Detect(preview, numbersOnly));
        Separator = numbersOnly && Separator == '\t' ? Separators.AnyBlank : Separator;
        Marks = new(preview, Separator);
    }

    public LineReader Lines { get; }

    public byte Separator { get; }

    public DecimalMarks Marks { get; }

    /// <summary>The number of cells in the present row, up to the last that is not empty.</summary>
    public int Count { get; private set; }

    /// <summary>The number of cells with the empty ones at the end.</summary>
    public int Width { get; private set; }

    /// <summary>A cell of the present row; empty past its end.</summary>
    public ReadOnlySpan<byte> this[int cell] =>
        cell < Count ? Lines.Part(_cells[cell].Start, _cells[cell].Length) : default;

    public bool MoveNext()
    {
        while (Lines.MoveNext())
        {
            Span<byte> line = Lines.Line;
            bool isRemark = _numbersOnly && line is [(byte)'c', <= (byte)' ', ..];
            if (!isRemark && (!IsComment(line) || IsRowAfterAll(line)) && Split(line))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Passes over the next line, and any that its quoted cells run on to.</summary>
    public bool Skip()
    {
        if (!Lines.MoveNext())
        {
            return false;
        }

        _ = Lines.Line.Contains((byte)'"') && !IsComment(Lines.Line) && Split(Lines.Line);
        return true;
    }

    public bool TryNumber(int cell, out double value) => Marks.TryParse(this[cell], out value);

    public double Finite(int cell, string what) => Marks.Finite(this[cell], Lines, Lines.Number, what);

    public int Whole(int cell, string what, int least, int most) =>
        Numbers.ParseWhole(this[cell], Lines, what, least, most);

    // A label may begin with '#', so a comment needs a blank or another mark after it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static bool IsComment(ReadOnlySpan<byte> line) => line is [(byte)'%', ..] or [(byte)'#']
        or [(byte)'#', (byte)' ' or (byte)'#', ..] or [(byte)'`', (byte)'`', (byte)'`', ..]
        or [(byte)'s', (byte)'e', (byte)'p', (byte)'=', ..];

    /// <summary>Most cells have no blank, quote, comment mark or byte past ASCII, which all compare low.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfSimpleText(ReadOnlySpan<byte> line, int at, byte end)
    {
        while ((uint)at < (uint)line.Length && line[at] != end && (sbyte)line[at] > '\'')
        {
            at++;
        }

        return at;
    }

    /// <summary>A comment with the shape of a row is one if its label is known, and earns a warning if not.</summary>
    private bool IsRowAfterAll(ReadOnlySpan<byte> line)
    {
        if (Separator == Separators.AnyBlank || Count == 0 || !line.Contains(Separator))
        {
            return false;
        }

        ReadOnlySpan<byte> label = Blanks.Trim(line[..line.IndexOf(Separator)]), rest = line.TrimEnd(Separator);
        if (_markedLabels.Contains(LineReader.Decode(label)))
        {
            return true;
        }

        if (!_hasWarned && line.Count(Separator) + 1 >= Count
            && DecimalMarks.TryParseAny(Blanks.Trim(rest[(rest.LastIndexOf(Separator) + 1)..]), out _))
        {
            _hasWarned = true;
            Lines.Warn(
                $"line {Lines.Number} is skipped as a comment. If {LineReader.Quote(label)} is a label, quote it.");
        }

        return false;
    }

    private bool Split(Span<byte> line)
    {
        (int found, int count, int at, byte separator) = (0, 0, 0, Separator);
        for (; at < line.Length; at++)
        {
            int start = at, quotes = line[at] == '"' ? 1 : 0;
            at = EndOfSimpleText(line, at + quotes, quotes == 0 ? separator : (byte)'"');
            (int Start, int Length) cell = (start + quotes, at - start - quotes);
            bool isClosed = quotes == 0 || (at < line.Length && line[at++] == '"');
            if (!isClosed || (at < line.Length && (line[at] != separator || (at == start && separator == ' '))))
            {
                (cell, at) = ReadAwkward(start, isFirst: found == 0);
                line = Lines.Line;
            }

            if (found == _cells.Length)
            {
                Array.Resize(ref _cells, 2 * found);
            }

            _cells[found++] = cell;
            count = cell.Length > 0 ? found : count;
        }

        (Count, Width) = (count, separator == Separators.AnyBlank ? count : found + (at == line.Length ? 1 : 0));
        return count > 0;
    }

    /// <summary>Any cell, and the position of the separator after it.</summary>
    private ((int Start, int Length) Cell, int End) ReadAwkward(int at, bool isFirst)
    {
        ReadOnlySpan<byte> line = Lines.Line;
        while (at < line.Length && (line[at] != Separator || Separator == Separators.AnyBlank)
            && Blanks.LengthAtStart(line[at..]) is > 0 and int blank)
        {
            at += blank;
        }

        (int start, int length) = at < line.Length && line[at] == '"' ? ReadQuoted(ref at) : ReadPlain(ref at);
        ReadOnlySpan<byte> cell = Lines.Part(start, length);
        if (!isFirst && IsComment(cell) && _markedLabels.Count < MostMarkedLabels)
        {
            _markedLabels.Add(LineReader.Decode(cell));
        }

        // The apostrophe that keeps a label from running as a formula is not part of it.
        int guard = cell is [(byte)'\'', (byte)'=' or (byte)'+' or (byte)'-' or (byte)'@', ..] ? 1 : 0;
        return ((start + guard, length - guard), at);
    }

    /// <summary>Leaves the position on the separator.</summary>
    private (int Start, int Length) ReadPlain(ref int at)
    {
        ReadOnlySpan<byte> line = Lines.Line;
        int start = at;
        while (at < line.Length
            && (Separator == Separators.AnyBlank ? Blanks.LengthAtStart(line[at..]) == 0 : line[at] != Separator))
        {
            at++;
        }

        (int, int) cell = Trimmed(start, at);
        at += Separator == Separators.AnyBlank && at < line.Length ? Blanks.LengthAtStart(line[at..]) - 1 : 0;
        return cell;
    }

    /// <summary>Undoes doubled quotes in place, and makes every line break within the cell a line feed.</summary>
    private (int Start, int Length) ReadQuoted(ref int at)
    {
        Span<byte> line = Lines.Line;
        int start = ++at, end = start;
        for (; ; at++)
        {
            if (at == line.Length)
            {
                line = at - start <= Quotes.MaxLength && Lines.TryJoinNext()
                    ? Lines.Line
                    : throw Lines.Error($"a quote is not closed.");
                at += line[at..].StartsWith("\r\n"u8) ? 1 : 0;
                line[end++] = (byte)'\n';
            }
            else if (line[at] != '"' || line[at..].StartsWith("\"\""u8))
            {
                at += line[at] == '"' ? 1 : 0;
                line[end++] = line[at];
            }
            else
            {
                break;
            }
        }

        at++;
        return ReadPlain(ref at) is (int extra, > 0 and int length)
            ? throw Lines.Error($"{LineReader.Quote(line.Slice(extra, length))} follows a closing quote.")
            : Trimmed(start, end);
    }

    private (int Start, int Length) Trimmed(int start, int end)
    {
        ReadOnlySpan<byte> text = Blanks.TrimStart(Lines.Line[start..end]);
        return (end - text.Length, Blanks.Trim(text).Length);
    }
}
