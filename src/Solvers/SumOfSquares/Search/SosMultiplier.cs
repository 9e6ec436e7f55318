namespace NativeSdp;

/// <summary>A multiplier, with the squares that show it is nowhere negative.</summary>
internal sealed record SosMultiplier(Polynomial Polynomial, WeightedSquare[] Squares)
{
    /// <summary>(Σ x²)^power for a form, and (1 + Σ x²)^power otherwise: Reznick's uniform denominators.</summary>
    public static SosMultiplier Sphere(string[] variables, int power, bool isForm)
    {
        var sphere = new Polynomial(variables, Enumerable.Range(0, variables.Length + (isForm ? 0 : 1))
            .Select(k => ((Rational)1, variables.Select((_, variable) => variable == k ? 2 : 0).ToArray())));
        return OfEvenTerms(
            Enumerable.Repeat(sphere, power).Aggregate(Polynomial.Term(variables, 1), (left, right) => left * right))!;
    }

    /// <summary>Null unless each term is a square.</summary>
    public static SosMultiplier? OfEvenTerms(Polynomial polynomial) =>
        polynomial.Coefficients.All(term => term.Value.Sign > 0 && term.Key.IsSquare)
            ? new(
                polynomial,
                [.. polynomial.Sorted().Select(term =>
                    new WeightedSquare(term.Value, Polynomial.Term(polynomial.Names, 1, term.Key.Power(1, 2))))])
            : null;
}
