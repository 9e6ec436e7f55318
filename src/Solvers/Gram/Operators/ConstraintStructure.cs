namespace NativeSdp;

/// <summary>General sparse constraints.</summary>
internal sealed class ConstraintStructure : GramStructure
{
    private readonly PairPattern _pairs;
    private readonly SparseMatrix _rows;

    public ConstraintStructure(int order, IReadOnlyList<MatrixEntry[]> constraints)
        : base(order)
    {
        for (int k = 0; k < constraints.Count; k++)
        {
            CheckPlaces(constraints[k] ?? throw new ArgumentNullException($"constraints[{k}]"), $"constraints[{k}]");
        }

        _pairs = new(order, [.. constraints.SelectMany(entries => entries)], 0, out int[] placeOf);
        var rows = new SparseMatrixBuilder(constraints.Count, _pairs.Count, placeOf.Length);
        int position = 0;
        foreach (MatrixEntry[] entries in constraints)
        {
            foreach ((int row, int column, double value) in entries)
            {
                rows.Add(placeOf[position++], row == column ? value : 2 * value);
            }

            rows.EndRow();
        }

        _rows = rows.Build();
    }

    public override int Count => _rows.Rows;

    public override long OperatorBytes(int maxWidth, int threads) =>
        ComposedOperator.Bytes(Order, 2L * Count, maxWidth) + (2 * PairOperator.Bytes(_pairs));

    public override GramOperator NewOperator(bool balance, int maxWidth, Workers workers) =>
        new ConstraintOperator(_pairs, _rows, balance, maxWidth, workers);
}
