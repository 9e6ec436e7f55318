namespace NativeSdp;

/// <summary>General sparse constraints: the entries that they touch, and a sparse matrix times those.</summary>
internal sealed class ConstraintOperator : ComposedOperator
{
    private readonly EntryOperator _entries;
    private readonly SparseMatrix _rows;
    private readonly AlignedArray _sampled, _scaled;

    /// <summary>The matrix has a row for each constraint and a column for each pair.</summary>
    public ConstraintOperator(PairPattern pairs, SparseMatrix rows, bool balance, int maxWidth, Workers workers)
        : base(pairs.Order, rows.Rows, maxWidth)
    {
        (_entries, _rows, _sampled, _scaled) = (new(pairs, workers), rows, new(pairs.Count), new(rows.Rows));
        Scales = new double[Count];
        for (int row = 0; row < Count; row++)
        {
            double norm = Vectors.Norm(rows.ValuesOf(row));
            Scales[row] = balance && norm > 0 ? 1 / norm : 1;
            for (int k = 0; k < rows.IndicesOf(row).Length; k++)
            {
                _sampled[rows.IndicesOf(row)[k]] += Math.Pow(Scales[row] * rows.ValuesOf(row)[k], 2) / (2 * Order);
            }
        }

        for (int row = 0, k = 0; row < Order; row++)
        {
            foreach (int other in pairs.Lower.IndicesOf(row))
            {
                Masses[row] += _sampled[k];
                Masses[other] += _sampled[k++];
            }
        }

        SettleMasses();
    }

    public override void Measure(RowBlock left, RowBlock right, AlignedArray result)
    {
        _entries.Measure(left, right, _sampled);
        _rows.Multiply(_sampled, result);
        Vectors.Multiply(result, Scales, result);
    }

    public override double AdjointNormSquared(ReadOnlySpan<double> multipliers)
    {
        Spread(multipliers);
        return _entries.AdjointNormSquared(_sampled);
    }

    protected override void MultiplyAdjoint(AlignedArray multipliers, RowBlock block, RowBlock result)
    {
        Spread(multipliers);
        _entries.LoadAdjoint(_sampled);
        _entries.MultiplyAdjoint(block, result);
    }

    /// <summary>
    /// By the power method, with each pair weighed as if on the diagonal, which can only overstate it.
    /// </summary>
    public override double NormSquared()
    {
        double[] vector = new double[Count];
        new SeededRandom(1).FillGaussian(vector);
        double norm = Vectors.Norm(vector);
        for (int step = 0; step < 30 && norm > 0; step++)
        {
            Vectors.Scale(1 / norm, vector);
            Spread(vector);
            _rows.Multiply(_sampled, vector);
            Vectors.Multiply(vector, Scales, vector);
            norm = Vectors.Norm(vector);
        }

        return norm > 0 ? norm : 1;
    }

    private void Spread(ReadOnlySpan<double> multipliers)
    {
        Vectors.Multiply(multipliers, Scales, _scaled);
        _sampled.Span.Clear();
        _rows.AddTransposed(1, _scaled, _sampled);
    }
}
