namespace NativeSdp.Benchmarks;

/// <summary>
/// Each public polynomial as it stands, with a multiplier where it needs one, and with a lower bound.
/// </summary>
internal static class SosSuite
{
    public static void Run()
    {
        Table.Begin("polynomial", "answer", "with a multiplier", "lower bound", "seconds for all");
        foreach (string path in Directory.GetFiles(Settings.Shared("data/sos"), "*.txt").Order()
            .Where(Settings.Selects))
        {
            Polynomial polynomial = Polynomial.Parse(File.ReadAllText(path));
            SosResult plain = SumOfSquares.Solve(polynomial),
                bound = SumOfSquares.Solve(polynomial, new() { FindsLowerBound = true });
            SosResult? multiplied = plain.Refutation is null
                ? null
                : SumOfSquares.Solve(polynomial, new() { FindsMultiplier = true });
            Table.Row(
                Path.GetFileNameWithoutExtension(path), Describe(plain), multiplied is null
                    ? null
                    : Describe(multiplied),
                bound.Certificate is null ? "none" : $"{(double)bound.Certificate.LowerBound:G7}, {Describe(bound)}",
                new[] { plain, bound, multiplied }.Sum(result => result?.Report.Elapsed.TotalSeconds));
        }
    }

    public static bool Verifies(SosCertificate? certificate)
    {
        using var stream = new MemoryStream();
        if (certificate is not null)
        {
            Certificates.Write(stream, certificate);
            stream.Position = 0;
        }

        return certificate is not null && Certificates.Verify(stream).IsValid;
    }

    private static string Describe(SosResult result) => result.Certificate is not { } certificate
        ? $"no: {result.Refutation!.Kind}"
        : Checks.Mark($"{certificate.Squares.Count} {(certificate.IsExact ? "exact" : "numerical")}",
            Verifies(certificate) == certificate.IsExact);
}
