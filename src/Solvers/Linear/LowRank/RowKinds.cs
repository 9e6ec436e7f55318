using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// How the low-rank method holds each row. A sphere, Σ a_i X_ii = b with terms of one sign, is kept exactly. A null
/// row, a'X a = 0 for a long a, gets a growing multiplier, since it has no finite one. The others are general.
/// </summary>
internal sealed class RowKinds
{
    // A null vector is stored in full, which pays for a few long ones.
    private const int ShortestNullVector = 8, MostNulls = 8;
    private readonly SparseData _data;

    // The rows whose kind hangs on the sign of their right side, and those signs.
    private readonly List<int> _candidates = [], _signs = [];

    public RowKinds(SparseData data, int[] rows)
    {
        _data = data;
        bool[] isTaken = new bool[data.Layout.Nodes];
        foreach (int row in rows)
        {
            bool isDiagonal = IsDiagonal(row), isRankOne = !isDiagonal && Nulls.Count < MostNulls && IsRankOne(row);
            (isDiagonal && TryTakeSphere(row, isTaken) ? Spheres : isRankOne && data.B[row] == 0 ? Nulls : General)
                .Add(row);
            if (isDiagonal || isRankOne)
            {
                _candidates.Add(row);
                _signs.Add(Math.Sign(data.B[row]));
            }
        }

        LooseNodes = isTaken.AsSpan().Count(false);
    }

    public List<int> Spheres { get; } = [];

    public List<int> Nulls { get; } = [];

    public List<int> General { get; } = [];

    /// <summary>The nodes in no sphere.</summary>
    public int LooseNodes { get; }

    /// <summary>Whether the kinds hold for the data's present right sides.</summary>
    public bool StillHold()
    {
        bool hold = true;
        for (int k = 0; k < _candidates.Count; k++)
        {
            hold &= Math.Sign(_data.B[_candidates[k]]) == _signs[k];
        }

        return hold;
    }

    /// <summary>
    /// A null row is its first column times its transpose, over the corner. This is that column's length.
    /// </summary>
    public int NullLength(int row) => (int)((Math.Sqrt((8.0 * _data.A.IndicesOf(row).Length) + 1) - 1) / 2);

    /// <summary>With terms of one sign.</summary>
    private bool IsDiagonal(int row)
    {
        ReadOnlySpan<int> places = _data.A.IndicesOf(row);
        Span<double> values = _data.A.ValuesOf(row);
        bool isDiagonal = true;
        for (int k = 0; isDiagonal && k < places.Length; k++)
        {
            (int low, int high) = _data.Layout.NodesAt(places[k]);
            isDiagonal = low == high && values[k] > 0 == values[0] > 0;
        }

        return isDiagonal;
    }

    private bool TryTakeSphere(int row, bool[] isTaken)
    {
        bool isSphere = _data.B[row] / _data.A.ValuesOf(row)[0] > 0 && _data.SlackSign(row) * _data.B[row] >= 0;
        foreach (int place in _data.A.IndicesOf(row))
        {
            isSphere &= !isTaken[_data.Layout.NodesAt(place).Low];
        }

        foreach (int place in isSphere ? _data.A.IndicesOf(row) : [])
        {
            isTaken[_data.Layout.NodesAt(place).Low] = true;
        }

        return isSphere;
    }

    [MethodImpl(Vectors.Hot)]
    private bool IsRankOne(int row)
    {
        ReadOnlySpan<int> places = _data.A.IndicesOf(row);
        Span<double> values = _data.A.ValuesOf(row);
        int length = NullLength(row);
        if (_data.SlackSign(row) != 0 || length < ShortestNullVector || length * (length + 1L) / 2 != places.Length)
        {
            return false;
        }

        (int block, int corner, _, _) = _data.Layout.EntryAt(places[0], 0);
        if (_data.Layout.Blocks[block].Kind != ConeKind.Psd || places[0] != _data.Layout.Place(block, corner, corner)
            || places[length - 1] - places[0] >= _data.Layout.Blocks[block].Size - corner)
        {
            return false;
        }

        for (int j = 1, k = length; j < length; j++)
        {
            int node = corner + places[j] - places[0], diagonal = _data.Layout.Place(block, node, node);
            for (int i = j; i < length; i++, k++)
            {
                double product = values[i] * values[j] / (2 * values[0]) * PackedTriangle.Weight(i, j);
                if (places[k] - diagonal != places[i] - places[j]
                    || Math.Abs(product - values[k]) > 1e-14 * Math.Abs(product))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
