namespace NativeSdp.Formats;

/// <summary>
/// Reads a matrix on all processes at once: a file for each, or a share of the lines of one. A table or a stream is
/// read by the first alone. Each ends with all labels, and with the entries that were dealt to it.
/// </summary>
/// <param name="shards">The processes.</param>
/// <param name="layout">What the user says the input is.</param>
/// <param name="symmetric">Rows and columns are the same things.</param>
/// <param name="warn">Hears, on the first process, what is odd in the files of the others.</param>
internal sealed class ShardedReader(Shards shards, Layout layout, bool symmetric, Action<string> warn)
{
    public const string Placeholder = "{rank}";

    private readonly List<string> _warnings = [];
    private MatrixData _data = new();
    private LabelIndex _rows = new(), _columns = new();
    private Form _form;

    private enum Form
    {
        Nothing,
        Labelled,
        Sized,
    }

    public static bool IsPattern(string path) => path.Contains(Placeholder, StringComparison.Ordinal);

    public static string PathOf(string path, int rank) =>
        path.Replace(Placeholder, Guard.Text($"{rank}"), StringComparison.Ordinal);

    /// <param name="path">One file, or a pattern with the placeholder.</param>
    /// <param name="open">How the first process opens its file.</param>
    public MatrixData Read(string path, Func<string, LineReader> open)
    {
        open = shards.IsFirst ? open : own => new(own) { Warning = _warnings.Add };
        if (IsPattern(path))
        {
            ReadOwnFile(path, open);
        }
        else
        {
            ReadOneFile(path, open);
        }

        if (!shards.Any(!_data.Entries.IsEmpty))
        {
            string subject = IsPattern(path) ? "the files hold" : "the file holds";
            throw new InputException(InputStream.NameOf(path), 0, $"{subject} no values.");
        }

        AgreeOnLabels(path);
        string NameOf(int rank) => InputStream.NameOf(PathOf(path, rank));
        if (shards.IsWhole)
        {
            _data.FileOf = _ => NameOf(0);
            return _data;
        }

        int rowShift = symmetric ? 0 : _data.Columns.Count;
        var dealt = new DealtEntries(shards, rowShift + _data.Rows.Count, rowShift, _data.Entries, _data.Lines);
        _data.Replace(dealt.Entries, dealt.Tags, entry => NameOf(dealt.SourceOf(entry)));
        return _data;
    }

    private static bool IsRegularFile(string path) =>
        File.Exists(path) && new FileInfo(AtomicFile.Target(path)) is { Exists: true, Length: > 0 };

    private void ReadOwnFile(string pattern, Func<string, LineReader> open)
    {
        if (PathOf(pattern, shards.Count) is var next && File.Exists(next))
        {
            throw new InputException(next, 0, Guard.Text(
                $"this shard would be left out, since the job has {shards.Count} "
                + $"process{(shards.IsWhole ? "" : "es")}. Start one for each shard."));
        }

        using (LineReader lines = open(PathOf(pattern, shards.Index)))
        {
            if (!TryRead(lines, default, isShard: true))
            {
                throw lines.ErrorAt(
                    0, $"a shard must be triples or Matrix Market, and this is read as a table. If it is triples, "
                    + $"give --layout triples.");
            }
        }

        foreach (string warnings in shards.Each(string.Join('\n', _warnings)))
        {
            Array.ForEach(warnings.Split('\n', StringSplitOptions.RemoveEmptyEntries), warn);
        }
    }

    private void ReadOneFile(string path, Func<string, LineReader> open)
    {
        bool isSplit = shards.Any(shards.IsFirst && path != InputStream.StandardInput && IsRegularFile(path));
        if (!isSplit && !shards.IsFirst)
        {
            return;
        }

        using LineReader lines = open(path);
        if (isSplit)
        {
            shards.RequireSame(
                Guard.Text($"{new FileInfo(AtomicFile.Target(path)).Length} bytes"), $"their copies of '{path}'");
        }

        if (!TryRead(lines, isSplit ? new(shards.Index, shards.Count) : default, isShard: false) && shards.IsFirst)
        {
            (_data, _form) = (MatrixReader.Read(lines, Layout.Table, symmetric), Form.Sized);
        }
    }

    /// <summary>False, with nothing read, for a table.</summary>
    private bool TryRead(LineReader lines, LineShare share, bool isShard)
    {
        if (MatrixMarketReader.Recognizes(lines.Preview))
        {
            (_data, _form) = (new MatrixMarketReader(lines, symmetric, share).Read(), Form.Sized);
        }
        else if ((layout == Layout.Auto ? MatrixReader.Detect(lines, symmetric, isShard) : layout) == Layout.Triples)
        {
            (_data, _rows, _columns) = TripleReader.ReadNumbered(lines, symmetric, share);
            _form = _rows.FirstLines.IsEmpty ? Form.Nothing : Form.Labelled;
        }
        else
        {
            return false;
        }

        return true;
    }

    private void AgreeOnLabels(string path)
    {
        int source = Array.IndexOf(shards.Each((long)_form), (long)Form.Sized);
        if (source < 0)
        {
            (Labels, int[]) rows = ShardedLabels.Merge(_rows, shards, IsPattern(path));
            _data.Label(rows, symmetric ? rows : ShardedLabels.Merge(_columns, shards, IsPattern(path)));
            return;
        }

        (Labels rowLabels, Labels columnLabels) =
            (ShardedLabels.From(shards, source, _data.Rows), ShardedLabels.From(shards, source, _data.Columns));
        bool isSameSize = _data.Rows.Count == rowLabels.Count && _data.Columns.Count == columnLabels.Count;
        if (_form == Form.Labelled || (_form == Form.Sized && !isSameSize))
        {
            string own = _form == Form.Sized ? Guard.Text($"{_data.Rows.Count} x {_data.Columns.Count}") : "triples";
            throw new InputException(PathOf(path, shards.Index), 0, Guard.Text(
                $"this shard is {own}, and {PathOf(path, source)} is Matrix Market of {rowLabels.Count} x "
                + $"{columnLabels.Count}."));
        }

        (_data.Rows, _data.Columns) = (rowLabels, columnLabels);
    }
}
