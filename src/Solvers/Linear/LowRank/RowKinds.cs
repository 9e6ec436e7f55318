using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// How the low-rank method holds each row. A sphere, Σ a_i X_ii = b with terms of one sign, is kept exactly. A null
/// row, a'X a = 0 for a long a, gets a growing multiplier, since it has no finite one. The others are general.
/// </summary>
internal sealed class RowKinds
{
    private const int ShortestNullVector = 8;
    private readonly SparseData _data;

    public RowKinds(SparseData data, int[] rows)
    {
        _data = data;
        bool[] isTaken = new bool[data.Layout.Nodes];
        foreach (int row in rows)
        {
            (TryTakeSphere(row, isTaken) ? Spheres : IsNull(row) ? Nulls : General).Add(row);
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
        foreach (int row in Spheres)
        {
            hold &= _data.B[row] / _data.A.ValuesOf(row)[0] > 0;
        }

        foreach (int row in Nulls)
        {
            hold &= _data.B[row] == 0;
        }

        return hold;
    }

    /// <summary>
    /// A null row is its first column times its transpose, over the corner. This is that column's length.
    /// </summary>
    public int NullLength(int row) => (int)((Math.Sqrt((8.0 * _data.A.IndicesOf(row).Length) + 1) - 1) / 2);

    private bool TryTakeSphere(int row, bool[] isTaken)
    {
        ReadOnlySpan<int> places = _data.A.IndicesOf(row);
        for (int k = 0; k < places.Length; k++)
        {
            (int low, int high) = _data.Layout.NodesAt(places[k]);
            if (low != high || isTaken[low] || !(_data.B[row] / _data.A.ValuesOf(row)[k] > 0))
            {
                return false;
            }
        }

        bool isSphere = _data.SlackSign(row) * _data.B[row] >= 0;
        foreach (int place in places)
        {
            isTaken[_data.Layout.NodesAt(place).Low] = isSphere;
        }

        return isSphere;
    }

    [MethodImpl(Vectors.Hot)]
    private bool IsNull(int row)
    {
        ReadOnlySpan<int> places = _data.A.IndicesOf(row);
        Span<double> values = _data.A.ValuesOf(row);
        int length = NullLength(row);
        if (_data.B[row] != 0 || _data.SlackSign(row) != 0 || length < ShortestNullVector
            || length * (length + 1L) / 2 != places.Length)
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
