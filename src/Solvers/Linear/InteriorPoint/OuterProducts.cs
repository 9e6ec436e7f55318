namespace NativeSdp;

/// <summary>
/// Writes sparse symmetric matrices as few terms u v': one if the rank is 1, two for each row of a small set that holds
/// all entries, or else one for each column in use.
/// </summary>
internal sealed class OuterProducts(int order)
{
    private readonly List<List<MatrixEntry>> _vectors = [];
    private readonly int[] _degrees = new int[order];

    public int Count => _vectors.Count / 2;

    /// <summary>Takes the entries of the lower triangle, column by column.</summary>
    public void Add(List<MatrixEntry> entries)
    {
        foreach ((int row, int column, _) in entries)
        {
            _degrees[row]++;
            _degrees[column] += row == column ? 0 : 1;
        }

        // The vectors keep their indices in Row.
        Dictionary<int, List<MatrixEntry>> columns = [], cover = [];
        foreach ((int row, int column, double value) in entries)
        {
            (int hub, int other) = _degrees[row] > _degrees[column] ? (row, column) : (column, row);
            Append(cover, hub, other, row == column ? value / 2 : value);
            Append(columns, column, row, value);
            if (row != column)
            {
                Append(columns, row, column, value);
            }
        }

        bool byCover = 2 * cover.Count < columns.Count, isDone = TryRankOne(entries, columns);
        foreach ((int index, List<MatrixEntry> vector) in isDone ? [] : byCover ? cover : columns)
        {
            List<MatrixEntry> unit = [new(index, 0, 1)];
            _vectors.AddRange(byCover ? [vector, unit, unit, vector] : [vector, unit]);
        }

        foreach (int index in columns.Keys)
        {
            _degrees[index] = 0;
        }
    }

    /// <summary>A row for each vector.</summary>
    public SparseMatrix Build()
    {
        var rows = new SparseMatrixBuilder(_vectors.Count, order, _vectors.Count);
        foreach (List<MatrixEntry> vector in _vectors)
        {
            foreach (MatrixEntry entry in vector)
            {
                rows.Add(entry.Row, entry.Value);
            }

            rows.EndRow();
        }

        return rows.Build();
    }

    private static void Append(Dictionary<int, List<MatrixEntry>> vectors, int key, int index, double value) =>
        (vectors.TryGetValue(key, out List<MatrixEntry>? vector) ? vector : vectors[key] = [])
            .Add(new(index, 0, value));

    private bool TryRankOne(List<MatrixEntry> entries, Dictionary<int, List<MatrixEntry>> columns)
    {
        if (columns.Count == 1 || entries.Count != (long)columns.Count * (columns.Count + 1) / 2)
        {
            return false;
        }

        List<MatrixEntry> first = columns[entries[0].Column];
        double corner = entries[0].Value;
        for (int j = 0, e = 0; j < first.Count; j++)
        {
            for (int i = j; i < first.Count; i++, e++)
            {
                if (Math.Abs((first[i].Value * first[j].Value / corner) - entries[e].Value) > 4e-15 * Math.Abs(
                    entries[e].Value))
                {
                    return false;
                }
            }
        }

        _vectors.AddRange([first, first.ConvertAll(entry => entry with { Value = entry.Value / corner })]);
        return true;
    }
}
