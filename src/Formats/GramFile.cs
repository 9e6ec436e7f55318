namespace NativeSdp.Formats;

/// <summary>The output of Gram completion.</summary>
internal static class GramFile
{
    /// <summary>A header, then a label and a row a line. Columns past the factor's rank are zero.</summary>
    public static void Write(TextOutput output, Labels labels, GramFactor factor, int columns) => TableWriter.Write(
        output, new(labels.Count, [.. Enumerable.Range(0, labels.Count).Select(row => labels[row])]),
        new(columns, [.. Enumerable.Range(1, columns).Select(column => Guard.Text($"x{column}"))]), "label",
        (row, values) => factor.Row(row).CopyTo(values));
}
