namespace NativeSdp;

/// <summary>
/// A short basis of the lattice that some vectors generate, from their whole-number Gram matrix: the L² algorithm of
/// Nguyen and Stehlé, which keeps the Gram matrix exact and the orthogonalisation in doubles.
/// </summary>
internal sealed class LatticeReduction
{
    private const double Lovasz = 0.99, LargestEntry = 1e18;
    private readonly long[][] _gram, _products;
    private readonly double[][] _mu;
    private readonly double[] _squares, _projected, _overlaps;

    // The vectors in their present order, by their slots in the arrays above.
    private readonly List<int> _order;

    public LatticeReduction(long[][] gram)
    {
        int count = gram.Length;
        (_gram, _products) = (gram, Array.ConvertAll(gram, row => row.ToArray()));
        (_mu, _order) = (Array.ConvertAll(gram, _ => new double[count]), [.. Enumerable.Range(0, count)]);
        (_squares, _projected, _overlaps) = (new double[count], new double[count + 1], new double[count]);
    }

    public int Count => _order.Count;

    /// <summary>The inner product of two vectors of the reduced basis.</summary>
    public long Gram(int first, int second) => _gram[_order[first]][_order[second]];

    /// <summary>The inner product of a vector of the reduced basis with one of the generators.</summary>
    public long Product(int vector, int generator) => _products[_order[vector]][generator];

    /// <summary>False if the numbers grow too large, or the work too long.</summary>
    public bool TryReduce(SharedLimits limits)
    {
        for (int k = 0, rounds = 0; k < Count; rounds++)
        {
            if (!TryShorten(k) || rounds > 2_000_000 || (rounds % 1024 == 0 && limits.Interruption is not null))
            {
                return false;
            }

            int slot = _order[k];
            _order.RemoveAt(k);
            if (_gram[slot][slot] != 0)
            {
                while (k > 0 && Lovasz * _squares[k - 1] > _projected[k - 1])
                {
                    k--;
                }

                _order.Insert(k, slot);
                _squares[k] = _projected[k++];
            }
        }

        return true;
    }

    /// <summary>
    /// Subtracts earlier vectors until the rest is short along each, and leaves its projected lengths.
    /// </summary>
    private bool TryShorten(int k)
    {
        int slot = _order[k];
        double[] mu = _mu[slot];
        for (int pass = 0; pass < 50 && _gram[slot][slot] >= 0; pass++)
        {
            bool isShort = true;
            _projected[0] = _gram[slot][slot];
            for (int j = 0; j < k; j++)
            {
                _overlaps[j] = Gram(k, j) - Vectors.Dot(_mu[_order[j]].AsSpan(0, j), _overlaps.AsSpan(0, j));
                mu[j] = _overlaps[j] / _squares[j];
                _projected[j + 1] = _projected[j] - (mu[j] * _overlaps[j]);
                isShort &= Math.Abs(mu[j]) <= 0.51;
            }

            if (isShort)
            {
                return true;
            }

            for (int j = k - 1; j >= 0; j--)
            {
                double times = Math.Round(mu[j]);
                if (!(times * times * Gram(j, j) < LargestEntry))
                {
                    return false;
                }

                if (times != 0)
                {
                    Vectors.AddScaled(-times, _mu[_order[j]].AsSpan(0, j), mu.AsSpan(0, j));
                    Subtract(slot, (long)times, _order[j]);
                }
            }
        }

        return false;
    }

    private void Subtract(int slot, long times, int other)
    {
        (long[] row, long[] otherRow, long[] products, long[] otherProducts) =
            (_gram[slot], _gram[other], _products[slot], _products[other]);
        long square = row[slot] - (2 * times * row[other]) + (times * times * otherRow[other]);
        for (int i = 0; i < row.Length; i++)
        {
            _gram[i][slot] = row[i] -= times * otherRow[i];
            products[i] -= times * otherProducts[i];
        }

        row[slot] = square;
    }
}
