using System.Text;

namespace NativeSdp.Formats;

/// <summary>The places to predict: a row and a column on each line, with any further cells ignored.</summary>
internal sealed class PairList
{
    private readonly List<(int Row, int Column)> _pairs = [];
    private readonly Labels _rows, _columns;

    /// <summary>The model's labels tell a header from a first pair. A header may put the row second.</summary>
    public PairList(LineReader lines, Labels modelRows, Labels modelColumns)
    {
        (Func<string, int> findRow, Func<string, int> findColumn) = (modelRows.Finder(), modelColumns.Finder());
        var reader = new RowReader(lines);
        LabelIndex rows = new(), columns = new();
        (bool sawHeader, int first) = (false, 0);
        while (reader.MoveNext())
        {
            bool IsStranger(int cell, Func<string, int> find) =>
                !reader.TryNumber(cell, out _) && find(LabelIndex.Canonical(reader[cell])) < 0;
            if (_pairs.Count == 0 && !sawHeader && IsStranger(0, findRow) && IsStranger(1, findColumn)
                && !reader.TryNumber(2, out _))
            {
                sawHeader = reader.Count is 2 or 3;
                first = Ascii.EqualsIgnoreCase(reader[1], "row"u8) ? 1 : 0;
                continue;
            }

            _pairs.Add(reader[0].IsEmpty || reader[1].IsEmpty
                ? throw lines.Error($"a line needs a row and a column.")
                : (rows.NumberOf(reader[first]), columns.NumberOf(reader[1 - first])));
        }

        (_rows, _columns) = _pairs.Count > 0
            ? (rows.AsTheyCame(), columns.AsTheyCame())
            : throw lines.ErrorAt(0, $"the file holds no pair.");
        ModelRows = [.. Enumerable.Range(0, _rows.Count).Select(index => findRow(_rows[index]))];
        ModelColumns = [.. Enumerable.Range(0, _columns.Count).Select(index => findColumn(_columns[index]))];
        Strangers = [.. Enumerable.Range(0, _rows.Count).Where(index => ModelRows[index] < 0).Select(_rows.Quote),
            .. Enumerable.Range(0, _columns.Count).Where(index => ModelColumns[index] < 0).Select(_columns.Quote)];
    }

    /// <summary>The labels that the model does not have, quoted.</summary>
    public string[] Strangers { get; }

    private int[] ModelRows { get; }

    private int[] ModelColumns { get; }

    public void WritePredictions(TextOutput output, CompletionModel model)
    {
        output.Write("row,column,value\n");
        foreach ((int row, int column) in _pairs)
        {
            output.Write(Cells.Escape(_rows[row])).Write(",").Write(Cells.Escape(_columns[column])).Write(",")
                .Write(model.PredictKnown(ModelRows[row], ModelColumns[column]), '\n');
        }
    }
}
