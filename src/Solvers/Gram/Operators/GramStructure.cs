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
        Guard.Places(Order - split, split > 0 ? split : Order, entries, name);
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
