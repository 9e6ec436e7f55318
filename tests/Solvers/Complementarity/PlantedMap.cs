namespace NativeSdp.Tests;

/// <summary>
/// F(X) = scale (W ∘ X + K X - X K + cubic X ∘ X ∘ X + Q), for positive weights W and a skew K. It is monotone but has
/// no symmetric derivative, and Q makes a known X its one solution.
/// </summary>
internal sealed class PlantedMap : IComplementarityMap
{
    private readonly double[] _weights, _skew, _constant, _work;
    private readonly int _order;
    private readonly double _cubic, _scale = 1;

    public PlantedMap(Random random, int order, double cubic, double scale = 1)
    {
        double[,] basis = random.Orthogonal(order), skew = random.Matrix(order, order),
            weights = random.Symmetric(order);
        double[] spectrum =
            [.. Enumerable.Range(0, order).Select(k => (k < order / 3 ? 1 : -1) * (0.2 + (4 * random.NextDouble())))];
        Solution = Dense.Compose(basis, [.. spectrum.Select(value => Math.Max(value, 0))]);
        (_order, _cubic, _constant, _work) = (order, cubic, new double[order * order], new double[order * order]);
        _weights = [.. weights.Flat().Select(value => 0.2 + Math.Abs(value))];
        _skew = [.. skew.Plus(-1, skew.Transpose()).Flat().Select(value => 0.2 * value / Math.Sqrt(order))];
        double[] value = new double[order * order];
        Evaluate(Solution.Flat(), value);
        Vectors.Combine(1, Dense.Compose(basis, [.. spectrum.Select(value => Math.Max(-value, 0))]).Flat(), -1, value,
            _constant);
        _scale = scale;
    }

    public double[,] Solution { get; }

    public void Evaluate(ReadOnlySpan<double> x, Span<double> value)
    {
        AddLinearPart(x, value);
        for (int k = 0; k < x.Length; k++)
        {
            value[k] += _scale * ((_cubic * x[k] * x[k] * x[k]) + _constant[k]);
        }
    }

    public void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product)
    {
        AddLinearPart(direction, product);
        for (int k = 0; k < x.Length; k++)
        {
            product[k] += _scale * 3 * _cubic * x[k] * x[k] * direction[k];
        }
    }

    private void AddLinearPart(ReadOnlySpan<double> x, Span<double> sum)
    {
        x.CopyTo(_work);
        var result = new MatrixView(sum, _order, _order);
        Blas.Multiply(new MatrixView(_skew, _order, _order), new MatrixView(_work, _order, _order), result,
            alpha: _scale);
        result.AddUpperToLower();
        result.MirrorLower();
        Vectors.Multiply(_weights, x, _work);
        Vectors.AddScaled(_scale, _work, sum);
    }
}
