namespace NativeSdp;

/// <summary>The monomials m of f = m' W m, and their products, each of which is one constraint on W.</summary>
internal sealed class GramBasis
{
    public const int MaxOrder = 10_000;
    private readonly Dictionary<Monomial, int> _numbers = [];

    public GramBasis(string[] variables, Monomial[] monomials)
    {
        int order = monomials.Length;
        (Variables, Monomials) = (variables, monomials);
        MemoryBudget.Require(sizeof(int) * (long)order * order, "This basis");
        int[] table = new int[order * order];
        short[] storage = new short[variables.Length];
        long mostProducts = MemoryBudget.Available / (400 + (2 * variables.Length));
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Monomial product = monomials[i].Times(monomials[j], storage);
                if (!_numbers.TryGetValue(product, out int number))
                {
                    _numbers[product] = number = Products.Count;
                    Products.Add(product);
                    storage = new short[variables.Length];
                }

                table[(i * order) + j] = table[(j * order) + i] = number;
            }

            if (Products.Count > mostProducts)
            {
                throw new InsufficientMemoryException(
                    Guard.Text($"The products of these {order:N0} monomials do not fit in memory."));
            }
        }

        Classes = new(order, Products.Count, table);
    }

    public string[] Variables { get; }

    public Monomial[] Monomials { get; }

    public List<Monomial> Products { get; } = [];

    public EntryClasses Classes { get; }

    public int Order => Monomials.Length;

    /// <summary>
    /// The caller's monomials, which are over the same variables, or else those of the Newton polytope.
    /// </summary>
    public static GramBasis For(string[] variables, IReadOnlyCollection<Monomial> support, Monomial[]? given) => new(
        variables,
        given ?? NewtonPolytope.Basis(support, variables.Length) ?? throw new BasisTooLargeException());

    /// <summary>Checks the caller's basis, and drops its repeats.</summary>
    public static Monomial[]? Read(IReadOnlyList<Polynomial>? basis, string[] variables)
    {
        Guard.Range(!(basis?.Count > MaxOrder), basis?.Count, "Basis.Count", "at most 10,000");
        return basis?.Select((monomial, k) => monomial.Coefficients.Count == 1
                ? monomial.In(variables).Coefficients.Keys.Single()
                : throw new ArgumentException(Guard.Text($"Basis[{k}] is {monomial}, which is not a monomial."),
                    nameof(basis)))
            .Distinct().ToArray();
    }

    /// <summary>The number of a product, or -1.</summary>
    public int NumberOf(Monomial product) => _numbers.GetValueOrDefault(product, -1);

    /// <summary>Matches the coefficients of 2^shift times a polynomial whose terms are all products.</summary>
    public GramProblem Problem(Polynomial polynomial, int shift) => new(
        new CoefficientStructure(Classes), [.. Products.Select(product => polynomial[product].ToDouble(shift))]);

    public Polynomial ToPolynomial(Monomial monomial) => Polynomial.Term(Variables, 1, monomial);

    public Polynomial Combine(IEnumerable<Rational> coefficients) =>
        new(Variables, Monomials.Zip(coefficients, KeyValuePair.Create));
}

/// <summary>A Newton polytope past the limit.</summary>
internal sealed class BasisTooLargeException() : ArgumentException(Guard.Text(
    $"The Newton polytope passes the limit of {GramBasis.MaxOrder:N0} monomials. Give a smaller basis."));
