namespace NativeSdp;

/// <summary>
/// Real zeros of a polynomial force a kernel on all its Gram matrices. This guesses it, in fractions, from a numerical
/// Gram matrix of the highest rank.
/// </summary>
internal static class RationalKernels
{
    private static readonly int[] s_accuracies = [26, 20, 16, 13, 10, 7];

    /// <summary>Bases of the kernel's complement, the likeliest first.</summary>
    public static IEnumerable<Rational[][]> Complements(double[] gram, int order)
    {
        var eigen = new SymmetricEigen(order);
        if (!eigen.TryDecompose(new(gram, order, order)))
        {
            yield break;
        }

        double[] values = [.. eigen.Values.ToArray().Select(value => Math.Max(value / eigen.Values[^1], 1e-14))];
        foreach (int dimension in Enumerable.Range(1, order - 1)
            .Where(k => values[k - 1] < 1e-3 && values[k] > 10 * values[k - 1]).OrderBy(k => values[k - 1] / values[k])
            .Take(4))
        {
            double[][] kernel = [.. Enumerable.Range(0, dimension).Select(k => eigen.Vectors.Column(k).ToArray())];
            int[] pivots = Reduce(kernel);
            Rational[][]? last = null;
            foreach (int accuracy in s_accuracies)
            {
                Rational[][] complement = [.. Enumerable.Range(0, order).Except(pivots)
                    .Select(free => Round(kernel, pivots, free, accuracy))];

                // Any number is that close to a fraction with a denominator near the root of the accuracy.
                bool isSimple =
                    complement.All(vector => vector.All(entry => 2 * entry.Denominator.GetBitLength() <= accuracy));
                if (isSimple && last?.Zip(complement, (first, second) => first.SequenceEqual(second))
                    .All(same => same) != true)
                {
                    yield return last = complement;
                }
            }
        }
    }

    /// <summary>Gauss-Jordan elimination with complete pivoting. Returns each vector's pivot.</summary>
    private static int[] Reduce(double[][] vectors)
    {
        int[] pivots = new int[vectors.Length];
        for (int k = 0; k < vectors.Length; k++)
        {
            int largest = Enumerable.Range(k, vectors.Length - k).MaxBy(i => Vectors.MaxMagnitude(vectors[i]));
            (vectors[k], vectors[largest]) = (vectors[largest], vectors[k]);
            double[] vector = vectors[k];
            pivots[k] = Enumerable.Range(0, vector.Length).MaxBy(i => Math.Abs(vector[i]));
            Vectors.Scale(1 / vector[pivots[k]], vector);
            foreach (double[] other in vectors.Where(other => other != vector))
            {
                Vectors.AddScaled(-other[pivots[k]], vector, other);
            }
        }

        return pivots;
    }

    private static Rational[] Round(double[][] kernel, int[] pivots, int free, int accuracy)
    {
        var vector = new Rational[kernel[0].Length];
        vector[free] = 1;
        for (int k = 0; k < pivots.Length; k++)
        {
            vector[pivots[k]] = Rational.Of(-kernel[k][free]).Simplify(Rational.PowerOf(2, -accuracy));
        }

        return vector;
    }
}
