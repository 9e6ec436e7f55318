namespace NativeSdp.Formats;

/// <summary>Reads some entries of a matrix from triples, Matrix Market or a table, whichever the file holds.</summary>
internal static class MatrixReader
{
    /// <param name="lines">The input.</param>
    /// <param name="layout">What the user says it is.</param>
    /// <param name="symmetric">Rows and columns are the same things. An entry may then come in either triangle.</param>
    public static MatrixData Read(LineReader lines, Layout layout, bool symmetric)
    {
        MatrixData data = MatrixMarketReader.Recognizes(lines.Preview) ? new MatrixMarketReader(lines, symmetric).Read()
            : (layout == Layout.Auto ? Detect(lines, symmetric) : layout) == Layout.Triples
                ? TripleReader.Read(lines, symmetric)
            : new TableReader(lines, symmetric).Read();
        return data.Entries.IsEmpty
            ? throw lines.ErrorAt(0, $"{(lines.Number == 0 ? "the file is empty" : "the file holds no values")}.")
            : data;
    }

    /// <summary>Tells triples from a table. A shard may have few triples or none.</summary>
    public static Layout Detect(LineReader lines, bool symmetric, bool isShard = false)
    {
        ReadOnlySpan<byte> preview = lines.Preview;
        int end = preview.Length < 60_000 ? preview.Length : preview.LastIndexOfAny("\r\n"u8) + 1;
        using var start = new LineReader(new MemoryStream(preview[..end].ToArray()), lines.Name);
        var reader = new RowReader(start);
        List<string[]> rows = [];
        string[] header = [];
        while (rows.Count < 200 && reader.MoveNext())
        {
            string[] cells = reader.Texts();
            if (rows.Count > 0 || Cells.KindOf(cells[^1]) != CellKind.Text)
            {
                rows.Add(cells);
            }
            else if (cells is [not "", _, string third, _, ..] && NamesValues(third))
            {
                // At once, since a last column of words makes every further row look like a header.
                return Layout.Triples;
            }
            else
            {
                header = cells;
            }
        }

        if (isShard && header is not ["", ..] && rows.Append(header).All(row => row.Length <= 3))
        {
            return Layout.Triples;
        }

        // A stray line is for the reader of triples to name.
        int wide = rows.Count(row => row.Length > 3), narrow = rows.Count(row => row.Length == 3);
        int unlabelled = rows.Count(row => row is ["" or "NA" or "NaN", _, _] or [_, "" or "NA" or "NaN", _]);
        return wide > rows.Count / 10 || 2 * narrow <= rows.Count || unlabelled > rows.Count / 50
            || header is ["", _, _]
                ? Layout.Table
            : rows.Count > 3 || rows.Any(row => row.Length > 1 && Cells.IsText(row[1])) ? Layout.Triples
            : DetectSmall(lines, header, rows, symmetric);
    }

    private static bool NamesValues(string heading) =>
        heading.ToLowerInvariant() is "value" or "rating" or "distance" or "score";

    /// <summary>Up to three rows of three cells could be either.</summary>
    private static Layout DetectSmall(LineReader lines, string[] header, List<string[]> rows, bool symmetric)
    {
        double At(int row, int cell) => Cells.ValueOf(rows[row].ElementAtOrDefault(cell) ?? "");
        bool HasIndices(int row) =>
            double.IsInteger(At(row, 1)) && At(row, 1) >= 0
                && (double.IsNaN(At(row, 0)) || double.IsInteger(At(row, 0)));
        if (header is [_, _, string last] && NamesValues(last))
        {
            return Layout.Triples;
        }

        if (!Enumerable.Range(0, rows.Count).All(HasIndices) || (symmetric && header.LastOrDefault() == rows[^1][0]))
        {
            return Layout.Table;
        }

        if (!symmetric)
        {
            throw lines.ErrorAt(0, $"so few rows of three cells could be triples or a table. Say which with --layout.");
        }

        bool isSymmetric = rows.Count == 3 && !Enumerable.Range(0, 9).Any(k => At(k / 3, k % 3) > At(k % 3, k / 3));
        if (rows.Count == 3)
        {
            string reading = isSymmetric ? "a table, being" : "triples, not being";
            lines.Warn($"these three rows are read as {reading} symmetric. --layout settles it.");
        }

        return isSymmetric ? Layout.Table : Layout.Triples;
    }
}
