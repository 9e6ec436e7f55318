namespace NativeSdp;

/// <summary>An entry of g that is constant, or is multiplied by one variable or by two.</summary>
/// <param name="Entry">The place, which includes its mirror image, and the coefficient.</param>
/// <param name="First">The index of a variable that multiplies it.</param>
/// <param name="Second">The index of another, or of the same.</param>
public readonly record struct BilinearTerm(Entry Entry, int? First = null, int? Second = null);

/// <summary>A linear f, and a g of degree two.</summary>
internal sealed class BilinearFunctions : ISecondOrderFunctions
{
    private const int None = -1;
    private readonly double[] _objective;
    private readonly List<(int Place, int First, int Second, double Value)> _terms = [];

    public BilinearFunctions(ReadOnlySpan<double> objective, BlockLayout layout, ReadOnlySpan<BilinearTerm> terms)
    {
        Guard.Finite(objective, nameof(objective));
        _objective = objective.ToArray();
        layout.Check(Array.ConvertAll(terms.ToArray(), term => term.Entry), nameof(terms));
        int[] starts = new int[layout.Blocks.Length + 1];
        for (int block = 0; block < layout.Blocks.Length; block++)
        {
            starts[block + 1] = starts[block] + (int)SquareBlocks.Length([layout.Blocks[block]]);
        }

        foreach (((int block, int row, int column, double value), int? first, int? second) in terms)
        {
            int stride = layout.Blocks[block].Kind == ConeKind.Psd ? layout.Blocks[block].Size : 0;
            _terms.Add((starts[block] + (row * stride) + column, Variable(first), Variable(second), value));
            if (row != column)
            {
                _terms.Add(_terms[^1] with { Place = starts[block] + (column * stride) + row });
            }
        }
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> h, Span<double> g)
    {
        foreach ((int place, int first, int second, double value) in _terms)
        {
            g[place] += value * At(x, first, 1) * At(x, second, 1);
        }

        return Vectors.Dot(_objective, x);
    }

    public void Gradient(ReadOnlySpan<double> x, double fWeight, ReadOnlySpan<double> hWeights,
        ReadOnlySpan<double> gWeights, Span<double> gradient)
    {
        Vectors.Scale(fWeight, _objective, gradient);
        AddPartials(x, 1, gWeights, gradient);
    }

    public void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> h, Span<double> g)
    {
        foreach ((int place, int first, int second, double value) in _terms)
        {
            g[place] += value * ((At(direction, first, 0) * At(x, second, 1))
                + (At(x, first, 1) * At(direction, second, 0)));
        }
    }

    public void HessianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> hWeights, ReadOnlySpan<double> gWeights,
        ReadOnlySpan<double> direction, Span<double> product) =>
        AddPartials(direction, 0, gWeights, product);

    private static double At(ReadOnlySpan<double> x, int index, double absent) => index == None ? absent : x[index];

    private void AddPartials(ReadOnlySpan<double> x, double absent, ReadOnlySpan<double> weights, Span<double> sum)
    {
        foreach ((int place, int first, int second, double value) in _terms)
        {
            if (first != None)
            {
                sum[first] += weights[place] * value * At(x, second, absent);
            }

            if (second != None)
            {
                sum[second] += weights[place] * value * At(x, first, absent);
            }
        }
    }

    private int Variable(int? index)
    {
        Guard.Range(index is null || (uint)index < (uint)_objective.Length, index, "A term's variable",
            "an index into the objective");
        return index ?? None;
    }
}
