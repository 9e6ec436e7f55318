namespace NativeSdp;

/// <summary>The part of an operator that solvers share, and the rules for its right side.</summary>
internal abstract class GramStructure
{
    public const int MaxOrder = 100_000_000;

    protected GramStructure(int order)
    {
        CheckOrder(order);
        Order = order;
    }

    public int Order { get; }

    /// <summary>The number of constraints in this process.</summary>
    public abstract int Count { get; }

    /// <summary>The number in all processes.</summary>
    public virtual long TotalCount => Count;

    public virtual Shards Shards => Shards.Whole;

    /// <summary>Whether b is the square of the given values.</summary>
    public virtual bool AreDistances => false;

    /// <summary>
    /// Large problems get as many columns as they have constraints for each row, so memory follows the data.
    /// </summary>
    public int AffordableRank => (int)Math.Clamp(Math.Max(TotalCount, 4_000_000) / Order, 16, int.MaxValue);

    public static void CheckOrder(int order) =>
        Guard.Range(order is > 0 and <= MaxOrder, order, nameof(order), "from 1 to 100,000,000");

    public virtual void Check(ReadOnlySpan<double> values)
    {
        Guard.Length(values.Length, Count, nameof(values));
        Guard.Finite(values, nameof(values));
    }

    /// <summary>Checks the caller's values, and only then writes them in the order of the constraints.</summary>
    public virtual void Arrange(ReadOnlySpan<double> values, Span<double> arranged)
    {
        Check(values);
        values.CopyTo(arranged);
    }

    public abstract long OperatorBytes(int maxWidth, int threads);

    /// <summary>With <paramref name="balance"/>, constraints of unequal size are scaled to one norm.</summary>
    public abstract GramOperator NewOperator(bool balance, int maxWidth, Workers workers);

    protected void CheckPlaces(ReadOnlySpan<MatrixEntry> entries, string name, int split = 0) =>
        CheckPlaces(Order - split, split > 0 ? split : Order, entries, name);

    [System.Runtime.CompilerServices.MethodImpl(Vectors.Hot)]
    public static void CheckPlaces(int rows, int columns, ReadOnlySpan<MatrixEntry> entries, string name)
    {
        for (int k = 0; k < entries.Length; k++)
        {
            (int row, int column, double value) = entries[k];
            if ((uint)row >= rows || (uint)column >= columns || !double.IsFinite(value))
            {
                throw new ArgumentException(Guard.Text(
                    $"{name}[{k}] is {value} at ({row}, {column}), and must be finite, within {rows} x {columns} counted from 0."));
            }
        }
    }
}

/// <summary>Coefficient matching.</summary>
internal sealed class CoefficientStructure(EntryClasses classes) : GramStructure(classes.Order)
{
    public override int Count => classes.Count;

    public override long OperatorBytes(int maxWidth, int threads) =>
        CoefficientOperator.Bytes(classes, maxWidth, threads);

    public override GramOperator NewOperator(bool balance, int maxWidth, Workers workers) =>
        new CoefficientOperator(classes, balance, maxWidth, workers);
}

/// <summary>The caller's own operator.</summary>
internal sealed class CallerStructure(IGramOperator map) : GramStructure(map.Order)
{
    public override int Count { get; } = map.Count;

    public override long OperatorBytes(int maxWidth, int threads) =>
        ComposedOperator.Bytes(Order, Count, 4L * maxWidth);

    public override GramOperator NewOperator(bool balance, int maxWidth, Workers workers) =>
        new CallerOperator(map, Order, Count, maxWidth);
}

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
