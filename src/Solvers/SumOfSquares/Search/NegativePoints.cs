namespace NativeSdp;

/// <summary>Looks for a point with simple coordinates at which a polynomial is negative.</summary>
internal sealed class NegativePoints
{
    private readonly Polynomial _polynomial;
    private readonly (double Coefficient, (int Variable, int Exponent)[] Factors)[] _terms;
    private readonly int _count;
    private SeededRandom _random = new(1);

    public NegativePoints(Polynomial polynomial)
    {
        int shift = polynomial.UnitShift();
        (_polynomial, _count) = (polynomial, polynomial.Names.Length);
        _terms =
        [
            .. polynomial.Coefficients.Select(term => (term.Value.ToDouble(shift),
                term.Key.Exponents.ToArray().Index().Where(factor => factor.Item > 0)
                    .Select(factor => (factor.Index, (int)factor.Item)).ToArray())),
        ];
    }

    /// <summary>Tries corners and small whole numbers, within a few milliseconds.</summary>
    public Rational[]? Probe()
    {
        double[] point = new double[_count];
        for (int trial = 0; trial < Math.Clamp(100_000 / (_terms.Length + _count + 1), 2, 400); trial++)
        {
            int reach = trial < 200 ? 1 + (trial / 50) : 1 << ((trial - 150) / 20);
            for (int k = 0; k < _count; k++)
            {
                point[k] = trial < 2 ? 1 - trial : _random.Next((2 * reach) + 1) - reach;
            }

            if (Share(point) < 0 && Confirm(point) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>Random descent from several starts.</summary>
    public Rational[]? Search(SharedLimits limits)
    {
        const int Steps = 500;
        double[] point = new double[_count], trial = new double[_count];
        for (int start = 0; start < Math.Clamp(20_000 / (_terms.Length + _count + 1), 1, 30); start++)
        {
            _random.FillGaussian(point);
            (double value, double radius) = (Share(point), 0.5);
            for (int step = 0; step < Steps && !(value < -1e-3) && limits.Interruption is null; step++)
            {
                _random.FillGaussian(trial);
                Vectors.Combine(1, point, radius, trial, trial);
                double found = Share(trial);
                (point, trial, value, radius) = found < value
                    ? (trial, point, found, radius * 2)
                    : (point, trial, value, radius * 0.84);
            }

            if (value < 0 && Confirm(point) is { } confirmed)
            {
                return confirmed;
            }
        }

        return null;
    }

    /// <summary>The value as a share of the terms' sizes, so that far points are not favoured.</summary>
    private double Share(double[] point)
    {
        (double sum, double size) = (0, double.Epsilon);
        foreach ((double coefficient, (int Variable, int Exponent)[] factors) in _terms)
        {
            double term = coefficient;
            foreach ((int variable, int exponent) in factors)
            {
                for (int k = 0; k < exponent; k++)
                {
                    term *= point[variable];
                }
            }

            (sum, size) = (sum + term, size + Math.Abs(term));
        }

        return sum / size;
    }

    private Rational[]? Confirm(double[] point)
    {
        for (int bits = 1; bits <= 64 && Vectors.AreFinite(point); bits *= 2)
        {
            Rational[] simple =
                Array.ConvertAll(point, value => Rational.Of(value).Simplify(Rational.PowerOf(2, -bits)));
            if (Share(Array.ConvertAll(simple, value => (double)value)) < 1e-12
                && _polynomial.Evaluate(simple).Sign < 0)
            {
                return simple;
            }
        }

        return null;
    }
}
