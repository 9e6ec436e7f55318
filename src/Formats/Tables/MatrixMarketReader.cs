namespace NativeSdp.Formats;

/// <summary>Real or integer Matrix Market files: coordinate or array, general or symmetric.</summary>
internal sealed class MatrixMarketReader(LineReader lines, bool symmetric, LineShare share = default)
{
    private readonly MatrixData _data = new();
    private bool _mirrors;

    public static bool Recognizes(ReadOnlySpan<byte> start) =>
        Blanks.TrimStart(start).TrimStart((byte)'"') is { Length: >= 14 } text
            && System.Text.Ascii.EqualsIgnoreCase(text[..14], "%%MatrixMarket"u8);

    public MatrixData Read()
    {
        (bool isArray, bool isTriangle) = ReadBanner();
        var reader = new RowReader(lines, numbersOnly: true);
        if (!reader.MoveNext() || reader.Count != (isArray ? 2 : 3))
        {
            throw lines.Error($"the size line must be 'rows columns{(isArray ? "" : " entries")}'.");
        }

        int rows = reader.Whole(0, "the number of rows", 1, MatrixData.MaxSize);
        int columns = reader.Whole(1, "the number of columns", 1, MatrixData.MaxSize);
        if ((symmetric || isTriangle) && rows != columns)
        {
            throw lines.Error($"the matrix is {rows} x {columns}, and must be square.");
        }

        long count = !isArray ? reader.Whole(2, "the number of entries", 0, int.MaxValue)
            : isTriangle ? rows * (rows + 1L) / 2
            : (long)rows * columns;
        (_data.Rows, _data.Columns, _mirrors) = (new(rows), new(columns), isTriangle && !symmetric);
        (long read, int row, int column) = (0, 0, 0);
        for (; reader.MoveNext(); read++)
        {
            if (read == count || reader.Count != (isArray ? 1 : 3))
            {
                throw read == count
                    ? lines.Error($"there are more entries than the {count} that the size line promises.")
                    : lines.Error(
                        $"an entry needs {(isArray ? "1 number" : "3 numbers")}, and this line has {reader.Count}.");
            }

            if (share.Owns(lines.Number))
            {
                (row, column) = isArray ? (row, column)
                    : (reader.Whole(0, "the row", 1, rows) - 1, reader.Whole(1, "the column", 1, columns) - 1);
                Add(row, column, reader.Value(reader.Count - 1));
            }

            (row, column) = row + 1 < rows ? (row + 1, column) : (isTriangle ? column + 1 : 0, column + 1);
        }

        return read == count
            ? _data
            : throw lines.Error($"the file ends after {read} of {count} entries: it is cut off.");
    }

    private (bool IsArray, bool IsTriangle) ReadBanner()
    {
        while (lines.MoveNext() && Blanks.Trim(lines.Line).IsEmpty)
        {
        }

        string[] words = LineReader.Decode(lines.Line).ToLowerInvariant()
            .Split([' ', '\t', '\u00A0', '"', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
        return words is [_, "matrix", "coordinate" or "array", "real" or "double" or "integer",
            "general" or "symmetric"]
            ? (words[2] == "array", words[4] == "symmetric")
            : throw lines.Error(
                $"Matrix Market files must be real or integer, and general or symmetric. "
                + $"This one is {LineReader.Quote(string.Join(' ', words.Skip(2)))}.");
    }

    private void Add(int row, int column, double value)
    {
        if (!double.IsNaN(value))
        {
            _data.Add(row, column, value, lines.Number);
            if (_mirrors && row != column)
            {
                _data.Add(column, row, value, lines.Number);
            }
        }
    }
}
