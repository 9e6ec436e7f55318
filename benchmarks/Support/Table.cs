namespace NativeSdp.Benchmarks;

/// <summary>Markdown tables, printed a row at a time so that a long run shows its progress.</summary>
internal static class Table
{
    public static void Begin(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Console.WriteLine($"|---|{string.Concat(Enumerable.Repeat("--:|", headings.Length - 1))}");
    }

    public static void Row(params object?[] cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select(Format))} |");

    public static void Note(string text) => Console.WriteLine($"\n{text}");

    public static string Error(double value) => double.IsNaN(value) ? "-" : $"{value:0.0e0}";

    public static string Format(object? cell) => cell switch
    {
        null or double.NaN => "-",
        double value => Math.Abs(value) >= 100 ? $"{value:N0}" : $"{value:G3}",
        int count => $"{count:N0}",
        _ => cell.ToString()!,
    };
}
