using System.Text.Json;

namespace NativeSdp.Formats;

/// <summary>The outcome of checking a certificate.</summary>
/// <param name="IsValid">Whether it proves its claim in exact arithmetic.</param>
/// <param name="Reason">What it proves, or where it fails.</param>
public readonly record struct Verification(bool IsValid, string Reason);

/// <summary>Sum-of-squares certificates as JSON.</summary>
public static class Certificates
{
    internal const string Format = "nativesdp-sos-certificate";
    internal const int Version = 1;

    /// <summary>Writes a certificate, and leaves the stream open.</summary>
    public static void Write(Stream destination, SosCertificate certificate)
    {
        ArgumentNullException.ThrowIfNull(certificate);
        using (var json = new Utf8JsonWriter(
            destination, new()
            {
                Indented = true,
                NewLine = "\n",
                Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping
            }))
        {
            json.WriteStartObject();
            json.WriteString("format", Format);
            json.WriteNumber("version", Version);
            json.WriteString("polynomial", certificate.Polynomial.ToString());
            json.WriteBoolean("exact", certificate.IsExact);
            json.WriteString("multiplier", certificate.Multiplier.ToString());
            json.WriteString("lowerBound", certificate.LowerBound.ToString());
            json.WritePropertyName("squares");
            WriteSquares(json, certificate.Squares, decimals: !certificate.IsExact);
            json.WritePropertyName("multiplierSquares");
            WriteSquares(json, certificate.MultiplierSquares, decimals: false);
            json.WriteEndObject();
        }

        destination.WriteByte((byte)'\n');
    }

    /// <summary>Checks a certificate in exact arithmetic, with code that shares nothing with the search.</summary>
    /// <exception cref="InputException">It is not a certificate, or is of a later version.</exception>
    public static Verification Verify(Stream source) => CertificateChecker.Check(source, "certificate");

    internal static void WriteSquares(Utf8JsonWriter json, IReadOnlyList<WeightedSquare> squares, bool decimals)
    {
        json.WriteStartArray();
        foreach ((Rational weight, Polynomial polynomial) in squares)
        {
            json.WriteStartObject();
            json.WriteString("weight", weight.ToString());
            json.WriteString("polynomial", polynomial.ToString(decimals));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
