namespace NativeSdp.Benchmarks;

/// <summary>The instances of Ma and Zhi: f = m' L L' m, where L has whole entries from -10 to 10.</summary>
internal sealed class PlantedSos
{
    /// <summary>The first monomials in graded order, or with a degree, a random choice of those up to it.</summary>
    public PlantedSos(int order, int rank, int variables, int degree, int seed)
    {
        var random = new Random(seed);
        string[] names = [.. Enumerable.Range(1, variables).Select(k => $"x{k}")];
        IEnumerable<short[]> graded = Enumerable.Range(0, degree > 0 ? degree + 1 : order)
            .SelectMany(total => OfDegree(variables, total));
        short[][] exponents = [.. degree > 0 ? graded : graded.Take(order)];
        if (degree > 0)
        {
            random.Shuffle(exponents);
        }

        var basis = new GramBasis(names, [.. exponents.Take(order).Select(each => new Monomial(each))]);
        double[][] rows = [.. basis.Monomials.Select(
            _ => Enumerable.Range(0, rank).Select(_ => (double)random.Next(-10, 11)).ToArray())];
        long[] coefficients = new long[basis.Products.Count];
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j < order; j++)
            {
                coefficients[basis.Classes.Row(i)[j]] += (long)Vectors.Dot(rows[i], rows[j]);
            }
        }

        Polynomial = new(
            names, basis.Products.Zip(coefficients, (product, value) => KeyValuePair.Create(product, (Rational)value)));
        Basis = Array.ConvertAll(basis.Monomials, monomial => Polynomial.Term(names, 1, monomial));
        (Problem, Constraints) = (basis.Problem(Polynomial, 0), coefficients.Length);
    }

    public Polynomial Polynomial { get; }

    public Polynomial[] Basis { get; }

    public GramProblem Problem { get; }

    public int Constraints { get; }

    private static IEnumerable<short[]> OfDegree(int variables, int degree) => variables == 1
        ? [[(short)degree]]
        : from rest in Enumerable.Range(0, degree + 1)
          from tail in OfDegree(variables - 1, rest)
          select (short[])[(short)(degree - rest), .. tail];
}
