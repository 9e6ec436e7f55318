using System.Globalization;
using System.Text;

namespace NativeSdp.Tests;

/// <summary>Random data, saved in a random one of the ways that people save it, reads back to the same bits.</summary>
public sealed class RoundTripTests
{
    private static readonly string[] s_oddities =
        ["", "", " b", ", Inc.", ";x", "\ty", " \"q\"", "\nline", "\n\n# z", "é", "|p", "'s", " 5\" disk"];

    [Fact]
    public void TablesSurvive() => Expect.ForSeeds(400, random =>
    {
        (string[] rows, string[] columns) = (Names(random, "r", random.Next(4, 8)), Names(random, "c", 4));
        double[,] values =
            Dense.Of(rows.Length, 4, (i, j) => random.Next(5) == 0 && i != j ? double.NaN : Number(random));
        byte[] file = Save(random, [
            ["", .. columns],
            .. rows.Select((name, i) => (object?[])[name, .. Enumerable.Range(0, 4).Select(j => Cell(values[i, j]))])]);
        MatrixData data = Read(file, symmetric: false);
        Assert.Equal(rows, data.Rows.Names);
        Assert.Equal(columns, data.Columns.Names);
        Assert.Equal(
            values.Flat().Index().Where(at => !double.IsNaN(at.Item)),
            data.Entries.ToArray().Select(entry => ((4 * entry.Row) + entry.Column, entry.Value)));
    });

    [Fact]
    public void OneTriangleGivesTheWholeTable() => Expect.ForSeeds(300, random =>
    {
        (int order, int side) = (random.Next(2, 7), random.Next(-1, 2));
        (string[] names, double[,] drawn) =
            (Names(random, "v", order), Dense.Of(order, order, (_, _) => Number(random)));
        double[,] values = Dense.Of(order, order, (i, j) => drawn[Math.Max(i, j), Math.Min(i, j)]);
        using LineReader lines = Open(Save(random, [
            ["", .. names],
            .. names.Select((name, i) => (object?[])[
                name, .. Enumerable.Range(0, order).Select(j => side * (i - j) < 0 ? null : Cell(values[i, j]))])]));
        var table = SquareTable.Read(lines);
        Assert.Equal(names, table.Labels.Names);
        Assert.Equal(values.Flat(), table.Values);
    });

    /// <summary>The long files put cells with line breaks across the ends of the reader's buffer.</summary>
    [Fact]
    public void TriplesSurvive() => Expect.ForSeeds(150, random =>
    {
        int count = random.Next(10) == 0 ? 5000 : random.Next(4, 30);
        (string[] rows, string[] columns) = (Names(random, "r", count), Names(random, "c", 3));
        (string Row, string Column, double Value)[] triples =
            [.. rows.Select(row => (row, columns[random.Next(3)], Number(random)))];
        MatrixData data = Read(
            Save(random, [["user", "item", "rating"],
                .. triples.Select(t => new object?[] { t.Row, t.Column, t.Value })]),
            symmetric: false);
        Assert.Equal(
            triples, data.Entries.ToArray().Select(at => (data.Rows[at.Row], data.Columns[at.Column], at.Value)));
    });

    [Fact]
    public void WhatIsWrittenReadsBack() => Expect.ForSeeds(300, random =>
    {
        int order = random.Next(1, 6);
        string[] starts = ["=", "+", "-", "@", "%", "# ", "\"", "sep=", "```", "v"];
        string[] names = [.. Names(random, "v", order).Select(name => starts[random.Next(starts.Length)] + name)];
        var table = new SquareTable(random.Symmetric(order).Flat(), new(order, names), "", HasRowLabels: true);
        using var file = new MemoryStream();
        TextOutput.To(file, output => table.Write(output, table.Values));
        Assert.DoesNotMatch("(?m)(^|,)\"?(=|[-+@]v)", Encoding.UTF8.GetString(file.ToArray()));
        var read = SquareTable.Read(Open(file.ToArray()));
        Assert.Equal(names, read.Labels.Names);
        Assert.Equal(table.Values, read.Values);
    });

    [Fact]
    public void GraphsSurvive() => Expect.ForSeeds(200, random =>
    {
        Edge[] edges =
            [.. Enumerable.Range(0, random.Next(3, 9)).Select(k => new Edge(k, 9 + random.Next(3), Number(random)))];
        byte[] file = Save(
            random, [[12.0, (double)edges.Length],
                .. edges.Select(e => new object?[] { e.To + 1.0, e.From + 1.0, e.Weight })]);
        Assert.Equal(edges, new GraphReader(Open(file)).ReadGraph().Edges);
    });

    private static string[] Names(Random random, string prefix, int count) =>
        [.. Enumerable.Range(0, count).Select(k => $"{prefix}{k}{s_oddities[random.Next(s_oddities.Length)]}")];

    // Never three decimals, which could be a thousands separator.
    private static double Number(Random random) =>
        random.Next(2) == 0 ? random.Next(-999, 999) / 4.0 : random.Gaussian() * Math.Pow(10, random.Next(-9, 9));

    private static double? Cell(double value) => double.IsNaN(value) ? null : value;

    private static LineReader Open(byte[] file) => new(new MemoryStream(file), "input");

    private static MatrixData Read(byte[] file, bool symmetric) =>
        MatrixReader.Read(Open(file), Layout.Auto, symmetric);

    private static byte[] Save(Random random, object?[][] rows)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        rows = [.. Pick<object?[][]>([], [["Survey"], []], [["Figures, as of May"]]), .. rows];
        string separator = Pick(",", ";", "\t", " ", "xlsx"), ending = Pick("\n", "\r\n", "\r");
        if (separator == "xlsx")
        {
            return Workbooks.Of(rows);
        }

        (string encodingName, bool quotesAll) = (Pick("utf-8", "utf-16", "utf-16BE", "latin1"), Pick(false, true));
        var format = new NumberFormatInfo
        {
            NumberDecimalSeparator = separator == "," ? "." : Pick(".", ","),
            NegativeSign = encodingName == "latin1" ? "-" : Pick("-", "\u2212"),
        };
        (string missing, string exponent) = (Pick("NA", "NaN", separator == " " ? "NA" : ""), Pick("E", "D"));
        string tail = Pick("", separator + separator) + ending + Pick("", "", ending);
        string Show(object? cell) => cell switch
        {
            double number => number.ToString(format).Replace("E", exponent),
            string text when quotesAll || text.IndexOfAny([separator[0], '"', '\n', ';', '\t', '|', ',']) >= 0 =>
                $"\"{text.Replace("\"", "\"\"").Replace("\n", ending)}\"",
            string text => text,
            _ => missing,
        };
        Encoding encoding = Encoding.GetEncoding(encodingName);
        byte[] file = [.. Pick([], encoding.GetPreamble()),
            .. encoding.GetBytes(string.Concat(rows.Select(row => string.Join(separator, row.Select(Show)) + tail)))];
        return Pick(false, true) ? TextTests.Gzip(file) : file;
    }
}
