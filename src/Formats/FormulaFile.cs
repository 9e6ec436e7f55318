using System.Text;

namespace NativeSdp.Formats;

/// <summary>Polynomials and monomial bases in files.</summary>
internal static class FormulaFile
{
    /// <summary>One formula, which may run over several lines.</summary>
    public static Polynomial ReadPolynomial(LineReader lines)
    {
        var text = new StringBuilder();
        while (lines.MoveNext())
        {
            text.Append(Clean(lines)).Append('\n');
            if (text.Length > LineReader.MaxLineLength)
            {
                throw lines.Error($"the formula is longer than the limit of {LineReader.MaxLineLength >> 20} MB.");
            }
        }

        return Parse(text.ToString(), [], lines.Name, 1);
    }

    /// <summary>A monomial a line, in the polynomial's variables.</summary>
    public static List<Polynomial> ReadBasis(LineReader lines, Polynomial polynomial)
    {
        List<Polynomial> basis = [];
        while (lines.MoveNext())
        {
            string text = Clean(lines).TrimEnd(',', ';');
            if (text.AsSpan().Trim(" \t\u00A0\u001A\uFEFF") is [] or ['#', ..])
            {
                continue;
            }

            Polynomial monomial = Parse(text, polynomial.Names, lines.Name, lines.Number);
            if (monomial.Coefficients.Count != 1 || basis.Count == GramBasis.MaxOrder)
            {
                throw basis.Count == GramBasis.MaxOrder
                    ? lines.Error($"the basis passes the limit of {GramBasis.MaxOrder:N0} monomials.")
                    : lines.Error($"{LineReader.Quote(lines.Line)} is not a monomial.");
            }

            basis.Add(monomial);
        }

        return basis.Count > 0 ? basis : throw lines.ErrorAt(0, $"the basis holds no monomial.");
    }

    /// <summary>The first line is 0 for text that is not from a file.</summary>
    public static Polynomial Parse(string formula, string[] known, string source, long firstLine)
    {
        try
        {
            return new FormulaParser(formula, known).Parse();
        }
        catch (FormulaException error)
        {
            throw new InputException(source, firstLine == 0 ? 0 : firstLine + error.Line - 1, error.Cause);
        }
    }

    // A spreadsheet may have put the line in quotes.
    private static string Clean(LineReader lines) =>
        LineReader.Decode(lines.Line).TrimEnd() is var line && line is ['"', .., '"'] ? line[1..^1] : line;
}
