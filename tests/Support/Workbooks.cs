using System.IO.Compression;
using System.Security;
using System.Text;

namespace NativeSdp.Tests;

/// <summary>The least that makes an .xlsx file.</summary>
internal static class Workbooks
{
    private const string Kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static Dictionary<string, string> Parts(string rows, string strings = "") => new()
    {
        ["xl/workbook.xml"] =
            $"<workbook xmlns:r='{Kinds}'><sheets><sheet name='One' r:id='a'/></sheets></workbook>",
        ["xl/_rels/workbook.xml.rels"] = $"""
            <Relationships><Relationship Id='a' Type='{Kinds}/worksheet' Target='/xl/sheet.xml'/>
            <Relationship Id='b' Type='{Kinds}/sharedStrings' Target='strings.xml'/>
            <Relationship Id='c' Type='{Kinds}/styles' Target='styles.xml'/></Relationships>
            """,
        ["xl/strings.xml"] = $"<sst>{strings}</sst>",
        ["xl/styles.xml"] = """
            <styleSheet><numFmts><numFmt numFmtId='164' formatCode='d/m/yy'/>
            <numFmt numFmtId='165' formatCode='[Red]0.0" days"'/></numFmts>
            <cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs>
            </styleSheet>
            """,
        ["xl/sheet.xml"] = $"<worksheet><sheetData>{rows}</sheetData></worksheet>",
    };

    public static byte[] Of(string rows, string strings = "") => Zip(Parts(rows, strings));

    /// <summary>A cell is a string, a double or null.</summary>
    public static byte[] Of(IEnumerable<IEnumerable<object?>> rows) => Of(string.Concat(rows.Select(row =>
        $"<row>{string.Concat(row.Select(cell => cell switch
        {
            string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            double number => Guard.Text($"<c><v>{number}</v></c>"),
            _ => "<c/>",
        }))}</row>")));

    public static byte[] Zip(Dictionary<string, string> parts, CompressionLevel level = CompressionLevel.Optimal)
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in parts)
            {
                ZipArchiveEntry entry = archive.CreateEntry(name, level);
                entry.LastWriteTime = new DateTime(2000, 1, 1);
                using Stream part = entry.Open();
                part.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return file.ToArray();
    }
}
