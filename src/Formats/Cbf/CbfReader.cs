namespace NativeSdp.Formats;

/// <summary>
/// The Conic Benchmark Format, versions 1 to 4: keywords, each followed by lines of numbers counted from 0.
/// </summary>
internal sealed class CbfReader(LineReader lines)
{
    private const int MostItems = 10_000_000;
    private readonly RowReader _rows = new(lines, numbersOnly: true);
    private readonly CbfModel _model = new();
    private readonly HashSet<string> _seen = [];

    /// <summary>Whether the first line that is no comment is the keyword VER.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> start)
    {
        foreach (Range range in start.SplitAny("\r\n"u8))
        {
            if (Blanks.Trim(start[range]) is [not (byte)'#', ..] line)
            {
                return line.SequenceEqual("VER"u8);
            }
        }

        return false;
    }

    public CbfModel Read()
    {
        while (TryNext())
        {
            string keyword = LineReader.Decode(_rows[0]);
            if (_rows.Count != 1 || !_seen.Add(keyword) || (_seen.Count == 1) != (keyword == "VER"))
            {
                throw lines.Error(
                    $"{LineReader.Quote(lines.Line)} stands where {(_seen.Contains("VER") ? "a new keyword" : "VER")} "
                    + $"should.");
            }

            ReadSection(keyword);
        }

        return _seen.Contains("OBJSENSE")
            ? _model
            : throw lines.ErrorAt(0, $"there is no OBJSENSE: the file may be cut off.");
    }

    private void ReadSection(string keyword)
    {
        switch (keyword)
        {
            case "VER":
                Next(1).Whole(0, "the version", 1, 4);
                break;
            case "OBJSENSE":
                _model.Sense = LineReader.Decode(Next(1)[0]) switch
                {
                    "MIN" => ObjectiveSense.Minimize,
                    "MAX" => ObjectiveSense.Maximize,
                    _ => throw lines.Error($"the sense is {LineReader.Quote(_rows[0])}, and must be MIN or MAX."),
                };
                break;
            case "VAR":
                _model.VariableCount = ReadCones(_model.VariableCones);
                break;
            case "CON":
                _model.RowCount = ReadCones(_model.RowCones);
                break;
            case "PSDVAR" or "PSDCON":
                ReadOrders(keyword == "PSDVAR" ? _model.MatrixVariables : _model.MatrixRows);
                break;
            case "OBJBCOORD":
                _model.Constant = Next(1).Finite(0, "the constant");
                break;
            case "INT":
                _ = Count() == 0
                    ? 0
                    : throw lines.Error($"the problem has integer variables, which are not supported.");
                break;
            default:
                ReadCoordinates(keyword);
                break;
        }
    }

    private int ReadCones(List<(string Kind, int Size)> cones)
    {
        (int total, int count) = (Next(2).Whole(0, "the number of scalars", 0, MostItems),
            _rows.Whole(1, "the number of cones", 0, MostItems));
        for (int k = 0; k < count; k++)
        {
            string kind = LineReader.Decode(Next(2)[0]);
            cones.Add(kind is "F" or "L+" or "L-" or "L=" or "Q" or "QR"
                ? (kind, _rows.Whole(1, "the cone's size", kind == "QR" ? 2 : 1, MostItems))
                : throw lines.Error(
                    $"the cone {LineReader.Quote(_rows[0])} is not supported. F, L+, L-, L=, Q and QR are."));
        }

        long sum = cones.Sum(cone => (long)cone.Size);
        return sum == total ? total : throw lines.Error($"the cones' sizes add up to {sum}, and not to {total}.");
    }

    private void ReadOrders(List<int> orders)
    {
        for (int left = Count(); left > 0; left--)
        {
            orders.Add(Next(1).Whole(0, "the order", 1, BlockLayout.MaxOrder));
        }

        long entries = _model.MatrixRows.Sum(order => order * (order + 1L) / 2);
        if (entries > MostItems)
        {
            throw lines.Error($"the matrix constraints have {entries:N0} entries, and the limit is {MostItems:N0}.");
        }
    }

    /// <summary>The letters say what each index counts: Row, Variable, Matrix variable, matrix Constraint.</summary>
    private void ReadCoordinates(string keyword)
    {
        string indices = keyword switch
        {
            "OBJFCOORD" => "M",
            "OBJACOORD" => "V",
            "FCOORD" => "RM",
            "ACOORD" => "RV",
            "BCOORD" => "R",
            "HCOORD" => "CV",
            "DCOORD" => "C",
            _ => throw lines.Error($"the keyword {LineReader.Quote(keyword)} is not supported."),
        };
        bool inMatrix = indices.Contains('M') || indices.Contains('C');
        Dictionary<CbfPlace, double> values = [];
        for (int left = Count(); left > 0; left--)
        {
            Next(indices.Length + (inMatrix ? 3 : 1));
            int Index(char letter, int count, string what) => indices.IndexOf(letter) is >= 0 and int cell
                ? _rows.Whole(cell, what, 0, count - 1)
                : -1;
            var place = new CbfPlace(
                Index('R', _model.RowCount, "the constraint"),
                Index('C', _model.MatrixRows.Count, "the matrix constraint"),
                Index('V', _model.VariableCount, "the variable"),
                Index('M', _model.MatrixVariables.Count, "the matrix variable"), 0, 0);
            if (inMatrix)
            {
                int last = (place.MatrixRow >= 0
                    ? _model.MatrixRows[place.MatrixRow]
                    : _model.MatrixVariables[place.Matrix]) - 1;
                (int i, int j) = (_rows.Whole(indices.Length, "the row", 0, last),
                    _rows.Whole(indices.Length + 1, "the column", 0, last));
                place = place with { I = Math.Max(i, j), J = Math.Min(i, j) };
            }

            double value = _rows.Finite(_rows.Count - 1, "the value");
            if (values.TryAdd(place, value))
            {
                _model.Coefficients.Add((place, value));
            }
            else if (!Guard.Agree(values[place], value))
            {
                throw lines.Error($"this coefficient is {value} here, and {values[place]} earlier.");
            }
        }
    }

    private int Count() => Next(1).Whole(0, "the count", 0, int.MaxValue);

    private bool TryNext()
    {
        while (_rows.MoveNext())
        {
            if (_rows[0] is not [(byte)'#', ..])
            {
                return true;
            }
        }

        return false;
    }

    private RowReader Next(int cells) =>
        !TryNext() ? throw lines.Error($"the file ends inside a section: it is cut off.")
        : _rows.Count == cells ? _rows
        : throw lines.Error($"this line needs {cells} items, and has {_rows.Count}.");
}
