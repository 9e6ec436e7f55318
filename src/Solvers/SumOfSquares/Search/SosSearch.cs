namespace NativeSdp;

/// <summary>Chooses the multiplier and the basis, and turns what comes of them into a result.</summary>
internal sealed class SosSearch
{
    private const int HighestPower = 4;
    private readonly Polynomial _original, _polynomial;
    private readonly Monomial[]? _given;
    private readonly SharedLimits _limits;
    private readonly SosOptions _options;

    public SosSearch(Polynomial polynomial, SosOptions options, CancellationToken cancellation)
    {
        string[] names = Polynomial.Union([polynomial, options.Multiplier ?? polynomial, .. options.Basis ?? []]);
        (_original, _polynomial, _options, _limits) =
            (polynomial, polynomial.In(names), options, new(options, cancellation));
        _given = GramBasis.Read(options.Basis, names);
    }

    public SosResult Run()
    {
        SosMultiplier multiplier = _options.Multiplier is { } given ? Certify(given.In(_polynomial.Names)) : Sphere(0);
        Verdict verdict = Decide(multiplier.Polynomial, isFirst: true)!;
        SosResult result = Report(multiplier, verdict);
        for (int power = 1; _options.FindsMultiplier && power <= HighestPower; power++)
        {
            if (verdict.IsExact || verdict.Refutation?.Kind == RefutationKind.NegativePoint || _limits.Limit is not null
                || Decide((multiplier = Sphere(power)).Polynomial, isFirst: false) is not { } next)
            {
                break;
            }

            // A numerical answer stands until an exact one is found.
            SosResult found = Report(multiplier, verdict = next);
            result = next.IsExact || (result.Report.Status != SolveStatus.Optimal && next.Refutation is null)
                ? found
                : result;
        }

        return result with
        {
            Report = result.Report with { Iterations = _limits.Iterations, Elapsed = _limits.Elapsed }
        };
    }

    private SosMultiplier Sphere(int power) => SosMultiplier.Sphere(
        _polynomial.Names, power,
        !_options.FindsLowerBound && _polynomial.Coefficients.Keys.All(term => term.Degree == _polynomial.Degree));

    private static SosMultiplier Certify(Polynomial multiplier) =>
        multiplier.IsZero ? throw new ArgumentException("The multiplier is 0, which proves nothing.")
        : SosMultiplier.OfEvenTerms(multiplier)
            ?? (SumOfSquares.Solve(multiplier).Certificate is { IsExact: true } certificate
                ? new(multiplier, [.. certificate.Squares])
                : throw new ArgumentException(
                    "The multiplier must be a rational sum of squares, and none was found for it."));

    /// <summary>Null if a later multiplier makes the problem too large to be worth trying.</summary>
    private Verdict? Decide(Polynomial multiplier, bool isFirst)
    {
        if (isFirst && !_options.FindsLowerBound
            && Refutations.AtPoint(_polynomial, new NegativePoints(_polynomial).Probe()) is { } point)
        {
            return Verdict.Refuted(point);
        }

        Polynomial product = multiplier * _polynomial;
        Monomial[] support =
            [.. product.Coefficients.Keys.Union(_options.FindsLowerBound ? multiplier.Coefficients.Keys : [])];
        if ((_given ?? NewtonPolytope.Basis(support, product.Names.Length)) is not { } monomials)
        {
            return !isFirst ? null
                : !_options.FindsLowerBound && SosMultiplier.OfEvenTerms(product) is { } terms
                    ? new(terms.Squares, true)
                : throw new BasisTooLargeException();
        }

        var basis = new GramBasis(product.Names, monomials);
        return !isFirst && !InteriorRounding.CanAfford(basis) ? null
            : Refutations.ByTerms(product, basis, _given is not null, _options.FindsLowerBound ? multiplier : null)
                is { } refutation ? Verdict.Refuted(refutation)
            : _options.FindsLowerBound ? Bound(multiplier, basis)
            : new Decomposition(basis, new(product), _options.Method, _limits).Decide(product);
    }

    private Verdict Bound(Polynomial multiplier, GramBasis basis)
    {
        if (multiplier.Coefficients.Keys.Any(term => basis.NumberOf(term) < 0) || !InteriorRounding.CanAfford(basis))
        {
            throw new ArgumentException(InteriorRounding.CanAfford(basis)
                ? "For a lower bound, the products of the basis must include the multiplier's terms, such as 1."
                : Guard.Text(
                    $"A lower bound is limited to 220 monomials with 5,000 products, "
                    + $"and this needs {basis.Order:N0} with {basis.Products.Count:N0}."));
        }

        if (new BoundSearch(_polynomial, multiplier, basis, _options.Method, _limits).Find() is { } verdict)
        {
            return verdict;
        }

        // No constant changes the terms of the highest degree, and those of a sum of squares are one too.
        Polynomial product = multiplier * _polynomial,
            leading = product.Map((term, value) => term.Degree == product.Degree ? value : 0);
        var options = new SosOptions { Method = _options.Method };
        return SumOfSquares.Solve(leading, _limits.For(options), _limits.Cancellation).Refutation is { } refutation
            ? Verdict.Refuted(
                refutation with
                {
                    Reason = $"its part of the highest degree is not, whatever constant is added: {refutation.Reason}"
                })
            : new([], false);
    }

    private SosResult Report(SosMultiplier multiplier, Verdict verdict)
    {
        var report = new SolveReport
        {
            Method = Names.Of(_options.Method),
            Objective = double.NaN,
            PrimalResidual = double.NaN,
            DualResidual = double.NaN,
            Gap = verdict.Gap,
        };
        if (verdict.Refutation is { } refutation)
        {
            bool blamesBasis = _given is not null && refutation.Kind != RefutationKind.NegativePoint;
            return new(report with { Status = blamesBasis ? SolveStatus.PrimalInfeasible : SolveStatus.NotSos }, null,
                refutation);
        }

        Polynomial target =
            multiplier.Polynomial * (_polynomial - Polynomial.Term(_polynomial.Names, verdict.LowerBound));
        int shift = target.UnitShift();
        double miss = verdict.IsExact ? 0 : WeightedSquare.Remainder(verdict.Squares, target).Norm(shift);
        bool holds = miss <= _options.Tolerance * target.Norm(shift) && !(verdict.Gap > _options.Tolerance)
            && (verdict.IsExact || _limits.Limit is null);
        report = report with
        {
            Status = holds ? SolveStatus.Optimal : _limits.Limit ?? SolveStatus.Stalled,
            Objective = _options.FindsLowerBound && double.IsFinite(verdict.Gap)
                ? (double)verdict.LowerBound
                : double.NaN,
            PrimalResidual = miss / (Math.ScaleB(1, shift) + target.Norm(shift)),
            Rank = verdict.Squares.Length,
        };
        return new(report, new(_original, multiplier, verdict.LowerBound, verdict.Squares, verdict.IsExact), null);
    }
}
