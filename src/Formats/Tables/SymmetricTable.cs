namespace NativeSdp.Formats;

/// <summary>Makes one triangle of a table whose rows and columns are the same things.</summary>
internal static class SymmetricTable
{
    // Two copies of an entry may differ by the rounding of the program that computed them.
    private const double Rounding = 1e-8;

    public static MatrixData Of(MatrixData table, LineReader lines)
    {
        (Labels labels, int[] rowPlaces, int[] columnPlaces) = Match(table, lines);
        int order = labels.Count;
        double[] diagonal = new double[order];
        (int[] rowAt, int[] columnAt) = (Invert(rowPlaces, order), Invert(columnPlaces, order));
        int[] kept = new int[table.Entries.Length];
        foreach ((int row, int column, double value) in table.Entries)
        {
            diagonal[rowPlaces[row]] = rowPlaces[row] == columnPlaces[column]
                ? Math.Sqrt(Math.Abs(value))
                : diagonal[rowPlaces[row]];
        }

        var data = new MatrixData
        {
            Rows = labels,
            Columns = labels,
            Corner = table.Corner,
            HasRowLabels = table.Rows.AreGiven
        };
        for (int k = 0; k < table.Entries.Length; k++)
        {
            (int row, int column, double value) =
                (rowPlaces[table.Entries[k].Row], columnPlaces[table.Entries[k].Column], table.Entries[k].Value);
            int earlier = table.Entries[..k].BinarySearch(new Position(rowAt[column], columnAt[row]));
            if (earlier < 0)
            {
                kept[k] = data.Entries.Length;
                data.Add(row, column, value, table.LineOf(k));
                continue;
            }

            ref MatrixEntry mirror = ref data.Entries[kept[earlier]];
            if (Math.Abs(value - mirror.Value) > Rounding * Math.Max(Math.Abs(value), diagonal[row] * diagonal[column]))
            {
                throw lines.ErrorAt(
                    table.LineOf(k),
                    $"the table is not symmetric: {table.PlaceOf(k)} is {value}, "
                    + $"and {table.PlaceOf(earlier)} on line {table.LineOf(earlier)} is {mirror.Value}.");
            }

            mirror = mirror with { Value = mirror.Value + ((value - mirror.Value) / 2) };
        }

        return data;
    }

    private static int[] Invert(int[] places, int order)
    {
        int[] indices = [.. Enumerable.Repeat(-1, order)];
        for (int index = 0; index < places.Length; index++)
        {
            indices[places[index]] = index;
        }

        return indices;
    }

    /// <summary>
    /// By name where rows and columns have the same names in another order, or are a strict triangle that lacks one of
    /// each; otherwise by position.
    /// </summary>
    private static (Labels Labels, int[] RowPlaces, int[] ColumnPlaces) Match(MatrixData table, LineReader lines)
    {
        static string[] Names(Labels labels) => [.. Enumerable.Range(0, labels.Count).Select(index => labels[index])];
        (string[] rows, string[] columns) = (Names(table.Rows), Names(table.Columns));
        bool isStrictLower = rows.Length > 1 && rows.SkipLast(1).SequenceEqual(columns.Skip(1));
        bool isStrictUpper = rows.Length > 1 && rows.Skip(1).SequenceEqual(columns.SkipLast(1));
        bool lacksLastColumn = rows.SkipLast(1).SequenceEqual(columns)
            && table.Entries.ToArray().All(entry => entry.Column < entry.Row);
        string[] all = isStrictLower ? [.. columns.Union(rows)] : [.. rows.Union(columns)];
        bool areNames = table.Rows.AreGiven && table.Columns.AreGiven
            && rows.Distinct().Count() == rows.Length && columns.Distinct().Count() == columns.Length;
        bool areSameSet = all.Length == rows.Length && all.Length == columns.Length;
        if (areNames && (areSameSet || isStrictLower || isStrictUpper || lacksLastColumn))
        {
            var places = all.Index().ToDictionary(label => label.Item, label => label.Index);
            return (new(all.Length, all), Array.ConvertAll(rows, row => places[row]),
                Array.ConvertAll(columns, column => places[column]));
        }

        int[] same = [.. Enumerable.Range(0, rows.Length)];
        string guess = rows.Length < columns.Length ? "It may be cut off" : "A row of totals or units must go";
        return rows.Length == columns.Length
            ? (table.Rows.AreGiven ? table.Rows : table.Columns, same, same)
            : throw lines.ErrorAt(
                0, $"the table has {rows.Length} rows and {columns.Length} columns, and must be square. {guess}.");
    }

    /// <summary>A table's entries come row after row, so a search finds one with no index of all places.</summary>
    private readonly record struct Position(int Row, int Column) : IComparable<MatrixEntry>
    {
        public int CompareTo(MatrixEntry other) => Row != other.Row ? Row - other.Row : Column - other.Column;
    }
}
