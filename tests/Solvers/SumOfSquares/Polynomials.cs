namespace NativeSdp.Tests;

internal static class Polynomials
{
    /// <summary>All monomials up to the degree, with whole coefficients up to the size.</summary>
    public static Polynomial Polynomial(this Random random, int variables, int degree, int size = 9)
    {
        IEnumerable<int[]> exponents = [[]];
        for (int k = 0; k < variables; k++)
        {
            exponents = [.. exponents.SelectMany(
                start => Enumerable.Range(0, degree - start.Sum() + 1).Select(last => (int[])[.. start, last]))];
        }

        return new([.. Enumerable.Range(1, variables).Select(k => $"x{k}")],
            exponents.Select(each => ((Rational)random.Next(-size, size + 1), each)));
    }

    public static Polynomial SumOfSquares(int count, Func<Polynomial> root) =>
        Enumerable.Range(0, count).Select(_ => root()).Select(each => each * each)
            .Aggregate((left, right) => left + right);

    /// <summary>The certificate as JSON, through the independent checker.</summary>
    public static Verification Verify(this SosCertificate certificate, Func<string, string>? tamper = null)
    {
        using var stream = new MemoryStream();
        Certificates.Write(stream, certificate);
        string text = System.Text.Encoding.UTF8.GetString(stream.ToArray());
        return Certificates.Verify(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(tamper?.Invoke(text) ?? text)));
    }
}
