namespace NativeSdp;

/// <summary>
/// A completed matrix: mean + row offset + column offset + U V'. The offsets are zero unless λ was chosen by
/// validation. Any number of threads may read a model while no solver writes it.
/// </summary>
public sealed class CompletionModel
{
    private IReadOnlyList<string>? _rowLabels, _columnLabels;

    /// <summary>The zero matrix, with room for a rank up to <paramref name="maxRank"/>.</summary>
    public CompletionModel(int rows, int columns, int maxRank)
    {
        Guard.Range(rows > 0, rows, nameof(rows), "positive");
        Guard.Range(columns > 0 && columns <= GramStructure.MaxOrder - rows, columns, nameof(columns),
            "positive, with at most 100,000,000 rows and columns together");
        (Rows, Columns, Factor) = (rows, columns, new(rows + columns, maxRank));
        (Offsets, Means) = (new double[rows + columns], new double[rows + columns]);
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The number of columns of U and V.</summary>
    public int Rank => Factor.Rank;

    /// <summary>The most that there is room for.</summary>
    public int MaxRank => Factor.MaxRank;

    /// <summary>The λ that it was fitted with; 0 for an exact fit.</summary>
    public double Lambda { get; internal set; }

    /// <summary>Names for the rows, which are saved with the model; null for none.</summary>
    public IReadOnlyList<string>? RowLabels { get => _rowLabels; set => _rowLabels = CheckLabels(value, Rows); }

    /// <summary>Names for the columns, likewise.</summary>
    public IReadOnlyList<string>? ColumnLabels
    {
        get => _columnLabels;
        set => _columnLabels = CheckLabels(value, Columns);
    }

    /// <summary>[V; U]. The arrays below have the columns first too.</summary>
    internal GramFactor Factor { get; }

    /// <summary>The mean is part of the columns' offsets.</summary>
    internal double[] Offsets { get; }

    /// <summary>The mean of the values given in each column and row; NaN where there are none.</summary>
    internal double[] Means { get; }

    internal double OverallMean { get; set; }

    /// <summary>
    /// A row's offset is its summed excess over its count plus this; infinite where there are no offsets.
    /// </summary>
    internal double OffsetShrinkage { get; set; } = double.PositiveInfinity;

    /// <summary>The range that predictions are kept in.</summary>
    internal (double Least, double Most) Range { get; set; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>
    /// A row of U. The columns of U and V are orthogonal, and each has the root of its singular value as its length.
    /// </summary>
    public ReadOnlySpan<double> RowFactor(int row) => Factor.Row(Columns + CheckIndex(row, Rows, nameof(row)));

    /// <summary>A row of V.</summary>
    public ReadOnlySpan<double> ColumnFactor(int column) => Factor.Row(CheckIndex(column, Columns, nameof(column)));

    /// <summary>
    /// Any entry. A row that had no data gets the mean of the column's values, and the other way round; if neither had
    /// any, the mean of all values.
    /// </summary>
    public double Predict(int row, int column) =>
        PredictKnown(CheckIndex(row, Rows, nameof(row)), CheckIndex(column, Columns, nameof(column)));

    /// <summary>
    /// Predicts all entries of a new row from some of them, without changing the model. The row gets the factor that
    /// the fit would give it if V stayed as it is. This allocates a matrix of the rank's order.
    /// </summary>
    /// <param name="columns">The distinct columns that are known.</param>
    /// <param name="values">The values there.</param>
    /// <param name="predictions">Takes a number for each column of the model.</param>
    public void FoldIn(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Span<double> predictions)
    {
        Guard.Length(values.Length, columns.Length, nameof(values));
        Guard.Length(predictions.Length, Columns, nameof(predictions));
        Guard.Finite(values, nameof(values));
        HashSet<int> seen = [];
        (double offset, double mean) = (0, 0);
        for (int k = 0; k < columns.Length; k++)
        {
            Guard.Range(seen.Add(CheckIndex(columns[k], Columns, nameof(columns))), columns[k], nameof(columns),
                "given once");
            offset += (values[k] - Offsets[columns[k]]) / (columns.Length + OffsetShrinkage);
            mean += values[k] / columns.Length;
        }

        double[] factor = FitRow(columns, values, offset);
        for (int column = 0; column < Columns; column++)
        {
            predictions[column] = Predict(factor, offset, columns.IsEmpty ? double.NaN : mean, column);
        }
    }

    /// <summary>-1 stands for a row or column that the model does not have.</summary>
    internal double PredictKnown(int row, int column) => row < 0
        ? Predict([], 0, double.NaN, column)
        : Predict(Factor.Row(Columns + row), Offsets[Columns + row], Means[Columns + row], column);

    private static int CheckIndex(int index, int count, string name)
    {
        Guard.Range((uint)index < (uint)count, index, name, "an index of the model, counted from 0");
        return index;
    }

    private static string[]? CheckLabels(IReadOnlyList<string>? labels, int count) =>
        labels is null ? null
        : labels.Count == count && labels.All(label => label is not null) ? [.. labels]
        : throw new ArgumentException(Guard.Text($"There must be {count} labels, and none may be null."),
            nameof(labels));

    private double Predict(ReadOnlySpan<double> factor, double offset, double rowMean, int column)
    {
        double columnMean = column < 0 ? double.NaN : Means[column];
        return double.IsNaN(rowMean) ? (double.IsNaN(columnMean) ? OverallMean : columnMean)
            : double.IsNaN(columnMean) ? rowMean
            : Math.Clamp(offset + Offsets[column] + Vectors.Dot(factor, Factor.Row(column)), Range.Least, Range.Most);
    }

    /// <summary>u = (Σ v v' + λI)^+ Σ x v over the known columns.</summary>
    private double[] FitRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double offset)
    {
        double[] factor = new double[Rank], pull = new double[Rank];
        var normal = new MatrixView(new double[Rank * Rank], Rank, Rank);
        for (int k = 0; k < columns.Length; k++)
        {
            ReadOnlySpan<double> known = Factor.Row(columns[k]);
            Vectors.AddScaled(values[k] - offset - Offsets[columns[k]], known, pull);
            for (int j = 0; j < Rank; j++)
            {
                Vectors.AddScaled(known[j], known, normal.Column(j));
            }
        }

        var eigen = new SymmetricEigen(Math.Max(Rank, 1));
        for (int j = Rank > 0 && eigen.TryDecompose(normal) ? Rank - 1 : -1;
            j >= 0 && eigen.Values[j] > 1e-13 * eigen.Values[^1]; j--)
        {
            Vectors.AddScaled(Vectors.Dot(eigen.Vectors.Column(j), pull) / (eigen.Values[j] + Lambda),
                eigen.Vectors.Column(j), factor);
        }

        return factor;
    }
}
