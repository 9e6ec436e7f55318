namespace NativeSdp;

/// <summary>
/// Foresees the cost of each product and power in a formula, so that one past a limit is never begun.
/// </summary>
internal sealed class ExpansionBudget(int formulaLength, int variables)
{
    public const int MaxBits = 100_000;
    private const double MaxProducts = 10_000_000;

    // What is typed out in full costs in proportion to its length, and is never refused.
    private double _productsLeft = MaxProducts + (4.0 * formulaLength * (1 + (variables / 64.0)));

    /// <summary>Why the product is refused, or null.</summary>
    public string? Charge(Polynomial left, Polynomial right) => Charge(
        left.Degree + right.Degree, Bits(left) + Bits(right),
        (double)left.Coefficients.Count * right.Coefficients.Count);

    /// <summary>Why the power is refused, or null.</summary>
    public string? Charge(Polynomial factor, double exponent)
    {
        int count = factor.Coefficients.Count;
        int used = Enumerable.Range(0, count > 1 ? variables : 0)
            .Count(variable => factor.Coefficients.Keys.Any(monomial => monomial.Exponents[variable] > 0));
        double products = 1;
        for (int power = 1; count > 1 && power < Math.Min(exponent, Polynomial.MaxDegree); power++)
        {
            products += count * Math.Min(Choose(power, count - 1), Choose((double)power * factor.Degree, used));
        }

        return Charge(exponent * factor.Degree, exponent * Bits(factor), products);
    }

    private static double Bits(Polynomial polynomial) => polynomial.IsZero ? 0
        : Math.Log2(polynomial.Coefficients.Count) + polynomial.Coefficients.Values.Max(
            value => value == 1 || value == -1 ? 0 : value.Bits);

    /// <summary>(a + b)! / (a! b!).</summary>
    private static double Choose(double a, double b)
    {
        double ways = 1;
        for (int k = 1; k <= Math.Min(a, b) && ways < 1e30; k++)
        {
            ways *= (Math.Max(a, b) + k) / k;
        }

        return ways;
    }

    private string? Charge(double degree, double bits, double products)
    {
        _productsLeft -= products * (1 + (variables / 64.0) + Math.Pow(bits / 500, 1.5));
        return degree > Polynomial.MaxDegree
            ? Guard.Text($"the degree would be {degree:N0}, and the limit is {Polynomial.MaxDegree:N0}.")
            : bits > MaxBits ? "a number would pass the limit of 30,000 digits."
            : _productsLeft < 0
                ? Guard.Text($"expanding this would pass the limit of {MaxProducts:N0} products of terms.")
            : null;
    }
}
