using System.Runtime.InteropServices;

namespace NativeSdp;

/// <summary>
/// Writes sparse symmetric matrices as few terms u v': one if the rank is 1, two for each row of a small set that holds
/// all entries, or else one for each column in use.
/// </summary>
internal sealed class OuterProducts(int order)
{
    private readonly List<int> _starts = [0], _indices = [], _used = [];
    private readonly List<double> _values = [];
    private readonly int[] _degrees = new int[order];

    // The vectors being gathered for each index, which keep their own indices in Row.
    private readonly List<MatrixEntry>?[] _gathered = new List<MatrixEntry>[order];

    public int Count => _starts.Count / 2;

    /// <summary>Takes the entries of the lower triangle, column by column.</summary>
    public void Add(ReadOnlySpan<MatrixEntry> entries)
    {
        foreach ((int row, int column, _) in entries)
        {
            Touch(column);
            if (row != column)
            {
                Touch(row);
            }
        }

        if (!TryRankOne(entries))
        {
            bool byCover = 2 * Gather(entries, byCover: true) < _used.Count;
            _ = byCover ? 0 : Gather(entries, byCover: false);
            foreach (int index in _used)
            {
                AddTerms(index, byCover);
            }
        }

        foreach (int index in _used)
        {
            _degrees[index] = 0;
        }

        _used.Clear();
    }

    /// <summary>A row for each vector.</summary>
    public SparseMatrix Build() => new(order, [.. _starts], [.. _indices], [.. _values]);

    private void Touch(int index)
    {
        if (_degrees[index]++ == 0)
        {
            _used.Add(index);
        }
    }

    /// <summary>Gives each entry to its busier index, or to both. Returns how many indices got any.</summary>
    private int Gather(ReadOnlySpan<MatrixEntry> entries, bool byCover)
    {
        foreach (int index in _used)
        {
            (_gathered[index] ??= []).Clear();
        }

        int count = 0;
        foreach ((int row, int column, double value) in entries)
        {
            (int hub, int other) = _degrees[row] > _degrees[column] ? (row, column) : (column, row);
            count += _gathered[hub]!.Count == 0 ? 1 : 0;
            _gathered[hub]!.Add(new(other, 0, byCover && row == column ? value / 2 : value));
            if (!byCover && row != column)
            {
                _gathered[other]!.Add(new(hub, 0, value));
            }
        }

        return count;
    }

    private void AddTerms(int index, bool byCover)
    {
        ReadOnlySpan<MatrixEntry> vector = CollectionsMarshal.AsSpan(_gathered[index]), unit = [new(index, 0, 1)];
        for (int term = 0; !vector.IsEmpty && term < (byCover ? 2 : 1); term++)
        {
            AddVector(term == 0 ? vector : unit, 1);
            AddVector(term == 0 ? unit : vector, 1);
        }
    }

    private void AddVector(ReadOnlySpan<MatrixEntry> vector, double divisor)
    {
        foreach (MatrixEntry entry in vector)
        {
            _indices.Add(entry.Row);
            _values.Add(entry.Value / divisor);
        }

        _starts.Add(_indices.Count);
    }

    private bool TryRankOne(ReadOnlySpan<MatrixEntry> entries)
    {
        if (entries.Length != (long)_used.Count * (_used.Count + 1) / 2)
        {
            return false;
        }

        ReadOnlySpan<MatrixEntry> first = entries[.._used.Count];
        double corner = entries[0].Value;
        for (int j = 0, e = 0; j < first.Length; j++)
        {
            for (int i = j; i < first.Length; i++, e++)
            {
                double product = first[i].Value * first[j].Value / corner;
                if (Math.Abs(product - entries[e].Value) > 4e-15 * Math.Abs(entries[e].Value))
                {
                    return false;
                }
            }
        }

        AddVector(first, 1);
        AddVector(first, corner);
        return true;
    }
}
