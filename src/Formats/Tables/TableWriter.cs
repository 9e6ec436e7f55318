namespace NativeSdp.Formats;

/// <summary>A table as CSV, with a header and row labels where it has them.</summary>
internal static class TableWriter
{
    /// <summary>The function fills in one row after another.</summary>
    public static void Write(TextOutput output, Labels rows, Labels columns, string corner, Action<int, double[]> fill)
    {
        if (columns.AreGiven)
        {
            IEnumerable<string> names = Enumerable.Range(0, columns.Count).Select(column => columns[column]);
            output.Write(string.Join(',', (rows.AreGiven ? names.Prepend(corner) : names).Select(Cells.Escape)))
                .Write("\n");
        }

        double[] values = new double[columns.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            fill(row, values);
            output.Write(rows.AreGiven ? Cells.Escape(rows[row]) + "," : "").WriteLine(values, ',');
        }
    }
}
