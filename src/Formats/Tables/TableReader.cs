using System.Text.RegularExpressions;

namespace NativeSdp.Formats;

/// <summary>
/// A table with optional title, header and row labels. Whether the first row and column are labels is decided at the
/// end, when the table's shape is known.
/// </summary>
internal sealed partial class TableReader(LineReader lines, bool symmetric)
{
    private const int MostTitleLines = 5;
    private readonly RowReader _reader = new(lines);
    private readonly List<Row> _rows = [];
    private string[]? _header;
    private string[] _firstRow = [];
    private int _headings, _margin;

    public MatrixData Read()
    {
        ReadRows();
        if (_rows.Count == 0)
        {
            return _header is null || _headings < 3 ? new() : throw lines.Error(
                $"the table holds no values: {LineReader.Quote(_header.Last(Cells.IsText))} is not a number.");
        }

        int width = _rows.Max(row => row.Rest.Length) + 1;
        if (_header is not null
            && (_header.Length < width - 1 || (_header.Length > width + 1 && _reader.Separator == Separators.AnyBlank)))
        {
            _header = null;
        }

        TakeNumericHeader(width);
        bool hasLabels = HasRowLabels(width);
        int skipped = hasLabels ? 1 : 0;
        string corner = hasLabels && _header is not null && HasCorner(width) ? _header[0] : "";
        string[]? names = hasLabels && _header is not null && HasCorner(width) ? _header[1..] : _header;
        int columns = Math.Max(width - skipped, names?.Length ?? 0);
        var data = new MatrixData
        {
            Corner = corner,
            Rows = new(_rows.Count, hasLabels ? _rows.ConvertAll(row => row.First) : null),
            Columns = new(columns, names is null ? null : [.. names, .. Enumerable.Repeat("", columns - names.Length)]),
        };
        AddEntries(data, hasLabels, width);
        if (hasLabels && _rows[^1].First.ToLowerInvariant() is "total" or "totals" or "sum" or "grand total")
        {
            lines.Warn($"the last row, {LineReader.Quote(_rows[^1].First)}, is read as data like the others.");
        }

        return symmetric ? SymmetricTable.Of(data, lines) : data;
    }

    [GeneratedRegex(@"^(?i:|unnamed: 0|id|.*[ _]id|userid|user|name|label|index|row|rowname|key)$")]
    private static partial Regex CornerName();

    /// <summary>As in (0.4), about 6, or a spreadsheet's #DIV/0!.</summary>
    private static bool IsSpoiltValue(string cell) =>
        cell is ['#', .., '!' or '?'] || (cell.Any(char.IsDigit) && (cell.Contains(' ') || !char.IsLetter(cell[0])));

    private void ReadRows()
    {
        while (_reader.MoveNext())
        {
            if (_rows.Count is > 0 and <= MostTitleLines && FollowsTitles(_reader.Texts()))
            {
                _rows.Clear();
                (_header, _margin) = (null, 0);
            }

            if (_rows.Count == 0)
            {
                _firstRow = _reader.Texts();
                TakeMargin();
                if (IsHeading(_firstRow))
                {
                    (_header, _headings) = (_firstRow.Length > 1 ? _firstRow : null, _headings + 1);
                    continue;
                }
            }

            AddRow();
        }
    }

    private void AddRow()
    {
        for (int cell = 0; cell < _margin; cell++)
        {
            if (!_reader[cell].IsEmpty)
            {
                throw lines.Error($"{LineReader.Quote(_reader[cell])} lies to the left of the table.");
            }
        }

        double[] rest = new double[_reader.Count - _margin - 1];
        for (int k = 0; k < rest.Length; k++)
        {
            rest[k] = _reader.Value(_margin + 1 + k);
        }

        _rows.Add(new(LineReader.Decode(_reader[_margin]), rest, _reader.Width - _margin, lines.Number));
    }

    /// <summary>Empty columns before both the header and the first row's label are no part of the table.</summary>
    private void TakeMargin()
    {
        int empty = Array.FindIndex(_firstRow, cell => cell != "");
        if (empty > 0 && _header is not null && Array.FindIndex(_header, cell => cell != "") >= empty
            && Cells.IsText(_firstRow[empty]) && _firstRow.Any(Cells.IsNumber)
            && !_firstRow.Skip(empty + 1).Any(Cells.IsText) && !IsSpoiltValue(_firstRow[empty]))
        {
            (_margin, _header, _firstRow) = (empty, _header[empty..], _firstRow[empty..]);
        }
    }

    /// <summary>A title such as "Returns, 2024" passes for a row until a wider header comes.</summary>
    private bool FollowsTitles(string[] cells) =>
        cells.Length > (_header?.Length ?? 0) && cells.Skip(1).All(Cells.IsText)
        && _rows.TrueForAll(row => Cells.IsText(row.First) && row.Rest.Length + 1 < cells.Length)
        && !cells.Any(cell => cell is ['#', ..]);

    /// <summary>
    /// Under a header, a row of its width is no heading if it has no values, as in a strict triangle, or bad ones.
    /// </summary>
    private bool IsHeading(string[] cells)
    {
        bool fitsHeader = _reader.Separator != Separators.AnyBlank && cells[0] != ""
            && _reader.Width - _header?.Length is 0 or 1;
        return cells.Length == 1
            ? Cells.IsText(cells[0]) && _header?.Contains(cells[0]) != true && !fitsHeader
            : cells.Skip(1).Any(Cells.IsText) && !(fitsHeader && cells.Skip(1).Any(IsSpoiltValue))
                && (cells[0] == "" || cells.Count(Cells.IsText) > cells.Count(Cells.IsNumber));
    }

    /// <summary>A first row of numbers is a header if it repeats the first column, or counts up as one would.</summary>
    private void TakeNumericHeader(int width)
    {
        if (_header is not null || _rows.Count < 2 || _firstRow.Length < width - 1)
        {
            return;
        }

        (string corner, double[] rest) = (_firstRow[0], _rows[0].Rest);
        string[] firsts = [.. _rows.Skip(1).Select(row => row.First)];
        bool countsUp = rest.Length > 1
            && Enumerable.Range(0, rest.Length).All(k => rest[k] == Math.Round(rest[0]) + k);
        bool hasCorner = !Cells.IsNumber(corner) && _firstRow.Length == width;
        bool firstsAreLabels = firsts.Distinct().Count() == firsts.Length
            && firsts.All(first => Cells.IsText(first) || double.IsInteger(Cells.ValueOf(first)));
        bool looksLabelled = firstsAreLabels
            && (countsUp || Cells.IsText(corner) || Cells.IsText(firsts[0]) || firsts.SequenceEqual(_firstRow.Skip(1)));
        bool isHeader = !symmetric ? hasCorner && looksLabelled && CornerName().IsMatch(corner)
            : hasCorner ? looksLabelled && firsts.Length == width - 1
            : countsUp && firsts.Length == _firstRow.Length;
        if (isHeader)
        {
            _header = _firstRow;
            _rows.RemoveAt(0);
        }
    }

    private bool HasRowLabels(int width)
    {
        bool isOneTooWide = _header?.Length == width - 1 || (symmetric && _rows.Count == width - 1);
        return 2 * _rows.Count(row => Cells.IsText(row.First)) > _rows.Count
            || (_header is not null && (isOneTooWide || CornerName().IsMatch(_header[0])));
    }

    /// <summary>R writes no cell above the row labels.</summary>
    private bool HasCorner(int width) =>
        _header![0] == "" || (_header.Length >= width && !(symmetric && _header[0] == _rows[0].First));

    private void AddEntries(MatrixData data, bool hasLabels, int width)
    {
        bool IsStair(int step) =>
            symmetric && _rows.Zip(_rows.Skip(1)).All(pair => pair.Second.Rest.Length == pair.First.Rest.Length + step);
        (bool isLower, bool isUpper) = (IsStair(1), IsStair(-1) && _rows.Count > 1 && _rows[^1].Width < width);
        if (!isLower && !isUpper && _rows.Find(row => row.Width < width) is { } cut)
        {
            throw lines.ErrorAt(
                cut.Line,
                $"this row has {cut.Width} cells, and others have {width}. "
                + $"Write a missing value as NA or an empty cell.");
        }

        for (int i = 0; i < _rows.Count; i++)
        {
            Row row = _rows[i];
            int column = isUpper ? width - 1 - row.Rest.Length : 0;
            if (!hasLabels && Cells.KindOf(row.First) != CellKind.Missing)
            {
                data.Add(i, column, FirstValue(row), row.Line);
            }

            column += hasLabels ? 0 : 1;
            for (int k = 0; k < row.Rest.Length; k++)
            {
                if (!double.IsNaN(row.Rest[k]))
                {
                    data.Add(i, column + k, row.Rest[k], row.Line);
                }
            }
        }
    }

    private double FirstValue(Row row) =>
        _reader.Marks.Finite(System.Text.Encoding.UTF8.GetBytes(row.First), lines, row.Line, "cell 1");

    private sealed record Row(string First, double[] Rest, int Width, long Line);
}
