using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The constraints' parts in one matrix block, and their Schur complement ⟨A_j, X A_i S^-1⟩. With A_i = Σ u v', the
/// product X A_i S^-1 is Σ (X u)(S^-1 v)'. It is formed whole, or only where the later, sparser constraints read it,
/// whichever costs less.
/// </summary>
internal sealed class BlockRows
{
    private readonly int _order;

    // The constraints by falling number of entries, and their entries one after another, halved on the diagonal.
    private readonly int[] _rows, _starts, _firsts, _seconds;
    private readonly double[] _values, _sampled;

    // The vectors u and v of all terms in turn, and each constraint's first term.
    private readonly SparseMatrix _terms;
    private readonly int[] _termStarts;

    public BlockRows(int offset, int order, SparseMatrix columns)
    {
        _order = order;
        Dictionary<int, List<MatrixEntry>> parts = [];
        List<(int, int)> places = [];
        for (int j = 0, place = offset; j < order; j++)
        {
            for (int i = j; i < order; i++, place++)
            {
                ReadOnlySpan<int> rows = columns.IndicesOf(place);
                for (int k = 0; k < rows.Length; k++)
                {
                    List<MatrixEntry> part = parts.TryGetValue(rows[k], out List<MatrixEntry>? known)
                        ? known
                        : parts[rows[k]] = [];
                    part.Add(new(i, j, columns.ValuesOf(place)[k] / PackedTriangle.Weight(i, j)));
                }

                if (!rows.IsEmpty)
                {
                    places.Add((i, j));
                }
            }
        }

        (Places, _rows) = ([.. places], [.. parts.Keys]);
        Array.Sort(_rows, (a, b) => parts[a].Count != parts[b].Count ? parts[b].Count - parts[a].Count : a - b);
        int count = parts.Values.Sum(part => part.Count), entry = 0;
        (_starts, _termStarts) = (new int[_rows.Length + 1], new int[_rows.Length + 1]);
        (_firsts, _seconds, _values, _sampled) = (new int[count], new int[count], new double[count], new double[count]);
        var terms = new OuterProducts(order);
        for (int k = 0; k < _rows.Length; k++)
        {
            foreach ((int i, int j, double value) in parts[_rows[k]])
            {
                (_firsts[entry], _seconds[entry], _values[entry]) = (i, j, i == j ? value / 2 : value);
                entry++;
            }

            terms.Add(parts[_rows[k]]);
            (_starts[k + 1], _termStarts[k + 1]) = (entry, terms.Count);
        }

        _terms = terms.Build();
    }

    /// <summary>The places in the lower triangle that any constraint reads.</summary>
    public (int Row, int Column)[] Places { get; }

    [MethodImpl(Vectors.Hot)]
    public void AddSchur(MatrixView x, MatrixView inverse, MatrixScratch scratch, MatrixView schur)
    {
        for (int k = 0; k < _rows.Length; k++)
        {
            int terms = _termStarts[k + 1] - _termStarts[k], first = _starts[k];
            MatrixView left = scratch.First.AsMatrix(_order, terms), right = scratch.Second.AsMatrix(_order, terms);
            for (int t = 0; t < terms; t++)
            {
                Combine(x, 2 * (_termStarts[k] + t), left.Column(t));
                Combine(inverse, (2 * (_termStarts[k] + t)) + 1, right.Column(t));
            }

            // In the time of one sampled term, BLAS does about twenty entries of one.
            long entries = _values.Length - first, square = (long)_order * _order;
            if (entries * (terms - 1) > 300 + (square * (terms + 8) / 20))
            {
                MatrixView product = scratch.Third.AsMatrix(_order, _order);
                Blas.Multiply(left, right, product, transposeB: true);
                SampleWhole(product.Data, first);
            }
            else
            {
                _sampled.AsSpan(first).Clear();
                for (int t = 0; t < terms; t++)
                {
                    SampleTerm(left.Column(t), right.Column(t), first);
                }
            }

            AddSums(k, schur);
        }
    }

    [MethodImpl(Vectors.Hot)]
    private void Combine(MatrixView matrix, int vector, Span<double> result)
    {
        ReadOnlySpan<int> indices = _terms.IndicesOf(vector);
        ReadOnlySpan<double> values = _terms.ValuesOf(vector);
        result.Clear();
        for (int e = 0; e < indices.Length; e++)
        {
            Vectors.AddScaled(values[e], matrix.Column(indices[e]), result);
        }
    }

    [MethodImpl(Vectors.Hot)]
    private void SampleWhole(ReadOnlySpan<double> product, int first)
    {
        (int[] firsts, int[] seconds, double[] sampled, int order) = (_firsts, _seconds, _sampled, _order);
        for (int e = first; e < sampled.Length; e++)
        {
            sampled[e] = product[(firsts[e] * order) + seconds[e]] + product[(seconds[e] * order) + firsts[e]];
        }
    }

    [MethodImpl(Vectors.Hot)]
    private void SampleTerm(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int first)
    {
        (int[] firsts, int[] seconds, double[] sampled) = (_firsts, _seconds, _sampled);
        for (int e = first; e < sampled.Length; e++)
        {
            sampled[e] += (left[firsts[e]] * right[seconds[e]]) + (left[seconds[e]] * right[firsts[e]]);
        }
    }

    [MethodImpl(Vectors.Hot)]
    private void AddSums(int own, MatrixView schur)
    {
        (int[] rows, int[] starts, double[] values, double[] sampled) = (_rows, _starts, _values, _sampled);
        for (int k = own, e = starts[own]; k < rows.Length; k++)
        {
            double sum = 0;
            for (int end = starts[k + 1]; e < end; e++)
            {
                sum += values[e] * sampled[e];
            }

            schur[Math.Max(rows[k], rows[own]), Math.Min(rows[k], rows[own])] += sum;
        }
    }
}
