using System.Buffers;
using System.Globalization;
using System.Text;
using System.Xml;

namespace NativeSdp.Formats;

/// <summary>
/// A sheet as tab-separated text, as a spreadsheet would save it: every row is as wide as the columns in use. Only the
/// cells that hold something are stored.
/// </summary>
internal sealed class SheetText(LineReader lines, string[] strings, DateStyles dates, long limit) : ForwardStream
{
    private const int MaxRows = 1 << 20, MaxColumns = 1 << 14;
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",;\"\t| \r\n");
    private readonly ArrayBufferWriter<byte> _text = new(), _line = new();
    private readonly List<(int Row, int Column, int End)> _cells = [];
    private int _firstColumn = MaxColumns, _lastColumn, _rowsServed, _cellsServed, _bytesServed;

    public bool HasNumbers { get; private set; }

    public int StoredBytes => _text.WrittenCount;

    /// <summary>Takes in a worksheet. False if it is empty.</summary>
    public bool Read(IEnumerable<XmlReader> elements)
    {
        (int row, int column) = (0, 0);
        foreach (XmlReader xml in elements)
        {
            if (xml.LocalName == "row" && xml.Depth == 2)
            {
                (row, column) = (Later(xml["r"] is { } number ? Whole(number) : row + 1, row, MaxRows), 0);
            }
            else if (xml.LocalName == "c" && xml.Depth == 3 && row > 0)
            {
                column = Later(xml["r"] is { } name ? ColumnOf(name) : column + 1, column, MaxColumns);
                Add(row, column, ReadCell(xml, row, column));
            }
        }

        return _cells.Count > 0;
    }

    public override int Read(Span<byte> buffer)
    {
        if (_bytesServed == _line.WrittenCount && _cellsServed < _cells.Count)
        {
            WriteNextLine();
        }

        int count = Math.Min(buffer.Length, _line.WrittenCount - _bytesServed);
        _line.WrittenSpan.Slice(_bytesServed, count).CopyTo(buffer);
        _bytesServed += count;
        return count;
    }

    private static int Later(int index, int previous, int most) =>
        index > previous && index <= most ? index : throw new InvalidDataException();

    private static int Whole(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int value) ? value : -1;

    private static int ColumnOf(string name)
    {
        int column = 0;
        for (int at = 0; at < Math.Min(name.Length, 4) && char.IsAsciiLetterUpper(name[at]); at++)
        {
            column = (26 * column) + (name[at] - 'A' + 1);
        }

        return column;
    }

    private static string Quote(string text)
    {
        text = text.Replace("_x000D_", "").Trim();
        return text.AsSpan().ContainsAny(s_needQuotes) || text is ['%' or '#' or '`', ..] or ['s', 'e', 'p', '=', ..]
            ? $"\"{text.Replace("\"", "\"\"")}\""
            : text;
    }

    private string ReadCell(XmlReader xml, int row, int column)
    {
        (string type, string? style) = (xml["t"] ?? "n", xml["s"]);
        return (Workbook.ReadText(xml, out bool hasFormula), type) switch
        {
            (null, not "str") when hasFormula => throw lines.ErrorAt(
                row, $"cell {column} is a formula with no stored value. Open it in a spreadsheet and save it."),
            (null, _) => "",
            ({ } index, "s") => Quote(strings.ElementAtOrDefault(Whole(index)) ?? throw new InvalidDataException()),
            ({ } number, "n") => Quote(dates.Show(number, style)),
            ({ } text, _) => Quote(text),
        };
    }

    private void Add(int row, int column, string text)
    {
        if (text.Length == 0)
        {
            return;
        }

        (_firstColumn, _lastColumn) = (Math.Min(_firstColumn, column), Math.Max(_lastColumn, column));
        long length = _text.WrittenCount + (3L * text.Length) + ((long)row * (_lastColumn - _firstColumn + 1));
        if (length > Math.Min(limit, 1 << 30))
        {
            throw lines.ErrorAt(
                row, $"with cell {column}, the sheet passes the limit of {Math.Min(limit, 1 << 30) >> 20} MB of text.");
        }

        int start = _text.WrittenCount;
        Encoding.UTF8.GetBytes(text, _text);
        HasNumbers = HasNumbers || DecimalMarks.TryParseAny(_text.WrittenSpan[start..].Trim((byte)'"'), out _);
        _cells.Add((row, column, _text.WrittenCount));
    }

    private void WriteNextLine()
    {
        _line.ResetWrittenCount();
        (_bytesServed, _rowsServed) = (0, _rowsServed + 1);
        for (int column = _firstColumn; column <= _lastColumn; column++)
        {
            if (_cellsServed < _cells.Count && _cells[_cellsServed] is var (row, at, end)
                && (row, at) == (_rowsServed, column))
            {
                _line.Write(_text.WrittenSpan[(_cellsServed == 0 ? 0 : _cells[_cellsServed - 1].End)..end]);
                _cellsServed++;
            }

            _line.Write(column < _lastColumn ? "\t"u8 : "\n"u8);
        }
    }
}
