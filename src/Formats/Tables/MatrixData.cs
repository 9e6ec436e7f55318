namespace NativeSdp.Formats;

/// <summary>How a file lays out a matrix.</summary>
internal enum Layout
{
    /// <summary>Told from its first lines.</summary>
    Auto = 0,

    /// <summary>row, column, value.</summary>
    Triples = 1,

    /// <summary>A row of the file for each row of the matrix, with blanks for what is missing.</summary>
    Table = 2,
}

/// <summary>The names of rows or columns. Those that a file does not name are numbered from 1.</summary>
internal sealed class Labels(int count, IReadOnlyList<string>? names = null)
{
    public int Count => count;

    public IReadOnlyList<string>? Names => names;

    public bool AreGiven => names is not null;

    public string this[int index] => names?[index] ?? Guard.Text($"{index + 1}");

    /// <summary>Gives the index of a label as <see cref="LabelIndex.Canonical"/> spells it, or -1.</summary>
    public Func<string, int> Finder()
    {
        Dictionary<string, int> indices = [];
        for (int index = 0; index < Count; index++)
        {
            indices.TryAdd(LabelIndex.Canonical(System.Text.Encoding.UTF8.GetBytes(this[index])), index);
        }

        return label => indices.GetValueOrDefault(label, -1);
    }

    /// <summary>Short and printable, for a message.</summary>
    public string Quote(int index) => LineReader.Quote(this[index]);
}

/// <summary>The entries that a file gives of a matrix, each with its line.</summary>
internal sealed class MatrixData
{
    /// <summary>The most rows or columns.</summary>
    public const int MaxSize = 20_000_000;

    private MatrixEntry[] _entries = new MatrixEntry[256];
    private int[] _lines = new int[256];
    private int _count;

    public Labels Rows { get; set; } = new(0);

    public Labels Columns { get; set; } = new(0);

    /// <summary>The text above the row labels of a table.</summary>
    public string Corner { get; set; } = "";

    /// <summary>False where a symmetric table's rows take their names from its header.</summary>
    public bool HasRowLabels { get; init; }

    public Span<MatrixEntry> Entries => _entries.AsSpan(0, _count);

    public ReadOnlySpan<int> Lines => _lines.AsSpan(0, _count);

    /// <summary>Names each entry's file, where they come from several.</summary>
    public Func<int, string>? FileOf { get; set; }

    public int LineOf(int entry) => _lines[entry];

    public string PlaceOf(int entry) => $"({Rows.Quote(_entries[entry].Row)}, {Columns.Quote(_entries[entry].Column)})";

    public InputException ErrorAt(int entry, string file, InvariantText cause) =>
        new(FileOf?.Invoke(entry) ?? file, LineOf(entry), Guard.Text(cause));

    public InputException Describe(ConflictException conflict, string file)
    {
        (int earlier, int later) = (conflict.Earlier, conflict.Later);
        string elsewhere = FileOf is not null && FileOf(earlier) != FileOf(later) ? $" of {FileOf(earlier)}" : "";
        (earlier, later) = elsewhere == "" && LineOf(later) < LineOf(earlier) ? (later, earlier) : (earlier, later);
        return ErrorAt(
            later,
            file,
            $"the values conflict: {PlaceOf(later)} is {_entries[later].Value} here, "
            + $"and {PlaceOf(earlier)} is {_entries[earlier].Value} on line {LineOf(earlier)}{elsewhere}.");
    }

    /// <summary>Takes the final labels, and moves each entry from its labels' numbers to their places.</summary>
    public void Label((Labels Labels, int[] Places) rows, (Labels Labels, int[] Places) columns)
    {
        (Rows, Columns) = (rows.Labels, columns.Labels);
        foreach (ref MatrixEntry entry in Entries)
        {
            entry = new(rows.Places[entry.Row], columns.Places[entry.Column], entry.Value);
        }
    }

    /// <summary>Takes other entries and their lines, after which none is added.</summary>
    public void Replace(MatrixEntry[] entries, int[] lines, Func<int, string>? fileOf = null) =>
        (_entries, _lines, _count, FileOf) = (entries, lines, lines.Length, fileOf);

    public void Add(int row, int column, double value, long line)
    {
        if (_count == _entries.Length)
        {
            // Long strides save copying, while the room that they may waste is small.
            long wanted = _count < 1 << 22 ? 4L * _count : _count * 3L / 2;
            int larger = (int)Math.Min(Array.MaxLength - SparsePattern.Padding, wanted);
            MemoryBudget.Require(larger > _count ? 40L * larger : long.MaxValue, "Reading this file");
            Interop.LargeArrays.Grow(ref _entries, larger);
            Interop.LargeArrays.Grow(ref _lines, larger);
        }

        (_entries[_count], _lines[_count]) = (new(row, column, value), (int)Math.Min(line, int.MaxValue));
        _count++;
    }
}
