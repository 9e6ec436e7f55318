namespace NativeSdp;

/// <summary>
/// The largest γ for which multiplier * (f - γ) is a sum of squares, as a fraction with a certificate.
/// </summary>
internal sealed class BoundSearch
{
    private readonly Polynomial _product, _multiplier;
    private readonly VariableScaling _scaling;
    private readonly Decomposition _decomposition;
    private readonly SharedLimits _limits;

    // The size of the data in the units of γ, without the constant that γ offsets.
    private readonly Rational _unit, _offset;

    public BoundSearch(Polynomial polynomial, Polynomial multiplier, GramBasis basis, GramMethod method,
        SharedLimits limits)
    {
        _offset = polynomial[Monomial.One(polynomial.Names.Length)];
        (_product, _multiplier, _limits) =
            (multiplier * (polynomial - Polynomial.Term(polynomial.Names, _offset)), multiplier, limits);
        _scaling = new(_product);
        _decomposition = new(basis, _scaling, method, limits);
        _unit = Rational.PowerOf(2, _scaling.Apply(multiplier).UnitShift() - _scaling.Apply(_product).UnitShift());
    }

    /// <summary>Null if no constant was found to work.</summary>
    public Verdict? Find()
    {
        if (_product.IsZero)
        {
            return new([], true) { LowerBound = _offset, Gap = 0 };
        }

        Face whole = _decomposition.Whole;
        if (Maximize(whole, Enumerable.Range(0, whole.Rows.Count)) is not (double best, double doubt))
        {
            return null;
        }

        // Below the best bound all Gram matrices lie in one face. On it the problem has an inside, and more digits.
        Polynomial slack = _scaling.Apply(Target(Rational.Of(Math.Floor(best) - 1) * _unit));
        var interior = new InteriorRounding(slack, _limits);
        if (interior.Find(whole, out _) is not null && interior.FinalFace is { } face && face != whole)
        {
            _decomposition.KnownFace = face;
            (best, doubt) = face.Match(slack, _limits) is { } equations
                ? Maximize(face, equations.Independent) ?? (best, doubt)
                : (best, doubt);
        }

        Rational estimate = _offset + (Rational.Of(best) * _unit);
        foreach (Rational bound in Candidates(estimate, Rational.Of(doubt) * _unit, interior.FinalFace is not null)
            .Distinct())
        {
            if (_limits.Limit is null
                && _decomposition.Decide(Target(bound - _offset), exactOnly: true) is { IsExact: true } verdict)
            {
                return verdict with { LowerBound = bound, Gap = Gap(estimate - bound, doubt) };
            }
        }

        Rational below = RoundDown(estimate, Rational.Of(Math.Max(doubt, 1e-9)) * _unit);
        Verdict numerical = _decomposition.Decide(Target(below - _offset));
        return numerical.Refutation is null
            ? numerical with { LowerBound = below, Gap = Gap(estimate - below, doubt) }
            : null;
    }

    /// <summary>A short decimal between one and two margins below.</summary>
    private static Rational RoundDown(Rational value, Rational margin) =>
        (value - (margin * new Rational(3, 2)))
            .RoundTo(Rational.PowerOf(10, (int)Math.Floor(margin.Log2 * Math.Log10(2))));

    private double Gap(Rational below, double doubt) => Math.Max(0, (double)(below / _unit)) + doubt;

    private Polynomial Target(Rational bound) => _product - (bound * _multiplier);

    /// <summary>
    /// A simple fraction that may be the best bound itself, then decimals further and further below it.
    /// </summary>
    private IEnumerable<Rational> Candidates(Rational estimate, Rational doubt, bool hasInside)
    {
        Rational width = (10 * doubt) + (_unit * Rational.PowerOf(10, -10)), simple = estimate.Simplify(width);
        if ((width * simple.Denominator * simple.Denominator).Log2 < -3)
        {
            yield return simple;
        }

        Rational share = ((estimate - _offset) / _unit).Simplify(width / _unit);
        if (share.Denominator < 100)
        {
            yield return _offset + (share * _unit);
        }

        for (Rational margin = width; hasInside && margin.Log2 < _unit.Log2; margin *= 10)
        {
            yield return RoundDown(estimate, margin);
        }
    }

    /// <summary>The best γ in units, and how far off it may be.</summary>
    private (double Best, double Doubt)? Maximize(Face face, IEnumerable<int> equations)
    {
        (Polynomial product, Polynomial multiplier) = (_scaling.Apply(_product), _scaling.Apply(_multiplier));
        (int productShift, int multiplierShift) = (product.UnitShift(), multiplier.UnitShift());
        var problem = new LinearProblem(Cone.Psd(face.Order), Cone.Free(1)) { Sense = ObjectiveSense.Maximize };
        problem.SetObjective(new Entry(1, 0, 1));
        foreach (int number in equations)
        {
            Monomial monomial = face.Monomials[number];
            problem.AddConstraint(
                [.. face.Constraint(number), new(1, 0, multiplier[monomial].ToDouble(multiplierShift))], Relation.Equal,
                product[monomial].ToDouble(productShift));
        }

        SolveReport report = LinearSdp.Solve(
            problem, _limits.For(new LinearSdpOptions { SeeksCentre = true, Tolerance = 1e-13 }),
            _limits.Cancellation).Report;
        double error = Math.Max(report.Gap, Math.Max(report.PrimalResidual, report.DualResidual));
        return error < 1e-3 && double.IsFinite(report.Objective)
            ? (report.Objective, error * (1 + (2 * Math.Abs(report.Objective))))
            : null;
    }
}
