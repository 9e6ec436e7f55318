using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;

namespace NativeSdp.Tests;

public sealed class TextTests
{
    public static byte[] Gzip(byte[] data)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(data);
        }

        return packed.ToArray();
    }

    [Fact]
    public void NumbersAreRoundedAsTheRuntimeRoundsThem() => Expect.ForAll(
        Gen.Select(Gen.OneOf(Gen.Double[-1e6, 1e6], Gen.Double),
            Gen.Int[0, 6].Select(k => new[] { "R", "F3", "E6", "e15", "E18", "F0", "F20" }[k])), 20_000, sample =>
        {
            string text = sample.Item1.ToString(sample.Item2, CultureInfo.InvariantCulture);
            Assert.True(Numbers.TryParse(Encoding.UTF8.GetBytes(text), out double value));
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        });

    [Theory]
    [InlineData("\u22121.5", -1.5)]
    [InlineData("1.0D+02", 100.0)]
    [InlineData("2e\u22121", 0.2)]
    [InlineData("12,3 %", 0.123)]
    [InlineData("+.5", 0.5)]
    [InlineData("-inf", double.NegativeInfinity)]
    [InlineData("1e", null)]
    [InlineData("1.2.3", null)]
    [InlineData("1,234.5", null)]
    [InlineData("-", null)]
    [InlineData("%", null)]
    public void NumbersAsPeopleWriteThem(string text, double? expected) =>
        Assert.Equal(expected,
            Numbers.TryParse(Encoding.UTF8.GetBytes(text), out double value, decimalComma: true) ? value : null);

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("latin1", "\r\n")]
    public void LinesSurviveEncodingsAndCompression(string name, string ending)
    {
        string[] expected =
            [.. Enumerable.Range(0, 30_000).Select(k => k == 9 ? new('x', 200_000) : k % 7 == 3 ? "" : $"{k} Zürich")];
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bare = encoding.GetBytes(string.Join(ending, expected));
        Assert.Equal(expected, Lines(bare));
        Assert.Equal(expected, Lines(Gzip([.. encoding.GetPreamble(), .. bare])));
    }

    [Fact]
    public void EveryCutOfAGzipFileIsNoticed()
    {
        byte[] whole = Gzip("1 2 3\n4 5 6\n7 8 9\n"u8.ToArray());
        Assert.Equal(6, Lines([.. whole, .. whole]).Count);

        // The last byte is the top of the length, and no data depends on it.
        for (int length = 2; length < whole.Length - 1; length++)
        {
            Assert.Contains("cut off", Assert.Throws<InputException>(() => Lines(whole[..length])).Message);
        }
    }

    [Theory]
    [InlineData("a b,2,0.5\n", "a b|2|0.5")]
    [InlineData("Title\na;2;0,5;;\n;;\nb;3;1\n", "Title/a|2|0,5/b|3|1")]
    [InlineData("\"a,\"\"b\"\" \" , ,3\n", "a,\"b\"||3")]
    [InlineData("# note, with a comma\n 1  2 0,5 \n", "1|2|0,5")]
    [InlineData("\tx\ty z\n", "|x|y z")]
    [InlineData("1, 2, 3\n", "1|2|3")]
    [InlineData("\"a\r\n\r\n;b\",1\r\nc,2", "a\n\n;b|1/c|2")]
    [InlineData("5\" disk,1\n3\" disk,2\n", "5\" disk|1/3\" disk|2")]
    [InlineData("sep=,\na;b,1\n", "a;b|1")]
    [InlineData("```csv\n'=a,1\n```\n", "=a|1")]
    [InlineData(",% up\n% up,1\n% a note\n", "|% up/% up|1")]
    public void RowsAreSplitAtTheirOwnSeparator(string text, string expected)
    {
        var rows = new RowReader(new(new MemoryStream(Encoding.UTF8.GetBytes(text)), "text"));
        var found = new List<string>();
        while (rows.MoveNext())
        {
            found.Add(string.Join('|', Enumerable.Range(0, rows.Count).Select(cell => LineReader.Decode(rows[cell]))));
        }

        Assert.Equal(expected, string.Join('/', found));
    }

    [Theory]
    [InlineData("1,234;5\n", 1.234)]
    [InlineData("1,234\t0,5\n", 1.234)]
    [InlineData("\"1,234\",0.5\n", 1234.0)]
    [InlineData("1.234,5\n", 1.234)]
    [InlineData("\"-1,234,567.5\",1\n", -1234567.5)]
    [InlineData("1.234,5;1\n", 1234.5)]
    [InlineData("1\u202F234,5;1\n", 1234.5)]
    [InlineData("1'234.5;1\n", 1234.5)]
    [InlineData("\"1,234\",5\n", null)]
    [InlineData("1.234;0,5\n", null)]
    [InlineData("1,23,4;1\n", null)]
    [InlineData("1.2.3;1\n", null)]
    public void TheFileDecidesWhatAMarkMeans(string text, double? expected)
    {
        var rows = new RowReader(new(new MemoryStream(Encoding.UTF8.GetBytes(text)), "text"));
        Assert.True(rows.MoveNext());
        Assert.Equal(expected, rows.TryNumber(0, out double value) ? value : null);
    }

    [Theory]
    [InlineData("a,1\n# of pets,2\n", "line 2 is skipped as a comment")]
    [InlineData("a,1\n\u00CF\u00EE\u00EC\u00E0,2\n", "read as Windows-1252")]
    [InlineData("a,1\nConcei\u00E7\u00E3o,2\n# a note, in words\n", null)]
    public void AGuessEarnsAWarning(string text, string? expected)
    {
        List<string> warnings = [];
        var rows = new RowReader(new(new MemoryStream(Encoding.Latin1.GetBytes(text)), "") { Warning = warnings.Add });
        while (rows.MoveNext())
        {
        }

        Assert.Equal(expected is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(expected!, warning));
    }

    [Fact]
    public void ASkippedRowTakesAllItsLines()
    {
        var rows = new RowReader(new(new MemoryStream("\"a\nb,c\",1\nd,2\n"u8.ToArray()), "text"));
        Assert.True(rows.Skip());
        Assert.Equal(3, rows.Lines.NextNumber);
        Assert.True(rows.MoveNext());
        Assert.Equal(["d", "2"], rows.Texts());
    }

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndALinkStaysALink()
    {
        using var scratch = new Scratch();
        File.CreateSymbolicLink(scratch["link"], scratch.Write("kept", "old"));
        Assert.Throws<TimeoutException>(() => AtomicFile.Write(scratch["link"], _ => throw new TimeoutException()));
        Assert.Equal(("old", 2), (File.ReadAllText(scratch["kept"]), scratch.FileCount));
        AtomicFile.Write(scratch["link"], stream => stream.Write("new"u8));
        Assert.Equal("new", File.ReadAllText(scratch["kept"]));
    }

    private static List<string> Lines(byte[] data)
    {
        using var reader = new LineReader(new MemoryStream(data), "text");
        var lines = new List<string>();
        while (reader.MoveNext())
        {
            lines.Add(LineReader.Decode(reader.Line));
        }

        return lines;
    }
}
