namespace NativeSdp;

/// <summary>
/// An exact change of units x = 2^k u that evens out a polynomial's coefficients, where they are far apart.
/// </summary>
internal sealed class VariableScaling
{
    private readonly int[] _shifts;

    /// <summary>Fits log |coefficient| = constant - k · exponents by least squares, a variable at a time.</summary>
    public VariableScaling(Polynomial polynomial)
    {
        Monomial[] terms = [.. polynomial.Coefficients.Keys];
        double[] logs = [.. polynomial.Coefficients.Values.Select(value => value.Log2)],
            column = new double[terms.Length];
        double[] shifts = new double[polynomial.Names.Length];
        Centre(logs);
        double before = Vectors.Norm(logs);
        for (int sweep = 0; sweep < Math.Clamp(2_000_000 / (1 + ((long)terms.Length * shifts.Length)), 2, 50); sweep++)
        {
            for (int variable = 0; variable < shifts.Length; variable++)
            {
                for (int k = 0; k < terms.Length; k++)
                {
                    column[k] = terms[k].Exponents[variable];
                }

                Centre(column);
                double step = -Vectors.Dot(column, logs) / (Vectors.Dot(column, column) + 1e-9);
                shifts[variable] += step;
                Vectors.AddScaled(step, column, logs);
            }
        }

        bool helps = before > 3 * Math.Sqrt(terms.Length) && Vectors.Norm(logs) < 0.7 * before;
        _shifts = Array.ConvertAll(shifts, shift => helps ? (int)Math.Round(shift) : 0);
    }

    public Polynomial Apply(Polynomial polynomial) => Change(polynomial, 1);

    public Polynomial Undo(Polynomial polynomial) => Change(polynomial, -1);

    public Rational[] Undo(Rational[] point) =>
        [.. point.Zip(_shifts, (value, shift) => value * Rational.PowerOf(2, shift))];

    private static void Centre(double[] values)
    {
        double mean = values.Sum() / values.Length;
        foreach (ref double value in values.AsSpan())
        {
            value -= mean;
        }
    }

    /// <summary>x^α = this * u^α.</summary>
    private Rational Factor(Monomial monomial, int sign)
    {
        int shift = 0;
        for (int variable = 0; variable < _shifts.Length; variable++)
        {
            shift += sign * _shifts[variable] * monomial.Exponents[variable];
        }

        return Rational.PowerOf(2, shift);
    }

    private Polynomial Change(Polynomial polynomial, int sign) => _shifts.AsSpan().ContainsAnyExcept(0)
        ? polynomial.Map((monomial, value) => value * Factor(monomial, sign))
        : polynomial;
}
