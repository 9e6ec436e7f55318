using System.Numerics;
using System.Text.Json;
using WrittenSquares =
    System.Collections.Generic.List<(System.Collections.Generic.List<NativeSdp.Formats.WrittenTerm> Weight,
    System.Collections.Generic.List<NativeSdp.Formats.WrittenTerm> Root)>;

namespace NativeSdp.Formats;

/// <summary>
/// Checks multiplier * (polynomial - lowerBound) = Σ weight * root², with no negative weight and a multiplier that is a
/// sum of squares and not zero. It believes nothing else in the file, the "exact" flag included.
/// </summary>
internal sealed class CertificateChecker
{
    private const double MaxProducts = 2e10;
    private const int MaxLength = 1 << 30;
    private readonly List<WrittenTerm> _polynomial, _multiplier, _bound;
    private readonly WrittenSquares _squares, _multiplierSquares;
    private readonly ExponentPacking _packing;
    private readonly string _claim;

    private CertificateChecker(JsonElement root)
    {
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("format", out JsonElement format)
            || format.ToString() != Certificates.Format)
        {
            throw new FormatException($"this is not a certificate: its \"format\" must be \"{Certificates.Format}\"");
        }

        if (Member(root, "version", JsonValueKind.Number) is var version
            && (!version.TryGetInt32(out int number) || number is < 1 or > Certificates.Version))
        {
            throw new FormatException(
                $"the certificate has format version {version}, and this release reads up to {Certificates.Version}");
        }

        (_polynomial, _multiplier, _bound) =
            (Sum(root, "polynomial"), Sum(root, "multiplier"), Number(root, "lowerBound"));
        (_squares, _multiplierSquares) = (ReadSquares(root, "squares"), ReadSquares(root, "multiplierSquares"));
        List<WrittenTerm>[] roots = [.. _squares.Concat(_multiplierSquares).Select(square => square.Root)];
        if (roots.Sum(terms => Math.Pow(terms.Count, 2) / 2)
            + ((double)_polynomial.Count * _multiplier.Count) > MaxProducts)
        {
            throw new FormatException("checking it would pass the limit of 2e10 products of terms");
        }

        _packing = new([.. _polynomial, .. _multiplier, .. roots.SelectMany(terms => terms)]);
        _claim =
            $"{Shorten(root.GetProperty("polynomial").ToString())} >= "
            + $"{Shorten(root.GetProperty("lowerBound").ToString())} everywhere.";
    }

    public static Verification Check(Stream source, string name)
    {
        ArgumentNullException.ThrowIfNull(source);
        CertificateChecker checker;
        try
        {
            using MemoryStream text = InputStream.ReadAll(InputStream.Decode(source), MaxLength)
                ?? throw new FormatException("the certificate passes the limit of 1 GB");
            using JsonDocument document = JsonDocument.Parse(text, new() { AllowDuplicateProperties = false });
            checker = new(document.RootElement);
        }
        catch (JsonException error)
        {
            throw new InputException(name, (error.LineNumber ?? -1) + 1,
                "this is not valid JSON: it is cut off, damaged, or has a key twice.");
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or InvalidOperationException)
        {
            throw new InputException(name, 0, error is FormatException
                ? error.Message + "."
                : "the data is cut off or damaged.");
        }

        return checker.FindFault() is { } fault ? new(false, fault) : new(true, checker._claim);
    }

    private static JsonElement Member(JsonElement parent, string key, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(key, out JsonElement member)
            && member.ValueKind == kind
            ? member
            : throw new FormatException($"\"{key}\" is missing, or is not a JSON {kind.ToString().ToLowerInvariant()}");

    private static List<WrittenTerm> Sum(JsonElement parent, string key)
    {
        string text = Member(parent, key, JsonValueKind.String).GetString()!;
        try
        {
            return new WrittenSum(text).Read();
        }
        catch (FormatException error)
        {
            throw new FormatException($"\"{key}\" cannot be read: {error.Message}");
        }
    }

    private static List<WrittenTerm> Number(JsonElement parent, string key) =>
        Sum(parent, key) is var terms && terms.TrueForAll(term => term.Powers.Count == 0)
            ? terms
            : throw new FormatException($"\"{key}\" must be a number");

    private static WrittenSquares ReadSquares(JsonElement parent, string key) =>
        [.. Member(parent, key, JsonValueKind.Array).EnumerateArray()
            .Select(square => (Number(square, "weight"), Sum(square, "polynomial")))];

    private static string Shorten(string text) => text.Length > 200 ? text[..200] + "..." : text;

    private string? FindFault()
    {
        ExactSum multiplier = Exact(_multiplier), shifted = Exact(_polynomial);
        shifted.Subtract(Exact(_bound));
        return multiplier.IsZero
            ? "the multiplier is zero, which proves nothing."
            : FindFault(multiplier.Times(shifted), _squares, "squares", "multiplier * (polynomial - lowerBound)")
                ?? FindFault(multiplier, _multiplierSquares, "multiplierSquares", "the multiplier");
    }

    private string? FindFault(ExactSum rest, WrittenSquares squares, string key, string total)
    {
        if (squares.FindIndex(square => Exact(square.Weight).Tops[0].Sign < 0) is >= 0 and int negative)
        {
            return $"weight {negative + 1} of the {key} is negative.";
        }

        foreach ((List<WrittenTerm> weight, List<WrittenTerm> terms) in squares)
        {
            ExactSum root = Exact(terms);
            rest.Subtract(Exact(weight).Times(root.Times(root)));
        }

        if (rest.IsZero)
        {
            return null;
        }

        (BigInteger packed, BigInteger top) = rest.Tops.MaxBy(term => BigInteger.Abs(term.Value));
        double size = Math.Exp(BigInteger.Log(BigInteger.Abs(top)) - BigInteger.Log(rest.Bottom));
        string monomial = string.Join('*', _packing.Unpack(packed).Select(factor => factor.Power == 1
            ? factor.Variable
            : $"{factor.Variable}^{factor.Power}").DefaultIfEmpty("1"));
        return FormattableString.Invariant(
            $"the {key} do not add up to {total}: the coefficient of {monomial} is off by {size:0.0e0}.");
    }

    private ExactSum Exact(List<WrittenTerm> terms) => ExactSum.Of(terms, _packing);
}
