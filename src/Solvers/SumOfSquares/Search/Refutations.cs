namespace NativeSdp;

/// <summary>Finds the evidence that needs no solve, and words all of it.</summary>
internal static class Refutations
{
    public static SosRefutation? AtPoint(Polynomial polynomial, Rational[]? point) => point is null ? null : new(
        RefutationKind.NegativePoint,
        $"its value is {polynomial.Evaluate(point)}{(point.Length == 0 ? "" : " at ")}"
        + $"{string.Join(", ", polynomial.Names.Zip(point, (name, value) => $"{name} = {value}"))}.")
    {
        Point = point,
    };

    /// <summary>A term that is no product of the basis, or a negative one that only one square makes.</summary>
    /// <param name="target">The polynomial.</param>
    /// <param name="basis">All monomials that its squares may use.</param>
    /// <param name="isGiven">Whether those are the caller's.</param>
    /// <param name="adjustable">The terms whose coefficients are still open.</param>
    public static SosRefutation? ByTerms(
        Polynomial target, GramBasis basis, bool isGiven, Polynomial? adjustable = null)
    {
        string where = isGiven ? "in the given basis" : "that its Newton polytope allows";
        foreach ((Monomial monomial, Rational value) in target.Coefficients)
        {
            int number = basis.NumberOf(monomial);
            if (adjustable?[monomial].IsZero != false
                && (number < 0 || (value.Sign < 0 && basis.Classes.Sizes[number] == 1)))
            {
                string term = Polynomial.Term(target.Names, value, monomial).ToString();
                return new(RefutationKind.Polytope, number < 0
                    ? $"its term {term} is no product of two monomials {where}."
                    : $"its term {term} is negative, but among the monomials {where} it arises only as a square.");
            }
        }

        return null;
    }

    public static SosRefutation ByFunctional(Polynomial functional, GramBasis basis) => new(
        RefutationKind.Functional,
        Guard.Text(
            $"a linear functional is negative on it, and on no square over the {basis.Order} monomials that it may "
            + $"use."))
    {
        Functional = functional,
        Basis = Array.ConvertAll(basis.Monomials, basis.ToPolynomial),
    };
}
