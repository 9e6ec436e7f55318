namespace NativeSdp;

/// <summary>
/// A face of the cone of Gram matrices: the sums q' Q q for a list q of polynomials. The unknowns are the entries of Q,
/// numbered as in a <see cref="PackedTriangle"/>, and each monomial gives an equation.
/// </summary>
internal sealed class Face
{
    private readonly Dictionary<Monomial, int> _numbers = [];

    public Face(Polynomial[] generators)
    {
        Generators = generators;
        for (int j = 0, unknown = 0; j < Order; j++)
        {
            for (int i = j; i < Order; i++, unknown++)
            {
                foreach ((Monomial monomial, Rational value) in (generators[i] * generators[j]).Coefficients)
                {
                    if (_numbers.TryAdd(monomial, Rows.Count))
                    {
                        Monomials.Add(monomial);
                        Rows.Add([]);
                    }

                    Rows[_numbers[monomial]][unknown] = i == j ? value : 2 * value;
                }
            }
        }
    }

    public Polynomial[] Generators { get; }

    public int Order => Generators.Length;

    public List<Monomial> Monomials { get; } = [];

    public List<Dictionary<int, Rational>> Rows { get; } = [];

    public static Face Whole(GramBasis basis) => new(Array.ConvertAll(basis.Monomials, basis.ToPolynomial));

    /// <summary>Null if no Q at all gives the target.</summary>
    public AffineEquations? Match(Polynomial target, SharedLimits limits) =>
        target.Coefficients.Keys.All(_numbers.ContainsKey)
            ? AffineEquations.Reduce(Rows, Monomials.ConvertAll(monomial => target[monomial]), limits)
            : null;

    /// <summary>An equation's left side, for block 0 of a linear problem.</summary>
    public List<Entry> Constraint(int number) =>
    [
        .. from term in Rows[number]
           let place = PackedTriangle.Locate(Order, term.Key)
           select new Entry(0, place.Low, place.High, term.Value.ToDouble(place.Low == place.High ? 0 : -1)),
    ];

    public Polynomial Combine(IEnumerable<Rational> weights) => new(
        Generators[0].Names,
        Generators.Zip(weights).Where(pair => !pair.Second.IsZero)
            .SelectMany(pair => (pair.Second * pair.First).Coefficients));
}
