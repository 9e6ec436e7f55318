namespace NativeSdp;

/// <summary>An operator whose curvature is put together from a measurement and products with the adjoint.</summary>
internal abstract class ComposedOperator(int order, int count, int maxWidth) : GramOperator(order, count)
{
    private readonly AlignedArray _changes = new(count), _product = new((long)order * maxWidth);

    public static long Bytes(long order, long count, long maxWidth) =>
        sizeof(double) * ((2 * count) + (order * (maxWidth + 2)));

    public sealed override void MultiplyAdjoint(RowBlock block, RowBlock result) =>
        MultiplyAdjoint(Multipliers, block, result);

    public sealed override void Curvature(RowBlock factor, RowBlock direction, bool newton, RowBlock result)
    {
        Measure(factor, direction, _changes);
        Vectors.Scale(2, _changes);
        MultiplyAdjoint(_changes, factor, result);
        if (newton)
        {
            MultiplyAdjoint(Multipliers, direction, result.In(_product));
            Vectors.AddScaled(1, result.In(_product).Span, result.Span);
        }
    }

    /// <summary>result = A*(multipliers) block.</summary>
    protected abstract void MultiplyAdjoint(AlignedArray multipliers, RowBlock block, RowBlock result);
}
