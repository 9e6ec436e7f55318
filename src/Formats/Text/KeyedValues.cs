namespace NativeSdp.Formats;

/// <summary>
/// Values read for places, in any order. A place given again counts once, and only with the same value.
/// </summary>
internal sealed class KeyedValues
{
    private long[] _keys = new long[64];
    private double[] _values = new double[64];
    private int[] _lines = new int[64];
    private bool _ascending = true;

    public int Count { get; private set; }

    public ReadOnlySpan<long> Keys => _keys.AsSpan(0, Count);

    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    public void Add(long key, double value, long line)
    {
        if (Count == _keys.Length)
        {
            int larger = (int)Math.Min(Array.MaxLength, 2L * Count);
            Interop.LargeArrays.Grow(ref _keys, larger);
            Interop.LargeArrays.Grow(ref _values, larger);
            Interop.LargeArrays.Grow(ref _lines, larger);
        }

        _ascending &= Count == 0 || key > _keys[Count - 1];
        (_keys[Count], _values[Count], _lines[Count]) = (key, value, (int)Math.Min(line, int.MaxValue));
        Count++;
    }

    /// <summary>Sorts by key and drops the repeats, whose number it returns.</summary>
    /// <param name="lines">The input, for the error.</param>
    /// <param name="describe">Names a place in the file's own terms.</param>
    public int Merge(LineReader lines, Func<long, string> describe)
    {
        if (_ascending)
        {
            return 0;
        }

        int[] order = [.. Enumerable.Range(0, Count)];
        Array.Sort(_keys, order, 0, Count);
        double[] sorted = new double[Count];
        int kept = 0;
        for (int k = 0; k < Count; k++)
        {
            if (kept == 0 || _keys[k] != _keys[kept - 1])
            {
                (_keys[kept], sorted[kept], order[kept]) = (_keys[k], _values[order[k]], order[k]);
                kept++;
            }
            else if (!Guard.Agree(sorted[kept - 1], _values[order[k]]))
            {
                (int first, int second) = (Math.Min(order[kept - 1], order[k]), Math.Max(order[kept - 1], order[k]));
                throw lines.ErrorAt(
                    _lines[second],
                    $"{describe(_keys[k])} is {_values[second]} here and {_values[first]} on line {_lines[first]}.");
            }
        }

        int repeats = Count - kept;
        (_values, Count, _ascending) = (sorted, kept, true);
        return repeats;
    }
}
