namespace NativeSdp.Benchmarks;

/// <summary>How fast triples are read, from memory, in the forms that large files take.</summary>
internal static class ReadingSuite
{
    private static readonly (string Name, int Lines, Func<int, int, double, string> Line)[] s_forms =
    [
        ("small", 20_000, (row, column, value) => $"{row},{column},{value:F3}"),
        ("ratings", 3_000_000, (row, column, value) => $"{row},{column},{Math.Round(2 * value) / 2}"),
        ("full digits", 1_500_000, (row, column, value) => $"{row} {column} {value:R}"),
        ("text labels", 1_500_000, (row, column, value) => $"user{row},item{column},{value:F3}"),
        ("quoted, decimal commas", 1_500_000,
            (row, column, value) => $"\"user{row}\";\"item{column}\";{value:F2}".Replace('.', ',')),
    ];

    public static void Run()
    {
        Table.Begin("Triples", "Lines", "MB", "Seconds", "MB/s");
        foreach ((string name, int lines, Func<int, int, double, string> line) in
            s_forms.Where(form => Settings.Selects(form.Name)))
        {
            using var file = new MemoryStream();
            var random = new SeededRandom(1);
            TextOutput.To(file, output =>
            {
                for (int k = 0; k < lines; k++)
                {
                    output.Write(line(1 + (k / 100), 1 + random.Next(20_000), 5 * random.Next())).Write("\n");
                }
            });
            int count = 0;
            double seconds = Timing.Median(() =>
            {
                file.Position = 0;
                using var input = new LineReader(file, name);
                count = MatrixReader.Read(input, Layout.Auto, symmetric: false).Entries.Length;
            });
            Table.Row(
                name, Checks.Mark(count, count == lines), file.Length / 1e6, seconds, file.Length / 1e6 / seconds);
        }
    }
}
