using System.IO.Compression;
using System.Text;
using System.Xml;

namespace NativeSdp.Formats;

/// <summary>An .xlsx file, whose first visible sheet with numbers becomes text for the other readers.</summary>
internal sealed class Workbook
{
    /// <summary>The largest file, in bytes.</summary>
    public const int MaxFileLength = 1 << 28;

    // Real sheets unpack to 5 to 30 times their size, and a zip bomb to a thousand times.
    private const int MostGrowth = 100, Allowance = 1 << 23, MaxDepth = 64;
    private readonly ZipArchive _archive;
    private readonly LineReader _lines;
    private readonly long _limit;
    private long _unpacked;

    private Workbook(ZipArchive archive, long fileLength, LineReader lines) =>
        (_archive, _lines, _limit) = (archive, lines, Allowance + (MostGrowth * fileLength));

    /// <summary>The text has a line for each row, so errors name the sheet's own row numbers.</summary>
    public static Stream ToText(Stream source, LineReader lines)
    {
        using MemoryStream file = InputStream.ReadAll(source, MaxFileLength)
            ?? throw lines.ErrorAt(0, $"the workbook passes the limit of {MaxFileLength >> 20} MB. Save it as CSV.");
        try
        {
            using var archive = new ZipArchive(file);
            return new Workbook(archive, file.Length, lines).ReadFirstSheet();
        }
        catch (Exception error) when (error is InvalidDataException or XmlException or IOException
            or NotSupportedException or ArgumentException)
        {
            throw lines.ErrorAt(0, $"the workbook is cut off or damaged.");
        }
    }

    /// <summary>Gathers the text of a string item or a cell, without its phonetic guides or its formula.</summary>
    public static string? ReadText(XmlReader xml, out bool hasFormula)
    {
        (StringBuilder? more, string? text, string element, int depth) = (null, null, "", xml.Depth);
        (hasFormula, bool isGuide) = (false, false);
        for (bool open = !xml.IsEmptyElement; open && Advance(xml) && xml.Depth > depth;)
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            {
                bool opens = xml.NodeType == XmlNodeType.Element && !xml.IsEmptyElement;
                (element, isGuide) = (opens ? xml.LocalName : "", xml.LocalName == "rPh" ? opens : isGuide);
                hasFormula |= xml.LocalName == "f";
            }
            else if (element is "v" or "t" && !isGuide)
            {
                _ = text is null ? null : (more ??= new(text)).Append(xml.Value);
                text ??= xml.Value;
            }
        }

        return more?.ToString() ?? text;
    }

    private static bool Advance(XmlReader xml) =>
        xml.Read() && (xml.Depth <= MaxDepth ? true : throw new XmlException());

    private static string FolderOf(string part) => part[..(part.LastIndexOf('/') + 1)];

    private SheetText ReadFirstSheet()
    {
        string book = ReadLinks("").FirstOrDefault(link => link.Kind == "officeDocument").Part ?? "xl/workbook.xml";
        List<(string Id, string Kind, string Part)> links = ReadLinks(book);
        ILookup<string, string> worksheets =
            links.Where(link => link.Kind == "worksheet").ToLookup(link => link.Id, link => link.Part);
        (List<(string Name, string Part)> sheets, bool countsFrom1904) = ([], false);
        foreach (XmlReader xml in Elements(book.EndsWith(".bin", StringComparison.Ordinal) ? null : book))
        {
            countsFrom1904 |= xml.LocalName == "workbookPr" && xml["date1904"] is "1" or "true";
            if (xml.LocalName == "sheet" && xml["state"] is null or "visible")
            {
                string name = xml["name"] ?? "";
                while (xml.MoveToNextAttribute())
                {
                    sheets.AddRange(
                        xml.LocalName == "id" ? worksheets[xml.Value].Take(1).Select(at => (name, at)) : []);
                }
            }
        }

        IEnumerable<XmlReader> Linked(string kind) => Elements(links.Find(link => link.Kind == kind).Part);
        string[] strings =
            [.. Linked("sharedStrings").Where(xml => xml.LocalName == "si").Select(xml => ReadText(xml, out _) ?? "")];
        var dates = new DateStyles(Linked("styles"), countsFrom1904);
        return sheets.Count > 0
            ? Choose(sheets, limit => new(_lines, strings, dates, limit))
            : throw _lines.ErrorAt(0, $"this zip archive is not an .xlsx workbook. Save the table as .xlsx or CSV.");
    }

    /// <summary>A cover sheet has only words, and counts only if no sheet has a number.</summary>
    private SheetText Choose(List<(string Name, string Part)> sheets, Func<long, SheetText> create)
    {
        (SheetText? chosen, string chosenName, long spare) = (null, "", _limit);
        foreach ((string name, string part) in sheets.TakeWhile(_ => chosen?.HasNumbers != true))
        {
            SheetText sheet = create(spare);
            if (sheet.Read(_archive.GetEntry(part) is null ? throw new InvalidDataException() : Elements(part))
                && (chosen is null || sheet.HasNumbers))
            {
                (chosen, chosenName) = (sheet, name);
            }

            spare -= sheet.StoredBytes;
        }

        if (chosen is not null && sheets.Count > 1)
        {
            _lines.Warn($"only the sheet {LineReader.Quote(chosenName)} is read, of {sheets.Count}.");
        }

        return chosen ?? throw _lines.ErrorAt(0, $"the workbook is empty.");
    }

    /// <summary>The parts that a part refers to. The empty name is the package itself.</summary>
    private List<(string Id, string Kind, string Part)> ReadLinks(string part)
    {
        List<(string, string, string)> links = [];
        string folder = FolderOf(part);
        foreach (XmlReader xml in Elements($"{folder}_rels/{part[folder.Length..]}.rels"))
        {
            if ((xml["Id"], xml["Type"], xml["Target"]) is ({ } id, { } type, { } target))
            {
                links.Add((id, type[FolderOf(type).Length..], target is ['/', ..] ? target[1..] : folder + target));
            }
        }

        return links;
    }

    /// <summary>Stops on each element of a part. One that is absent has none.</summary>
    private IEnumerable<XmlReader> Elements(string? part)
    {
        if (part is null || _archive.GetEntry(part) is not { } entry)
        {
            yield break;
        }

        if ((ulong)entry.Length > (ulong)(_limit - _unpacked))
        {
            throw _lines.ErrorAt(0, $"the workbook unpacks to more than {MostGrowth} times its size. Save it as CSV.");
        }

        _unpacked += entry.Length;
        using var data = new ZipPart(entry);
        using var xml = XmlReader.Create(data, new() { DtdProcessing = DtdProcessing.Prohibit, IgnoreComments = true });
        while (Advance(xml))
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                yield return xml;
            }
        }
    }
}
