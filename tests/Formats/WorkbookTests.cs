using System.IO.Compression;

namespace NativeSdp.Tests;

public sealed class WorkbookTests
{
    private const string Number = "<row><c><v>1234.5</v></c></row>";

    /// <summary>Written by XlsxWriter: a hidden sheet, a title, percentages, a formula and rich text.</summary>
    [Fact]
    public void AWorkbookGivesWhatItsCsvGives()
    {
        using var files = new Scratch();
        Command run =
            Command.Run("nearest", Repository.File("tests/Formats/Stored/correlations.xlsx"), "--out", files["a"]);
        Command.Run("nearest", Repository.File("samples/correlations.csv"), "--out", files["b"]);
        Assert.Equal((0, "", File.ReadAllText(files["b"])), (run.Code, run.Error, File.ReadAllText(files["a"])));
    }

    [Theory]
    [InlineData("<c s='1'><v>45292</v></c><c s='2'><v>45292.5</v></c><c s='3'><v>4</v></c>",
        "2024-01-01|2024-01-01T12:00:00|4")]
    [InlineData("<c t='s'><v>0</v></c><c r='D1' t='b'><v>1</v></c><c t='e'><v>#N/A</v></c>", "% a;b|||1|#N/A")]
    [InlineData("<c><f>1+1</f><v>2</v></c><c t='str'><f>\"\"</f><v/></c><c><v>1E-3</v></c>", "2||1E-3")]
    public void CellsAreReadAsTheyAreShown(string cells, string expected)
    {
        const string Strings = "<si><r><t xml:space='preserve'>% </t></r><r><t>a;b</t></r><rPh><t>guide</t></rPh></si>";
        var rows = new RowReader(Open(Workbooks.Of($"<row>{cells}</row>", Strings)));
        Assert.True(rows.MoveNext());
        Assert.Equal(expected, string.Join('|', rows.Texts()));
    }

    [Theory]
    [InlineData("", "the workbook is empty")]
    [InlineData("<row r='7'><c><f>A1</f></c></row>", "line 7: cell 1 is a formula with no stored value")]
    [InlineData("<row><c t='s'><v>5</v></c></row>", "damaged")]
    [InlineData("<row r='2'/><row r='2'/>", "damaged")]
    [InlineData(Number + "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>", "passes the limit")]
    [InlineData(
        "<row><c t='inlineStr'><is><t>a\nb</t></is></c><c><v>1</v></c></row>"
            + "<row r='4'><c/><c t='e'><v>#REF!</v></c></row>",
        "line 4: cell 2 is '#REF!'")]
    public void BadSheetsAreNamed(string rows, string cause) => Refuses(cause, Workbooks.Of(rows));

    [Fact]
    public void WhatUnpacksTooFarIsRefusedBeforeMemoryIsTaken()
    {
        Refuses("100 times its size", Workbooks.Of(Number + new string(' ', 12_000_000)));
        Refuses("passes the limit", Workbooks.Of(
            string.Concat(Enumerable.Repeat("<row><c t='s'><v>0</v></c></row>", 50_000)),
            $"<si><t>{new string('x', 30_000)}</t></si>"));
        Refuses("damaged", Workbooks.Of(string.Concat(Enumerable.Repeat("<a>", 1_000_000))));
        Dictionary<string, string> parts = Workbooks.Parts("<row><c><v>&one;</v></c></row>");
        parts["xl/sheet.xml"] = "<!DOCTYPE worksheet [<!ENTITY one '1'>]>" + parts["xl/sheet.xml"];
        Refuses("damaged", Workbooks.Zip(parts));
    }

    [Fact]
    public void OtherAndDamagedFilesAreNamed()
    {
        byte[] stored = Workbooks.Zip(Workbooks.Parts(Number), CompressionLevel.NoCompression);
        Assert.Equal(1234.5, Read(TextTests.Gzip(stored)).Entries[0].Value);
        Refuses("cut off", stored[..^30]);
        stored[stored.AsSpan().IndexOf("1234.5"u8)]++;
        Refuses("damaged", stored);
        Refuses("not an .xlsx workbook", Workbooks.Zip(new() { ["table.csv"] = "1,2" }));
        Refuses("old .xls", [0xD0, 0xCF, 0x11, 0xE0, 0, 0]);
    }

    [Fact]
    public void ACoverSheetIsPassedOverWithAWarning()
    {
        Dictionary<string, string> parts = Workbooks.Parts(Number);
        void Insert(string part, string after, string text) => parts[part] = parts[part].Replace(after, after + text);
        Insert("xl/workbook.xml", "<sheets>", "<sheet name='Cover' r:id='z'/>");
        Insert("xl/_rels/workbook.xml.rels", "<Relationships>", "<Relationship Id='z' Type='/worksheet' Target='z'/>");
        parts["xl/z"] = parts["xl/sheet.xml"].Replace("<c><v>1234.5", "<c t='str'><v>Notes");
        List<string> warnings = [];
        using var lines = new LineReader(new MemoryStream(Workbooks.Zip(parts)), "book") { Warning = warnings.Add };
        Assert.True(lines.MoveNext() && lines.Line.SequenceEqual("1234.5"u8));
        Assert.Equal(["book: only the sheet 'One' is read, of 2."], warnings);
    }

    private static LineReader Open(byte[] file) => new(new MemoryStream(file), "book");

    private static MatrixData Read(byte[] file) => MatrixReader.Read(Open(file), Layout.Table, symmetric: false);

    private static void Refuses(string cause, byte[] file)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(file)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 << 20);
    }
}
