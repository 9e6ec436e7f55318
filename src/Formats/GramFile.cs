namespace NativeSdp.Formats;

/// <summary>The input and output of Gram completion, with errors in the file's own lines and labels.</summary>
internal static class GramFile
{
    public static GramProblem ToProblem(MatrixData data, bool areDistances, LineReader lines)
    {
        for (int k = 0; k < data.Entries.Length; k++)
        {
            (int row, int column, double value) = data.Entries[k];
            if ((value < 0 && (areDistances || row == column)) || (value > 0 && areDistances && row == column))
            {
                throw lines.ErrorAt(
                    data.LineOf(k),
                    $"the {(areDistances ? "distance" : "diagonal entry")} {data.PlaceOf(k)} is {value}, and must {(value < 0 ? "not be negative" : "be 0")}.");
            }
        }

        try
        {
            return areDistances ? GramProblem.FromDistances(data.Rows.Count, data.Entries)
                : GramProblem.FromEntries(data.Rows.Count, data.Entries);
        }
        catch (ConflictException conflict)
        {
            throw data.Describe(conflict, lines);
        }
        catch (DisconnectedException split)
        {
            throw lines.ErrorAt(
                0, $"the distance graph is disconnected: it has {split.Parts} parts, and no chain of distances joins {data.Rows.Quote(0)} to {data.Rows.Quote(split.Stranger)}.");
        }
    }

    /// <summary>A header, then a label and a row a line. Columns past the factor's rank are zero.</summary>
    public static void Write(TextOutput output, Labels labels, GramFactor factor, int columns) => TableWriter.Write(
        output, new(labels.Count, [.. Enumerable.Range(0, labels.Count).Select(row => labels[row])]),
        new(columns, [.. Enumerable.Range(1, columns).Select(column => Guard.Text($"x{column}"))]), "label",
        (row, values) => factor.Row(row).CopyTo(values));
}
