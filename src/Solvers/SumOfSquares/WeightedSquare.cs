namespace NativeSdp;

/// <summary>Weight * Polynomial².</summary>
/// <param name="Weight">Positive. It lets the polynomial stay rational.</param>
/// <param name="Polynomial">What is squared.</param>
public readonly record struct WeightedSquare(Rational Weight, Polynomial Polynomial)
{
    /// <summary>The same square with whole coefficients that have no common factor, the first one positive.</summary>
    internal static WeightedSquare Reduced(Rational weight, Polynomial polynomial)
    {
        Rational content = Rational.Content(polynomial.Coefficients.Values);
        content = polynomial.Sorted().FirstOrDefault().Value.Sign < 0 ? -content : content;
        return new(weight * content * content, 1 / content * polynomial);
    }

    /// <summary>The target less the squares, exactly.</summary>
    internal static Polynomial Remainder(IEnumerable<WeightedSquare> squares, Polynomial target)
    {
        var sum = new TermSum(target.Names);
        sum.AddProduct(1, target, Polynomial.Term(target.Names, 1));
        foreach ((Rational weight, Polynomial polynomial) in squares)
        {
            sum.AddProduct(-weight, polynomial, polynomial);
        }

        return sum.Build();
    }

    /// <summary>One point, at little cost, rules out nearly all wrong sums before they are expanded.</summary>
    internal static bool AddUpTo(WeightedSquare[] squares, Polynomial target)
    {
        Rational[] point = [.. target.Names.Select((_, k) => (Rational)(k % 2 == 0 ? 1 : -1))];
        Rational sum = squares.Aggregate(
            default(Rational), (total, square) => square.Polynomial.Evaluate(point) is var value
                ? total + (square.Weight * value * value)
                : total);
        return sum == target.Evaluate(point) && Array.TrueForAll(squares, square => square.Weight.Sign > 0)
            && Remainder(squares, target).IsZero;
    }
}
