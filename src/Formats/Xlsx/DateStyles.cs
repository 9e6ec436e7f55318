using System.Globalization;
using System.Xml;

namespace NativeSdp.Formats;

/// <summary>A sheet stores a date as a number with a style. It is a label, and must not pass as a value.</summary>
internal sealed class DateStyles
{
    private readonly List<bool> _isDate = [];
    private readonly bool _countsFrom1904;

    public DateStyles(IEnumerable<XmlReader> elements, bool countsFrom1904)
    {
        _countsFrom1904 = countsFrom1904;
        Dictionary<int, bool> custom = [];
        bool areCellStyles = false;
        foreach (XmlReader xml in elements)
        {
            areCellStyles = xml.Depth == 1 ? xml.LocalName == "cellXfs" : areCellStyles;
            int format = int.TryParse(xml["numFmtId"], CultureInfo.InvariantCulture, out int number) ? number : 0;
            if (xml.LocalName == "numFmt" && xml.Depth == 2)
            {
                custom[format] = ShowsDate(xml["formatCode"] ?? "");
            }
            else if (xml.LocalName == "xf" && areCellStyles)
            {
                _isDate.Add(custom.GetValueOrDefault(format, format is (>= 14 and <= 17) or 22));
            }
        }
    }

    /// <summary>A number as it is stored, or as an ISO date if its style shows one.</summary>
    public string Show(string number, string? style)
    {
        const double LastDay = 2_900_000, DaysFrom1900To1904 = 1462;
        if (!int.TryParse(style, CultureInfo.InvariantCulture, out int index) || !_isDate.ElementAtOrDefault(index)
            || !double.TryParse(number, CultureInfo.InvariantCulture, out double days)
            || days is not (>= 0 and < LastDay))
        {
            return number;
        }

        return DateTime.FromOADate(days + (_countsFrom1904 ? DaysFrom1900To1904 : 0))
            .ToString(double.IsInteger(days) ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);
    }

    /// <summary>Whether a day, a year or a month's name stands outside the code's literal text and brackets.</summary>
    private static bool ShowsDate(string code)
    {
        char closing = '\0';
        for (int at = 0; at < code.Length; at++)
        {
            if (closing != '\0')
            {
                closing = code[at] == closing ? '\0' : closing;
                continue;
            }

            if (code[at] is 'd' or 'D' or 'y' or 'Y'
                || code.AsSpan(at).StartsWith("mmm", StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }

            closing = code[at] switch { '"' => '"', '[' => ']', _ => '\0' };
            at += code[at] is '\\' or '_' or '*' ? 1 : 0;
        }

        return false;
    }
}
