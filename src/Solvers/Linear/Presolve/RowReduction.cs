namespace NativeSdp;

/// <summary>
/// Finds the rows that say nothing new: empty ones, and equalities that are multiples of an earlier one. Whether their
/// right sides agree is asked at each solve.
/// </summary>
internal sealed class RowReduction
{
    private const int Empty = -1;
    private readonly SparseData _data;

    // Each dropped row, and the kept row of which it is a multiple.
    private readonly List<int> _dropped = [], _twins = [];

    public RowReduction(SparseData data)
    {
        _data = data;
        List<int> kept = new(data.A.Rows);
        Dictionary<int, int> firstWithHash = new(data.A.Rows);
        for (int row = 0; row < data.A.Rows; row++)
        {
            int twin = data.A.IndicesOf(row).IsEmpty ? Empty : row;
            if (twin == row && data.Relations[row] == Relation.Equal && Hash(row) is int hash
                && !firstWithHash.TryAdd(hash, row) && AreParallel(row, firstWithHash[hash]))
            {
                twin = firstWithHash[hash];
            }

            (twin == row ? kept : _dropped).Add(row);
            if (twin != row)
            {
                _twins.Add(twin);
            }
        }

        Kept = [.. kept];
    }

    public int[] Kept { get; }

    public int DroppedCount => _dropped.Count;

    /// <summary>
    /// Looks for a dropped row that contradicts the rest, and returns its certificate: at most two multipliers, with
    /// A'y = 0 and b'y = 1. A row that agrees to within the tolerance is left for the referee to judge.
    /// </summary>
    public (int Row, double Weight, int Twin, double TwinWeight)? FindContradiction(double tolerance)
    {
        double noise = _dropped.Count == 0 ? 0 : 1e-13 * Vectors.MaxMagnitude(_data.B);
        for (int k = 0; k < _dropped.Count; k++)
        {
            (int row, int twin) = (_dropped[k], _twins[k]);
            double ratio = twin == Empty ? 0 : Ratio(row, twin), implied = twin == Empty ? 0 : ratio * _data.B[twin];
            double miss = _data.B[row] - implied;
            if (_data.SlackSign(row) * miss <= 0
                && Math.Abs(miss) > noise + (Math.Max(1e-14, tolerance) * Math.Abs(implied)))
            {
                return (row, 1 / miss, twin == Empty ? row : twin, -ratio / miss);
            }
        }

        return null;
    }

    /// <summary>Moves the multipliers of the dropped rows to their twins, which keeps A'y.</summary>
    public void Fold(Span<double> y)
    {
        for (int k = 0; k < _dropped.Count; k++)
        {
            if (_twins[k] != Empty)
            {
                y[_twins[k]] += Ratio(_dropped[k], _twins[k]) * y[_dropped[k]];
            }
        }
    }

    private double Ratio(int row, int twin) => _data.A.ValuesOf(row)[0] / _data.A.ValuesOf(twin)[0];

    /// <summary>A pair that this misses by rounding stays in the problem, where the methods cope with it.</summary>
    private int Hash(int row)
    {
        ReadOnlySpan<int> places = _data.A.IndicesOf(row);
        Span<double> values = _data.A.ValuesOf(row);
        ulong hash = 0;
        for (int k = 0; k < places.Length; k++)
        {
            hash = (hash + (ulong)places[k]) * 0x9E3779B97F4A7C15;
            hash = (hash ^ (hash >> 32)) + BitConverter.SingleToUInt32Bits((float)(values[k] / values[0]));
        }

        return (int)((hash * 0x9E3779B97F4A7C15) >> 32);
    }

    private bool AreParallel(int row, int twin)
    {
        Span<double> values = _data.A.ValuesOf(row), others = _data.A.ValuesOf(twin);
        bool areParallel = _data.A.IndicesOf(row).SequenceEqual(_data.A.IndicesOf(twin));
        double ratio = Ratio(row, twin);
        for (int k = 0; areParallel && k < values.Length; k++)
        {
            areParallel = Math.Abs(values[k] - (ratio * others[k])) <= 1e-14 * Math.Abs(values[k]);
        }

        return areParallel;
    }
}
