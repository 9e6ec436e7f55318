using System.CommandLine;
using System.Text.Json;

namespace NativeSdp.Cli;

/// <summary>nsdp sos.</summary>
internal sealed class SosCommand : SolvingCommand
{
    private readonly Argument<string> _input = new("FORMULA|FILE")
    {
        Description = "A polynomial, such as 'x^4 - 2x^2y + 3y^2', or a file that holds one; - for standard input.",
    };

    private readonly FileFlag _basis = new("--basis", "The monomials that the squares may use, one a line.");
    private readonly Option<bool> _lowerBound =
        new("--lower-bound") { Description = "Find the largest constant that can be subtracted." };
    private readonly Option<string> _multiplier = new("--multiplier")
    {
        HelpName = "auto|FORMULA",
        Description = "Decompose this times the polynomial; auto tries powers of the sum of the variables' squares.",
    };

    private readonly ChoiceFlag<GramMethod> _method = new("--method", "The method for the Gram matrix");

    public SosCommand(Terminal terminal)
        : base("sos", "Write a polynomial as a sum of few squares, exactly where it can.", "the certificate as JSON",
            terminal)
    {
        Arguments.Add(_input);
        AddAll(_basis, _lowerBound, _multiplier, _method);
    }

    protected override Summary Run()
    {
        Polynomial polynomial = ReadPolynomial();
        SosOptions options = ReadOptions(polynomial);
        SosResult result = Solve(cancellation =>
        {
            try
            {
                return SumOfSquares.Solve(polynomial, options, cancellation);
            }
            catch (ArgumentException refusal) when (refusal.ParamName is null)
            {
                throw new UsageException(refusal.Message);
            }
        });
        SosCertificate? certificate = result.Certificate;
        if (certificate is { IsExact: false })
        {
            Terminal.Warn("no rational certificate was found, so the squares are numerical and prove nothing.");
        }

        if (OutPath is { } path && certificate is not null)
        {
            AtomicFile.Write(path, stream => Certificates.Write(stream, certificate));
        }

        Illustrate(SosPictures.Of(polynomial, result));
        Summary summary = Summary.Of(result.Report, SolveTime)
            .Add("variables", string.Join(", ", polynomial.Variables), json => WriteList(json, polynomial.Variables))
            .Add("exact", certificate?.IsExact ?? false);
        return result.Refutation is { } refutation
            ? Describe(summary, refutation, polynomial, options)
            : Describe(summary, certificate!);
    }

    private static Summary Describe(Summary summary, SosCertificate certificate) => summary
        .Add("multiplier", certificate.Multiplier.ToString())
        .Add("lowerBound", certificate.LowerBound.ToString())
        .Add(
            "squares",
            string.Join('\n', certificate.Squares.Select(square =>
                $"{square.Weight} * ({square.Polynomial.ToString(!certificate.IsExact)})^2").DefaultIfEmpty("none")),
            json => Certificates.WriteSquares(json, certificate.Squares, decimals: !certificate.IsExact));

    private static Summary Describe(Summary summary, SosRefutation refutation, Polynomial polynomial,
        SosOptions options) => summary
        .Add("multiplier", null, json => json.WriteStringValue(options.Multiplier?.ToString() ?? "1"))
        .Add("lowerBound", null, json => json.WriteStringValue("0"))
        .Add("squares", null, json => WriteList(json, []))
        .Add("evidence", refutation.Reason, json =>
        {
            json.WriteStartObject();
            json.WriteString("kind", Names.Of(refutation.Kind));
            json.WriteString("reason", refutation.Reason);
            if (refutation.Kind == RefutationKind.NegativePoint)
            {
                json.WritePropertyName("point");
                WriteList(json, refutation.Point.Take(polynomial.Variables.Count).Select(value => value.ToString()));
            }
            else if (refutation.Functional is { } functional)
            {
                json.WriteString("functional", functional.ToString());
                json.WritePropertyName("basis");
                WriteList(json, refutation.Basis.Select(monomial => monomial.ToString()));
            }

            json.WriteEndObject();
        });

    private static void WriteList(Utf8JsonWriter json, IEnumerable<string> items)
    {
        json.WriteStartArray();
        foreach (string item in items)
        {
            json.WriteStringValue(item);
        }

        json.WriteEndArray();
    }

    /// <summary>
    /// A word that ends like a file's name, or is a path, is never a formula, so a typing slip gets named.
    /// </summary>
    private Polynomial ReadPolynomial()
    {
        string input = Parsed.GetRequiredValue(_input);
        int point = input.LastIndexOf('.');
        bool namesFile = point >= 0 && input.Length - point > 2 && input[(point + 1)..].All(char.IsAsciiLetter)
            && !input.Contains('^');
        if (input == InputStream.StandardInput || File.Exists(input) || namesFile
            || input is ['/', ..] or ['.', '/' or '.', ..])
        {
            using LineReader lines = Open(input);
            return FormulaFile.ReadPolynomial(lines);
        }

        return FormulaFile.Parse(input, [], "the formula", 0);
    }

    private SosOptions ReadOptions(Polynomial polynomial)
    {
        string? multiplier = Parsed.GetValue(_multiplier);
        using LineReader? basis = _basis.Read(Parsed) is { } path ? Open(path) : null;
        return WithCommon(new SosOptions
        {
            Method = _method.Read(Parsed),
            Basis = basis is null ? null : FormulaFile.ReadBasis(basis, polynomial),
            FindsLowerBound = Parsed.GetValue(_lowerBound),
            FindsMultiplier = multiplier == "auto",
            Multiplier = multiplier is null or "auto"
                ? null
                : FormulaFile.Parse(multiplier, polynomial.Names, "--multiplier", 0),
        });
    }
}
