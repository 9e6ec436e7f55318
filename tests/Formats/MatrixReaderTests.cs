using System.Text;

namespace NativeSdp.Tests;

public sealed class MatrixReaderTests
{
    private const string Lettered = "a-a 4; b-a 1; b-b 5; c-b -2.5; c-c 6; d-a 0; d-c 3; d-d 7";

    [Theory]
    [InlineData(",a,b,c,d\na,4,1,,0\nb,1,5,-2.5,NA\nc,,-2.5,6,3\nd,0,NaN,3,7")]
    [InlineData("My table, in km\n\nname;a;b;c;d;;\na;4;1;;0;;\nb;1;5;-2,5;\nc;;−2,5;6;300%\nd;0;;3;7")]
    [InlineData("A long title of many words\na b c d\na 4 1 NA 0\nb 1 5 -2.5 NA\nc NA -2.5 6 3\nd 0 NA 3 7")]
    [InlineData("Table 3\na b c d\na 4 1 NA 0\nb 1 5 -2.5 NA\nc NA -2.5 6 3\nd 0 NA 3 7")]
    [InlineData("Survey, 2024\nDraft\n,a,b,c,d\na,4,1,,0\nb,1,5,-2.5,NA\nc,,-2.5,6,3\nd,0,NaN,3,7")]
    [InlineData("Title,,,,,\n,,a,b,c,d\n,a,4,1,,0\n,b,1,5,-2.5,\n,c,,-2.5,6,3\n,d,0,,3,7")]
    [InlineData("a,b,c,d\n4\n1,5\n,-2.5,6\n0,,3,7")]
    [InlineData("a 4 1 NA 0\nb 5 -2.5 NA\nc 6 3\nd 7")]
    [InlineData("\ta\tb\tc\td\na\t4\t1\t\t0\nb\t\t5\t-2.5\t\nc\t\t\t6\t3\nd\t\t\t\t7")]
    [InlineData(",d,b,c,a\na,0,1,,4\nb,,5,-2.5,1\nc,3,-2.5,6,\nd,7,,3,0")]
    [InlineData("Entries\nrow,column,value\na,a,4\na,b,1\nb,b,5\nc,b,-2.5\nc,c,6\nc,a,NA\nd,a,0\nd,c,3\nd,d,7")]
    public void EveryLayoutGivesTheSameEntries(string text) => Assert.Equal(Lettered, Read(text));

    [Theory]
    [InlineData("4,1,,0\n1,5,-2.5,\n,-2.5,6,3\n0,,3,7")]
    [InlineData(",1,2,3,4\n1,4,1,,0\n2,1,5,-2.5,\n3,,-2.5,6,3\n4,0,,3,7")]
    [InlineData("1,2,3,4\n4,1,,0\n1,5,-2.5,\n,-2.5,6,3\n0,,3,7")]
    [InlineData("4 4 7\n1.0e+00 1 4\n1 2 1\n2 2 5\n3 2 -2.5\n3 3 6\n4 1 0\n4 3 3")]
    [InlineData(
        "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 8\n1 1 4\n2 1 1\n2 2 5\n3 2 -2.5\n3 3 6\n"
        + "4 1 0\n4 3 3\n4 4 7")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n4 4\n4\n1\nNaN\n0\n5\n-2.5\nNaN\n6\n3\n7")]
    public void NumbersServeAsLabels(string text) =>
        Assert.Equal(Lettered.Replace('a', '1').Replace('b', '2').Replace('c', '3').Replace('d', '4'), Read(text));

    [Theory]
    [InlineData(",a,b,c\nb,1,,\nc,2,3,\nd,4,5,6")]
    [InlineData(",b,c,d\na,1,2,4\nb,,3,5\nc,,,6")]
    [InlineData("a b c d\na\nb 1\nc 2 3\nd 4 5 6")]
    public void AStrictTriangleKeepsAllItsLabels(string text) =>
        Assert.Equal("b-a 1; c-a 2; c-b 3; d-a 4; d-b 5; d-c 6", Read(text));

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("row,column,value", "holds no values")]
    [InlineData("1,1,2\n1,2,abc\n2,2,1\n3,3,1", "line 2: the value is 'abc'")]
    [InlineData("1,1,abc\n1,2,1\n2,2,1\n3,3,1\n4,4,1", "line 1: the value is 'abc'")]
    [InlineData("u,v,w\na,a,#DIV/0!\na,b,1\nb,b,1", "line 2: the value is '#DIV/0!'")]
    [InlineData("1,1,2\n1,2,inf\n2,2,1\n3,3,1", "not a finite number")]
    [InlineData("1,1,2\n1,2,1\n2,2,1\n3,3,1\n4,4", "line 5: a line needs")]
    [InlineData("1,.5\n.6,1", "line 2: the table is not symmetric")]
    [InlineData("1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0", "line 4: this row has 2 cells")]
    [InlineData("1,0,0,0\n0,1,0,0", "must be square")]
    [InlineData(",a,b,c\na,(1),#REF!,0\nb,0,1,0\nc,0,0,1", "line 2: cell 2 is '(1)'")]
    [InlineData(",\"a\nb\",c\n\"a\nb\",1,0\nc,x,1", "line 5: cell 2 is 'x'")]
    [InlineData(",a,b\n\"a,1,0\nb,0,1", "line 2: a quote is not closed")]
    [InlineData("1,234\t1\n1\t2", "could be 1.234 or 1234")]
    [InlineData(",,a,b\n,a,1,0\nnote,b,0,1", "line 3: 'note' lies to the left")]
    [InlineData("1,x,0,0\n0,1,0,0", "line 1: cell 2 is 'x'")]
    [InlineData("%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 1 1", "must be real")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1", "cut off")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n1 1 1",
        "from 1 to 20,000,000")]
    public void BadFilesAreNamed(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void ASmallFileFollowsItsSymmetryOrTheUser()
    {
        Assert.Equal("2-1 3; 3-1 4; 3-2 5", Read("1 2 3\n1 3 4\n2 3 5"));
        Assert.Equal("1-1 1; 2-1 2; 2-2 3; 3-1 3; 3-2 4; 3-3 5", Read("1 2 3\n2 3 4\n3 4 5"));
        Assert.Equal("2-1 3; 3-2 4; 4-3 5", Read("1 2 3\n2 3 4\n3 4 5", Layout.Triples));
    }

    [Fact]
    public void AFirstRowWithNoValuesKeepsItsPlaceAndTheHeader()
    {
        using var lines = new LineReader(new MemoryStream("shop,a,b,c\nAnn,,,\nBo,1,2,3"u8.ToArray()), "input");
        MatrixData data = MatrixReader.Read(lines, Layout.Auto, symmetric: false);
        Assert.Equal(["Ann", "Bo", "a", "b", "c"], [.. data.Rows.Names!, .. data.Columns.Names!]);
    }

    [Fact]
    public void ACompanionWithVeryLongRowsIsStillATable()
    {
        string text = $"1,2,{new string(' ', 100_000)}3\n2,4,5\n3,5,6";
        using var lines = new LineReader(new MemoryStream(Encoding.UTF8.GetBytes(text)), "input");
        Assert.Equal([1, 2, 3, 2, 4, 5, 3, 5, 6], new SquareTable([], new(3), "", false).ReadCompanion(lines, true));
    }

    [Fact]
    public void AHeaderAloneDoesNotMakeAHugeSquareTable()
    {
        byte[] file = "%%MatrixMarket matrix coordinate real symmetric\n15000 15000 1\n1 1 1"u8.ToArray();
        Assert.Contains(
            "most of the 15,000 rows",
            Assert.Throws<InputException>(() => SquareTable.Read(new(new MemoryStream(file), "input"))).Message);
    }

    [Fact]
    public void PairsFollowTheirHeader()
    {
        using var lines = new LineReader(new MemoryStream("Column,Row\nx,a"u8.ToArray()), "input");
        Assert.Empty(new PairList(lines, new(1, ["a"]), new(1, ["x"])).Strangers);
    }

    [Fact]
    public void RandomTextGivesEntriesOrAnInputError() => Expect.ForSeeds(4000, random =>
    {
        string text = string.Concat(
            random.GetItems(["1", "2", "a", "b", ",", ",", " ", "\n", "\n", "NA", "\""], random.Next(16)));
        Assert.True(Record.Exception(() => Read(text)) is null or InputException, text);
    });

    private static string Read(string text, Layout layout = Layout.Auto)
    {
        using var lines = new LineReader(new MemoryStream(Encoding.UTF8.GetBytes(text)), "input");
        MatrixData data = MatrixReader.Read(lines, layout, symmetric: true);
        return string.Join("; ", data.Entries.ToArray().Select(at => Guard.Text(
            $"{data.Rows[Math.Max(at.Row, at.Column)]}-{data.Rows[Math.Min(at.Row, at.Column)]} {at.Value}"))
                .Order(StringComparer.Ordinal));
    }
}
