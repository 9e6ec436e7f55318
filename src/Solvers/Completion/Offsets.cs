namespace NativeSdp;

/// <summary>A mean, and an offset for each column and each row, fitted to entries.</summary>
internal sealed class Offsets
{
    // The columns come first, and hold the mean.
    private readonly double[] _offsets;
    private readonly int _columns;
    private readonly double _rowShrinkage;

    /// <summary>Ridge regression by alternating sweeps, with each side's weight estimated from the data.</summary>
    public Offsets(int rows, int columns, MatrixEntry[] entries, Shards shards)
    {
        (_offsets, _columns) = (new double[columns + rows], columns);
        double[] sums = new double[_offsets.Length], counts = new double[_offsets.Length];
        double total = shards.Sum(entries.Length), mean = shards.Sum(entries.Sum(entry => entry.Value / total));
        for (int sweep = 0; sweep < 12; sweep++)
        {
            (bool fitsRows, double squares) = (sweep % 2 == 1, 0);
            Array.Clear(sums);
            Array.Clear(counts);
            foreach ((int row, int column, double value) in entries)
            {
                (int own, int other) = fitsRows ? (columns + row, column) : (column, columns + row);
                double excess = value - mean - _offsets[other];
                (sums[own], counts[own], squares) = (sums[own] + excess, counts[own] + 1, squares + (excess * excess));
            }

            shards.Sum(sums);
            shards.Sum(counts);
            _rowShrinkage = Shrinkage(sums, counts, shards.Sum(squares), total);
            for (int index = fitsRows ? columns : 0; index < (fitsRows ? _offsets.Length : columns); index++)
            {
                _offsets[index] = sums[index] / (counts[index] + _rowShrinkage);
            }
        }

        for (int column = 0; column < columns; column++)
        {
            _offsets[column] += mean;
        }
    }

    /// <summary>Leaves the model with no offsets, and with the means of the values, which follow the pattern.</summary>
    public static void Clear(CompletionModel model, PairPattern? pairs, ReadOnlySpan<double> values)
    {
        Array.Clear(model.Offsets);
        Array.Clear(model.Means);
        (model.OverallMean, model.OffsetShrinkage) = (0, double.PositiveInfinity);
        model.Range = (double.NegativeInfinity, double.PositiveInfinity);
        if (pairs is null)
        {
            return;
        }

        for (int row = model.Columns, k = 0; row < pairs.Order; row++)
        {
            foreach (int column in pairs.Lower.IndicesOf(row))
            {
                model.Means[row] += values[k];
                model.Means[column] += values[k++];
            }

            model.OverallMean += model.Means[row] / Math.Max(pairs.TotalCount, 1);
        }

        model.OverallMean = pairs.Shards.Sum(model.OverallMean);
        pairs.Shards.Sum(model.Means);
        for (int index = 0; index < pairs.Order; index++)
        {
            model.Means[index] /= pairs.Degree(index);
        }
    }

    public MatrixEntry[] SubtractFrom(MatrixEntry[] entries) =>
        Array.ConvertAll(entries,
            entry => entry with { Value = entry.Value - _offsets[entry.Column] - _offsets[_columns + entry.Row] });

    /// <summary>
    /// Turns a model of the entries less their offsets into one of the entries, which follow the pattern.
    /// </summary>
    public void AddTo(CompletionModel model, PairPattern pairs, MatrixEntry[] entries)
    {
        double[] values = GramProblem.ValuesOf(entries);
        Clear(model, pairs, values);
        _offsets.CopyTo(model.Offsets, 0);
        model.OffsetShrinkage = _rowShrinkage;

        // Values that pile up at their ends, as ratings do, come from a bounded scale.
        double least = -pairs.Shards.Max(-values.DefaultIfEmpty(double.PositiveInfinity).Min());
        double most = pairs.Shards.Max(values.DefaultIfEmpty(double.NegativeInfinity).Max());
        double edge = 0.02 * (most - least), enough = Math.Max(5, 0.005 * pairs.TotalCount);
        bool PileUp(Func<double, bool> isAtEnd) => pairs.Shards.Sum(values.Count(isAtEnd)) >= enough;
        model.Range = (PileUp(value => value <= least + edge) ? least : double.NegativeInfinity,
            PileUp(value => value >= most - edge) ? most : double.PositiveInfinity);
    }

    /// <summary>The variance within the groups over that between them, by the analysis of variance.</summary>
    private static double Shrinkage(double[] sums, double[] counts, double squares, double total)
    {
        (double between, int groups) = (0, 0);
        for (int index = 0; index < sums.Length; index++)
        {
            (between, groups) = counts[index] > 0 ? (between + (sums[index] * sums[index] / counts[index]), groups + 1)
                : (between, groups);
        }

        double within = Math.Max(0, squares - between) / (total - groups),
            spread = (between - (groups * within)) / total;
        return spread > 0 ? Math.Max(within / spread, 1e-9) : double.PositiveInfinity;
    }
}
