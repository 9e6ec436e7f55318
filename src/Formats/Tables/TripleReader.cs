namespace NativeSdp.Formats;

/// <summary>Lines of row, column and value, with any labels, under an optional title and header.</summary>
internal static class TripleReader
{
    public static MatrixData Read(LineReader lines, bool symmetric)
    {
        (MatrixData data, LabelIndex rows, LabelIndex columns) = ReadNumbered(lines, symmetric, share: default);
        (Labels, int[]) rowLabels = rows.Finish();
        data.Label(rowLabels, symmetric ? rowLabels : columns.Finish());
        return data;
    }

    /// <summary>A share of the entries, with their labels numbered as they came.</summary>
    public static (MatrixData Data, LabelIndex Rows, LabelIndex Columns) ReadNumbered(
        LineReader lines, bool symmetric, LineShare share)
    {
        var reader = new RowReader(lines);
        var data = new MatrixData();
        LabelIndex rows = new(lines), columns = symmetric ? rows : new(lines);
        List<(string[] Cells, long Line)> headings = [];
        (bool begun, int width) = (false, 0);
        for (; reader.MoveNext(); (begun ? share : default).SkipOthers(lines))
        {
            if (!begun && IsHeading(reader))
            {
                headings.Add((reader.Texts(), lines.Number));
                continue;
            }

            (begun, width) = (true, begun ? width : Math.Max(3, reader.Count));
            if (!share.Owns(lines.Number))
            {
                continue;
            }

            if (reader.Width < 3 || reader.Count > width || reader[0].IsEmpty || reader[1].IsEmpty)
            {
                throw lines.Error(
                    $"a line needs a row, a column and a value, and this one has "
                    + $"{(reader.Count < 3 || reader.Count > width ? $"{reader.Count} cells" : "an empty label")}.");
            }

            (int row, int column) = (rows.NumberOf(reader[0]), columns.NumberOf(reader[1]));
            if (!reader.TryNumber(2, out double value) || !double.IsFinite(value))
            {
                value = Cells.KindOf(reader[2], out _) == CellKind.Missing ? double.NaN : reader.Finite(2, "the value");
            }

            if (!double.IsNaN(value))
            {
                data.Add(row, column, value, lines.Number);
            }
        }

        // What looked like a heading was a bad entry if the other lines share a label with it.
        if (headings.Find(heading => heading.Cells is [string row, string column, _]
            && (rows.Has(row) || columns.Has(column))) is ([_, _, string text], long line))
        {
            throw lines.ErrorAt(line, $"the value is {LineReader.Quote(text)}, which is not a number.");
        }

        if (width > 3)
        {
            lines.Warn($"only the first three of {width} columns are read.");
        }

        return (data, rows, columns);
    }

    /// <summary>Words where the value belongs, and not under two numbers, which would be a bad first entry.</summary>
    private static bool IsHeading(RowReader reader) =>
        !(reader.TryNumber(0, out _) && reader.TryNumber(1, out _))
        && (reader.Count < 3 || Cells.KindOf(reader[2], out _) == CellKind.Text
            || (reader.Count > 3 && reader.Separator == Separators.AnyBlank && !reader.TryNumber(3, out _)));
}
