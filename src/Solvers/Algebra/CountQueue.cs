namespace NativeSdp;

/// <summary>Items with counts that only go up, taken highest count first, in constant time.</summary>
internal sealed class CountQueue(int size)
{
    // The items sorted by count, and for each count the position at which the higher ones begin.
    private readonly int[] _items = [.. Enumerable.Range(0, size)], _positions = [.. Enumerable.Range(0, size)];
    private readonly int[] _counts = new int[size], _ends = [.. Enumerable.Repeat(size, size + 1)];
    private int _left = size;

    public int Take() => _items[--_left];

    /// <summary>Adds 1 to an item's count, unless it has been taken. A count stays within the size.</summary>
    public void Increment(int item)
    {
        if (_positions[item] < _left)
        {
            int count = _counts[item]++, last = Math.Min(_ends[count], _left) - 1, other = _items[last];
            (_items[_positions[item]], _items[last]) = (other, item);
            (_positions[other], _positions[item]) = (_positions[item], last);
            _ends[count] = last;
        }
    }
}
