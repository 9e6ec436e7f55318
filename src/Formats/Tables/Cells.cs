using System.Buffers;
using System.Text;

namespace NativeSdp.Formats;

/// <summary>What a cell holds.</summary>
internal enum CellKind
{
    Missing,
    Number,
    Text,
}

/// <summary>Tells cells apart, and writes labels so that they stay text.</summary>
internal static class Cells
{
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",;\"\t|\r\n");
    private static readonly string[] s_missing = ["NA", "N/A", "#N/A", "NULL", "<NA>", "?", "-", "."];

    /// <summary>Infinity is a number here, for the reader to refuse by name.</summary>
    public static CellKind KindOf(ReadOnlySpan<byte> cell, out double value)
    {
        if (DecimalMarks.TryParseAny(cell, out value))
        {
            return double.IsNaN(value) ? CellKind.Missing : CellKind.Number;
        }

        value = double.NaN;
        foreach (string mark in s_missing)
        {
            if (cell.IsEmpty || Ascii.EqualsIgnoreCase(cell, mark))
            {
                return CellKind.Missing;
            }
        }

        return CellKind.Text;
    }

    public static CellKind KindOf(string cell, out double value) => KindOf(Encoding.UTF8.GetBytes(cell), out value);

    public static CellKind KindOf(string cell) => KindOf(cell, out _);

    public static bool IsText(string cell) => KindOf(cell) == CellKind.Text;

    public static bool IsNumber(string cell) => KindOf(cell) == CellKind.Number;

    /// <summary>NaN unless the cell holds a number.</summary>
    public static double ValueOf(string cell) => KindOf(cell, out double value) == CellKind.Number ? value : double.NaN;

    /// <summary>A finite number, or NaN for a missing one.</summary>
    public static double Value(this RowReader row, int cell) =>
        row[cell].IsEmpty ? double.NaN
        : row.TryNumber(cell, out double value) && double.IsFinite(value) ? value
        : KindOf(row[cell], out _) == CellKind.Missing ? double.NaN
        : row.Finite(cell, Guard.Text($"cell {cell + 1}"));

    public static string[] Texts(this RowReader row) =>
        [.. Enumerable.Range(0, row.Count).Select(cell => LineReader.Decode(row[cell]))];

    /// <summary>
    /// Quoted for CSV where needed, and after an apostrophe where a spreadsheet would run it as a formula.
    /// </summary>
    public static string Escape(string label)
    {
        label = label is ['=' or '+' or '-' or '@' or '\t', ..] && KindOf(label) == CellKind.Text ? "'" + label : label;
        return label.AsSpan().ContainsAny(s_needQuotes)
            || label is ['%' or '#' or '`', ..] or ['s', 'e', 'p', '=', ..]
            ? $"\"{label.Replace("\"", "\"\"")}\""
            : label;
    }
}
