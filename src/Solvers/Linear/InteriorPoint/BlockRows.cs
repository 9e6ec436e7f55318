using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The constraints' parts in one matrix block, and their Schur complement ⟨A_j, X A_i S^-1⟩. With A_i = Σ u v', the
/// product X A_i S^-1 is Σ (X u)(S^-1 v)'. It is formed only where the later, sparser constraints read it, for a batch
/// of constraints at once, one in each lane of a vector. A constraint of high rank goes through BLAS instead.
/// </summary>
internal sealed class BlockRows
{
    /// <summary>The terms that one pass over the places takes.</summary>
    public const int Chunk = 4;

    private readonly int _order;

    // The constraints by falling number of entries, and their entries one after another, halved on the diagonal.
    private readonly int[] _rows, _starts, _placeOf;
    private readonly double[] _values;

    // How many of the places are read by the constraints from each one on.
    private readonly int[] _placesNeeded;

    // The vectors u and v of all terms in turn, and each constraint's first term.
    private readonly SparseMatrix _terms;
    private readonly int[] _termStarts;

    // For each place, the batch's products there, made symmetric.
    private readonly double[] _sampled;

    public BlockRows(int offset, int order, SparseMatrix columns, int[] counts)
    {
        _order = order;
        (_rows, _starts) = SortRows(columns, offset, order * (order + 1) / 2, counts);
        MatrixEntry[] entries = Collect(columns, offset, counts);
        (_termStarts, _placesNeeded) = (new int[_rows.Length + 1], new int[_rows.Length]);
        (_placeOf, _values) = (new int[entries.Length], new double[entries.Length]);
        var terms = new OuterProducts(order);
        for (int k = 0; k < _rows.Length; k++)
        {
            terms.Add(entries.AsSpan(_starts[k].._starts[k + 1]));
            (_termStarts[k + 1], counts[_rows[k]]) = (terms.Count, 0);
        }

        (_terms, Places) = (terms.Build(), NumberPlaces(entries));
        _sampled = new double[(long)Places.Length * Lanes];
    }

    /// <summary>The constraints in a batch.</summary>
    public static int Lanes => 2 * Vector<double>.Count;

    /// <summary>The places in the lower triangle that any constraint reads.</summary>
    public (int Row, int Column)[] Places { get; }

    public void AddSchur(MatrixView x, MatrixView inverse, MatrixScratch scratch, MatrixView schur)
    {
        for (int first = 0; first < _rows.Length; first += Lanes)
        {
            (int count, int places, int mostTerms) = (Math.Min(Lanes, _rows.Length - first), _placesNeeded[first], 0);
            _sampled.AsSpan(0, places * Lanes).Clear();
            for (int lane = 0; lane < count; lane++)
            {
                if (IsHeavy(first + lane))
                {
                    SampleWhole(first + lane, x, inverse, scratch, places);
                }
                else
                {
                    mostTerms = Math.Max(mostTerms, TermsOf(first + lane));
                }
            }

            for (int done = 0; done < mostTerms; done += Chunk)
            {
                int terms = Math.Min(Chunk, mostTerms - done);
                Span<double> batch = scratch.Batch[..(2 * terms * Lanes * _order)];
                batch.Clear();
                for (int k = first; k < first + count; k++)
                {
                    // Each node has its entry of X u and of S^-1 v, for each term and lane.
                    for (int side = 0; side < 2 * Math.Min(terms, IsHeavy(k) ? 0 : TermsOf(k) - done); side++)
                    {
                        Span<double> column = Combine(
                            side % 2 == 0 ? x : inverse, (2 * (_termStarts[k] + done)) + side, scratch.First[.._order]);
                        Spread(column, batch[((side * Lanes) + k - first)..], 2 * terms * Lanes);
                    }
                }

                SampleTerms(Vectors.Wide(batch), terms, places);
            }

            AddSums(first, count, schur);
        }
    }

    /// <summary>Leaves in the counts, which come as zeros, the position of each row's first entry.</summary>
    private static (int[] Rows, int[] Starts) SortRows(SparseMatrix columns, int offset, int places, int[] counts)
    {
        List<int> found = [];
        foreach (int row in columns.IndicesOf(offset..(offset + places)))
        {
            if (counts[row]++ == 0)
            {
                found.Add(row);
            }
        }

        (int[] rows, int[] starts) = ([.. found], new int[found.Count + 1]);
        Array.Sort(rows, (a, b) => counts[a] != counts[b] ? counts[b] - counts[a] : a - b);
        for (int k = 0; k < rows.Length; k++)
        {
            (starts[k + 1], counts[rows[k]]) = (starts[k] + counts[rows[k]], starts[k]);
        }

        return (rows, starts);
    }

    [MethodImpl(Vectors.Hot)]
    private static void Spread(ReadOnlySpan<double> column, Span<double> target, int stride)
    {
        for (int i = 0; i < column.Length; i++)
        {
            target[i * stride] = column[i];
        }
    }

    private MatrixEntry[] Collect(SparseMatrix columns, int offset, int[] next)
    {
        var entries = new MatrixEntry[_starts[^1]];
        for (int j = 0, place = offset; j < _order; j++)
        {
            for (int i = j; i < _order; i++, place++)
            {
                ReadOnlySpan<int> rows = columns.IndicesOf(place);
                for (int k = 0; k < rows.Length; k++)
                {
                    entries[next[rows[k]]++] = new(i, j, columns.ValuesOf(place)[k] / PackedTriangle.Weight(i, j));
                }
            }
        }

        return entries;
    }

    /// <summary>From the last constraint back, so that each batch needs only the first places.</summary>
    private (int, int)[] NumberPlaces(MatrixEntry[] entries)
    {
        List<(int, int)> places = [];
        int[] numbers = new int[_order * (_order + 1) / 2];
        for (int k = _rows.Length - 1; k >= 0; k--)
        {
            for (int e = _starts[k]; e < _starts[k + 1]; e++)
            {
                (int i, int j, double value) = entries[e];
                ref int number = ref numbers[PackedTriangle.Place(_order, i, j)];
                if (number == 0)
                {
                    places.Add((i, j));
                    number = places.Count;
                }

                (_placeOf[e], _values[e]) = (number - 1, i == j ? value / 2 : value);
            }

            _placesNeeded[k] = places.Count;
        }

        return [.. places];
    }

    private int TermsOf(int k) => _termStarts[k + 1] - _termStarts[k];

    private bool IsHeavy(int k) => TermsOf(k) > 3 * Chunk && 12L * _placesNeeded[k] > (long)_order * _order;

    private Span<double> Combine(MatrixView matrix, int vector, Span<double> result)
    {
        ReadOnlySpan<int> indices = _terms.IndicesOf(vector);
        ReadOnlySpan<double> values = _terms.ValuesOf(vector);
        Vectors.Scale(values[0], matrix.Column(indices[0]), result);
        for (int e = 1; e < indices.Length; e++)
        {
            Vectors.AddScaled(values[e], matrix.Column(indices[e]), result);
        }

        return result;
    }

    private void SampleWhole(int k, MatrixView x, MatrixView inverse, MatrixScratch scratch, int places)
    {
        MatrixView left = scratch.First.AsMatrix(_order, TermsOf(k));
        MatrixView right = scratch.Second.AsMatrix(_order, TermsOf(k));
        for (int t = 0; t < left.Columns; t++)
        {
            Combine(x, 2 * (_termStarts[k] + t), left.Column(t));
            Combine(inverse, (2 * (_termStarts[k] + t)) + 1, right.Column(t));
        }

        MatrixView product = scratch.Third.AsMatrix(_order, _order);
        Blas.Multiply(left, right, product, transposeB: true);
        for (int place = 0; place < places; place++)
        {
            (int i, int j) = Places[place];
            _sampled[(place * Lanes) + (k % Lanes)] = product[i, j] + product[j, i];
        }
    }

    [MethodImpl(Vectors.Hot)]
    private void SampleTerms(ReadOnlySpan<Vector<double>> batch, int terms, int count)
    {
        Span<Vector<double>> sampled = Vectors.Wide(_sampled.AsSpan());
        ReadOnlySpan<(int Row, int Column)> places = Places.AsSpan(0, count);
        for (int place = 0, length = 4 * terms; place < places.Length; place++)
        {
            ReadOnlySpan<Vector<double>> a = batch.Slice(places[place].Row * length, length),
                b = batch.Slice(places[place].Column * length, length);
            Vector<double> low = sampled[2 * place], high = sampled[(2 * place) + 1];
            for (int t = 0; t < a.Length - 3; t += 4)
            {
                low += Vectors.MultiplyAdd(a[t], b[t + 2], b[t] * a[t + 2]);
                high += Vectors.MultiplyAdd(a[t + 1], b[t + 3], b[t + 1] * a[t + 3]);
            }

            (sampled[2 * place], sampled[(2 * place) + 1]) = (low, high);
        }
    }

    [MethodImpl(Vectors.Hot)]
    private unsafe void AddSums(int first, int count, MatrixView schur)
    {
        (int[] rows, int[] starts, int width) = (_rows, _starts, Vector<double>.Count);
        double* sums = stackalloc double[Lanes];
        fixed (double* sampled = _sampled, values = _values, matrix = schur.Data)
        fixed (int* placeOf = _placeOf)
        {
            for (int k = first, e = starts[first]; k < rows.Length; k++)
            {
                // Two entries at a time, so that the additions do not wait for each other.
                Vector<double> low = default, high = default, nextLow = default, nextHigh = default;
                int end = starts[k + 1];
                for (; e + 1 < end; e += 2)
                {
                    double* one = sampled + ((nint)placeOf[e] * Lanes),
                        other = sampled + ((nint)placeOf[e + 1] * Lanes);
                    low = Vectors.MultiplyAdd(new(values[e]), Vector.Load(one), low);
                    high = Vectors.MultiplyAdd(new(values[e]), Vector.Load(one + width), high);
                    nextLow = Vectors.MultiplyAdd(new(values[e + 1]), Vector.Load(other), nextLow);
                    nextHigh = Vectors.MultiplyAdd(new(values[e + 1]), Vector.Load(other + width), nextHigh);
                }

                for (; e < end; e++)
                {
                    double* one = sampled + ((nint)placeOf[e] * Lanes);
                    low = Vectors.MultiplyAdd(new(values[e]), Vector.Load(one), low);
                    high = Vectors.MultiplyAdd(new(values[e]), Vector.Load(one + width), high);
                }

                (low + nextLow).Store(sums);
                (high + nextHigh).Store(sums + width);
                for (int lane = 0, row = rows[k], lanes = Math.Min(count, k - first + 1); lane < lanes; lane++)
                {
                    int own = rows[first + lane];
                    matrix[row > own ? row + ((nint)own * schur.Stride) : own + ((nint)row * schur.Stride)] +=
                        sums[lane];
                }
            }
        }
    }
}
