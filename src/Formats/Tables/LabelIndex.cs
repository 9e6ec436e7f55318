namespace NativeSdp.Formats;

/// <summary>
/// Numbers the labels of a file as they appear. A whole number is one label, whether written 7 or 7.0.
/// </summary>
/// <param name="lines">The input, if the line of each label's first appearance is wanted.</param>
internal sealed class LabelIndex(LineReader? lines = null)
{
    private const int MostDirect = 1 << 24;
    private readonly List<string> _names = [];
    private readonly Dictionary<string, int> _numbers = [];
    private readonly List<long> _firstLines = [];

    // One more than the number of each small whole label, which saves hashing most labels of large files.
    private int[] _direct = new int[1024];

    /// <summary>By the labels' numbers.</summary>
    public ReadOnlySpan<long> FirstLines => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_firstLines);

    public static string Canonical(ReadOnlySpan<byte> label) =>
        label.ContainsAny(".,"u8) && Numbers.TryParse(label, out double value, decimalComma: true)
            && double.IsInteger(value) && Math.Abs(value) < 1e15
            ? Guard.Text($"{(long)value}")
            : LineReader.Decode(label);

    public int NumberOf(ReadOnlySpan<byte> label)
    {
        int whole = label.Length > 8 || label is [(byte)'0', _, ..] ? -1 : 0;
        for (int k = 0; k < label.Length && whole >= 0; k++)
        {
            whole = (uint)(label[k] - '0') <= 9 ? (10 * whole) + (label[k] - '0') : -1;
        }

        if ((uint)whole < (uint)_direct.Length && _direct[whole] > 0)
        {
            return _direct[whole] - 1;
        }

        Span<char> letters = stackalloc char[64];
        if (!System.Text.Unicode.Utf8.IsValid(label)
            || !System.Text.Encoding.UTF8.TryGetChars(label, letters, out int length)
            || !_numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(letters[..length], out int number))
        {
            number = Add(Canonical(label));
        }

        if (whole is >= 0 and < MostDirect)
        {
            Array.Resize(ref _direct, whole < _direct.Length ? _direct.Length : Math.Min(2 * whole, MostDirect));
            _direct[whole] = number + 1;
        }

        return number;
    }

    public bool Has(string label) => _numbers.ContainsKey(label);

    public Labels AsTheyCame() => new(_names.Count, _names);

    /// <summary>
    /// The labels, by size if all are whole numbers and else as they came, and each number's new place.
    /// </summary>
    public (Labels Labels, int[] Places) Finish()
    {
        int[] order = [.. Enumerable.Range(0, _names.Count)], places = new int[_names.Count];
        long[] values = new long[_names.Count];
        if (Array.TrueForAll(
            order, k => long.TryParse(_names[k], System.Globalization.CultureInfo.InvariantCulture, out values[k])))
        {
            Array.Sort(values, order);
        }

        for (int k = 0; k < order.Length; k++)
        {
            places[order[k]] = k;
        }

        return (new(order.Length, Array.ConvertAll(order, k => _names[k])), places);
    }

    /// <summary>The number of a label that is spelled canonically.</summary>
    public int Add(string name)
    {
        if (_numbers.TryAdd(name, _names.Count))
        {
            _names.Add(name);
            _firstLines.Add(lines?.Number ?? 0);
        }

        return _numbers[name];
    }
}
