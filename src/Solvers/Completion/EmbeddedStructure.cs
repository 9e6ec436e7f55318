namespace NativeSdp;

/// <summary>The caller's operator on X = U V', as one on the Gram matrix of [V; U].</summary>
internal sealed class EmbeddedStructure(IMatrixOperator map) : GramStructure(map.Rows + map.Columns)
{
    public override int Count { get; } = map.Count;

    public override long OperatorBytes(int maxWidth, int threads) =>
        ComposedOperator.Bytes(Order, 3L * Count, 4L * maxWidth);

    public override GramOperator NewOperator(bool balance, int maxWidth, Workers workers) =>
        new CallerOperator(new Embedding(map), Order, Count, maxWidth) { Split = map.Columns };

    private sealed class Embedding(IMatrixOperator map) : IGramOperator
    {
        private readonly double[] _mirrored = new double[map.Count];

        public int Order => map.Rows + map.Columns;

        public int Count => map.Count;

        public void Apply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int width, Span<double> result)
        {
            int split = map.Columns * width;
            map.Apply(left[split..], right[..split], width, result);
            if (left != right)
            {
                Array.Clear(_mirrored);
                map.Apply(right[split..], left[..split], width, _mirrored);
                Vectors.Combine(0.5, result, 0.5, _mirrored, result);
            }
        }

        public void ApplyAdjoint(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> block, int width,
            Span<double> result)
        {
            int split = map.Columns * width;
            map.ApplyAdjoint(multipliers, transposed: false, block[..split], width, result[split..]);
            map.ApplyAdjoint(multipliers, transposed: true, block[split..], width, result[..split]);
            Vectors.Scale(0.5, result);
        }
    }
}
