namespace NativeSdp;

/// <summary>
/// Decomposes any number of polynomials over one basis, numerically. The constructor takes all the memory, and
/// <see cref="Solve"/> allocates nothing. One solver serves one call at a time.
/// </summary>
public sealed class SumOfSquaresSolver : IDisposable
{
    private readonly GramBasis _basis;
    private readonly GramSolver _solver;

    /// <summary>Sets up for the given monomials, or else for those of the template's Newton polytope.</summary>
    public SumOfSquaresSolver(Polynomial template, IReadOnlyList<Polynomial>? basis = null, GramOptions? options = null)
    {
        (_basis, GramProblem problem) = Match(template, basis);
        _solver = new(problem, options);
        Basis = Array.ConvertAll(_basis.Monomials, _basis.ToPolynomial);
        Products = _basis.Products.ConvertAll(_basis.ToPolynomial).AsReadOnly();
    }

    /// <summary>The monomial of each row of a factor. Each column is a polynomial to be squared.</summary>
    public IReadOnlyList<Polynomial> Basis { get; }

    /// <summary>The monomial of each coefficient.</summary>
    public IReadOnlyList<Polynomial> Products { get; }

    /// <inheritdoc cref="GramSolver.MaxRank"/>
    public int MaxRank => _solver.MaxRank;

    internal Workers Workers => _solver.Workers;

    /// <summary>A polynomial's coefficients in the order of <see cref="Products"/>.</summary>
    public double[] CoefficientsOf(Polynomial polynomial) => Coefficients(_basis, polynomial);

    /// <summary>Finds few squares for the polynomial with these coefficients.</summary>
    public SolveReport Solve(
        ReadOnlySpan<double> coefficients, GramFactor destination, CancellationToken cancellationToken = default) =>
        _solver.Solve(coefficients, destination, cancellationToken);

    /// <summary>Stops the solver's threads.</summary>
    public void Dispose() => _solver.Dispose();

    internal static (GramBasis Basis, GramProblem Problem) Match(
        Polynomial polynomial, IReadOnlyList<Polynomial>? given)
    {
        string[] names = Polynomial.Union([polynomial, .. given ?? []]);
        var basis = GramBasis.For(names, polynomial.In(names).Coefficients.Keys, GramBasis.Read(given, names));
        double[] coefficients = Coefficients(basis, polynomial);
        return (basis, new(new CoefficientStructure(basis.Classes), coefficients));
    }

    private static double[] Coefficients(GramBasis basis, Polynomial polynomial)
    {
        ArgumentNullException.ThrowIfNull(polynomial);
        if (polynomial.Names.Except(basis.Variables).FirstOrDefault() is { } stranger)
        {
            throw new ArgumentException($"The basis has no variable {stranger}.", nameof(polynomial));
        }

        double[] coefficients = new double[basis.Products.Count];
        foreach ((Monomial monomial, Rational value) in polynomial.In(basis.Variables).Coefficients)
        {
            int number = basis.NumberOf(monomial);
            coefficients[number >= 0 ? number : throw new ArgumentException(
                $"The term in {monomial.ToString(basis.Variables)} is no product of two monomials of the basis.",
                nameof(polynomial))] = (double)value;
        }

        return coefficients;
    }
}
