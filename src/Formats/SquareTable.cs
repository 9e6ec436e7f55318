namespace NativeSdp.Formats;

/// <summary>A whole symmetric matrix from a file, row after row, with NaN where it is blank.</summary>
internal sealed record SquareTable(double[] Values, Labels Labels, string Corner, bool HasRowLabels)
{
    public int Order => Labels.Count;

    public static SquareTable Read(LineReader lines)
    {
        // A few bytes can claim any order. Past this one, the values have to bear it out.
        const int MostOnTrust = 1000;
        MatrixData data = MatrixReader.Read(lines, Layout.Table, symmetric: true);
        return data.Rows.Count > Math.Max(MostOnTrust, 2L * data.Entries.Length)
            ? throw lines.ErrorAt(
                0, $"most of the {data.Rows.Count:N0} rows have no value: there are {data.Entries.Length:N0} in all.")
            : Of(data, lines);
    }

    /// <summary>
    /// A table that goes with this one, put in its order where both have names; or, where allowed, a number for each
    /// row.
    /// </summary>
    public double[] ReadCompanion(LineReader lines, bool allowsVector = false)
    {
        if (allowsVector && Order > 1 && TryReadVector(lines) is { } vector)
        {
            return vector;
        }

        MatrixData data = MatrixReader.Read(lines, Layout.Table, symmetric: true);
        int[] places = PlacesIn(data.Rows, lines);
        SquareTable other = Of(data, lines);
        return [.. places.SelectMany(row => places.Select(column => other.Values[(row * Order) + column]))];
    }

    public void Write(TextOutput output, double[] values) => TableWriter.Write(
        output, HasRowLabels ? Labels : new(Order), Labels, Corner, (row, cells) =>
            values.AsSpan(row * Order, Order).CopyTo(cells));

    private static SquareTable Of(MatrixData data, LineReader lines)
    {
        int order = data.Rows.Count;
        if (order > BlockLayout.MaxOrder)
        {
            throw lines.ErrorAt(0, $"the matrix has order {order:N0}, and the limit is {BlockLayout.MaxOrder:N0}.");
        }

        MemoryBudget.Require(8L * sizeof(double) * order * order, "This matrix");
        double[] values = new double[order * order];
        Array.Fill(values, double.NaN);
        foreach ((int k, (int row, int column, double value)) in data.Entries.ToArray().Index())
        {
            double earlier = values[(row * order) + column];
            values[(row * order) + column] = values[(column * order) + row] = double.IsNaN(earlier)
                || Guard.Agree(earlier, value)
                ? value
                : throw lines.ErrorAt(
                    data.LineOf(k), $"the values conflict: {data.PlaceOf(k)} is {value} here, and {earlier} earlier.");
        }

        return new(values, data.Rows, data.Corner, data.HasRowLabels);
    }

    /// <summary>A vector has one number on each line, or a single line of them. A table has more.</summary>
    private double[]? TryReadVector(LineReader lines)
    {
        using var start = new LineReader(new MemoryStream(lines.Preview.ToArray()), lines.Name);
        var preview = new RowReader(start);
        (int numbered, int most) = (0, 0);
        while (numbered < 3 && (numbered < 2 || most < 2) && preview.MoveNext())
        {
            int numbers = preview.Texts().Count(Cells.IsNumber);
            (numbered, most) = (numbered + Math.Min(numbers, 1), Math.Max(most, numbers));
        }

        if (numbered > 1 && most > 1)
        {
            return null;
        }

        MatrixData data = MatrixReader.Read(lines, Layout.Table, symmetric: false);
        Labels labels = data.Rows.Count == 1 ? data.Columns : data.Rows;
        return data.Entries.Length == labels.Count && Math.Min(data.Rows.Count, data.Columns.Count) == 1
            ? Array.ConvertAll(PlacesIn(labels, lines), place => data.Entries[place].Value)
            : throw lines.ErrorAt(0, $"this must be a number for each of the {Order} rows, or a table of that order.");
    }

    private int[] PlacesIn(Labels other, LineReader lines)
    {
        if (other.Count != Order)
        {
            throw lines.ErrorAt(0, $"this is for {other.Count} rows, and the matrix has {Order}.");
        }

        Func<string, int> find = other.Finder();
        int[] places = [.. Enumerable.Range(0, Order)
            .Select(row => Labels.AreGiven && other.AreGiven && other[row] != Labels[row] ? find(Labels[row]) : row)];
        return Array.IndexOf(places, -1) is >= 0 and int missing
            ? throw lines.ErrorAt(0, $"there is no row {Labels.Quote(missing)}, which the matrix has.")
            : places;
    }
}
