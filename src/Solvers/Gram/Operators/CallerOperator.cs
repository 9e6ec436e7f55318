namespace NativeSdp;

/// <summary>The caller's own operator.</summary>
internal sealed class CallerOperator : ComposedOperator
{
    private readonly IGramOperator _map;

    /// <summary>Tries the operator on random blocks, for its size and to see that its two methods agree.</summary>
    public CallerOperator(IGramOperator map, int order, int count, int maxWidth)
        : base(order, count, maxWidth)
    {
        _map = map;
        RowBlock left = NewBlock(), right = NewBlock(), product = NewBlock();
        AlignedArray measured = new(count);
        var random = new SeededRandom(1);
        random.FillGaussian(left.Span);
        random.FillGaussian(right.Span);
        Measure(left, right, measured);
        MultiplyAdjoint(measured, left, product);
        double direct = Vectors.Dot(measured, measured), byAdjoint = Vectors.Dot(product.Span, right.Span);
        if (!(Math.Abs(direct - byAdjoint) <= 1e-5 * Vectors.Norm(product.Span) * Vectors.Norm(right.Span)))
        {
            throw new ArgumentException(Guard.Text(
                $"ApplyAdjoint is not the adjoint of Apply: on random blocks, "
                + $"one inner product is {direct} by Apply and {byAdjoint} by ApplyAdjoint."));
        }

        Masses.Span.Fill(2 * direct / ((double)order * order * left.Width));
        SettleMasses();
    }

    public override void Measure(RowBlock left, RowBlock right, AlignedArray result)
    {
        result.Span.Clear();
        _map.Apply(left.Span, right.Span, left.Width, result);
    }

    public override double AdjointNormSquared(ReadOnlySpan<double> multipliers) => double.NaN;

    /// <summary>
    /// The power method on A A*. A matrix A*(y) is measured a few columns at a time, as the sum of (A*(y) E) E' over
    /// blocks E of the identity.
    /// </summary>
    public override double NormSquared()
    {
        RowBlock units = NewBlock(), columns = NewBlock();
        AlignedArray start = new(Count), part = new(Count);
        new SeededRandom(1).FillGaussian(start);
        double norm = PowerMethod.Norm(start, steps: 12, (vector, sum) =>
        {
            sum.Span.Clear();
            for (int first = 0; first < Order; first += units.Width)
            {
                units.Span.Clear();
                for (int j = 0; j < Math.Min(units.Width, Order - first); j++)
                {
                    units.Row(first + j)[j] = 1;
                }

                MultiplyAdjoint(vector, units, columns);
                Measure(columns, units, part);
                Vectors.AddScaled(1, part, sum);
            }
        });
        return norm > 0 ? norm : 1;
    }

    protected override void MultiplyAdjoint(AlignedArray multipliers, RowBlock block, RowBlock result)
    {
        result.Span.Clear();
        _map.ApplyAdjoint(multipliers, block.Span, block.Width, result.Span);
    }

    private RowBlock NewBlock() => new(new((long)Order * RowBlock.WidthFor(1)), Order, RowBlock.WidthFor(1));
}
