namespace NativeSdp;

/// <summary>Seeks a Gram matrix of the lowest rank, and rounds it.</summary>
internal sealed class LowRankSearch(Polynomial target, GramBasis basis, GramMethod method, SharedLimits limits)
{
    // Rounding needs nearly all the digits of a double. The paper hands over to Gauss-Newton at 5e-4.
    private const double Tolerance = 1e-11, HandOver = 5e-4;
    private readonly int _shift = target.UnitShift();

    /// <summary>The numerical factor, of 2^shift times the target, once <see cref="Find"/> has run.</summary>
    private GramFactor? _factor;

    /// <summary>Rounds a factor of 2^shift times the target to decimals.</summary>
    public static WeightedSquare[] Decimals(GramBasis basis, GramFactor factor, int shift)
    {
        Rational unit = Rational.PowerOf(2, -shift / 2);
        Rational step = Rational.PowerOf(10, (int)Math.Floor(
            Math.Log10(Math.Max(Vectors.MaxMagnitude(factor.Block.Span), 1e-300)) - (shift / 2 * Math.Log10(2))) - 14);
        return
        [
            .. from k in Enumerable.Range(0, factor.Rank)
               let root = basis.Combine(
                   Enumerable.Range(0, factor.Order).Select(i => (Rational.Of(factor.Row(i)[k]) * unit).RoundTo(step)))
               where !root.IsZero
               select new WeightedSquare(1, root),
        ];
    }

    /// <summary>The numerical squares.</summary>
    public WeightedSquare[] Decimals() => _factor is null ? [] : Decimals(basis, _factor, _shift);

    /// <summary>Exact squares, fewer than those in hand if there are any.</summary>
    public WeightedSquare[]? Find(int? inHand)
    {
        GramProblem problem = basis.Problem(target, _shift);
        var options = new GramOptions { Tolerance = Math.Min(Tolerance, limits.Options.Tolerance), Method = method };
        GramFactor? start = null;
        if (options.IsFixedPoint)
        {
            GramResult rough =
                GramCompletion.Solve(problem, limits.For(options with { Tolerance = HandOver }), limits.Cancellation);
            (start, options) = (rough.Factor, options with
            {
                Method = GramMethod.GaussNewton,
                MaxRank = Math.Min(basis.Order, (2 * rough.Factor.Rank) + 16)
            });
        }

        // Real zeros make the steps crawl, and the interior route deals with those.
        int? mostIterations = InteriorRounding.CanAfford(basis) ? (inHand is null ? 1000 : 300) : null;
        options = options with { MaxIterations = mostIterations };
        using (var solver = new GramSolver(problem, limits.For(options)))
        {
            _factor = new(basis.Order, solver.MaxRank);
            _ = start is null
                ? solver.Solve(_factor, limits.Cancellation)
                : solver.Solve(start, _factor, limits.Cancellation);
            if (solver.Misfit > 1e-5)
            {
                return null;
            }
        }

        return Round(_factor, inHand, raisesPrecision: true) ?? Restart(problem, options, inHand);
    }

    private WeightedSquare[]? Round(GramFactor factor, int? inHand, bool raisesPrecision)
    {
        // With more unknowns than equations the solution is not isolated, and more digits show no fraction.
        bool mayBeIsolated = factor.Rank * (basis.Order - ((factor.Rank - 1) / 2.0)) <= basis.Products.Count;
        return factor.Rank == 0 || factor.Rank >= inHand || limits.Interruption is not null
            ? null
            : new LowRankRounding(basis, target, _shift, factor, limits).Find(raisesPrecision && mayBeIsolated);
    }

    /// <summary>
    /// A small polynomial may have several Gram matrices of the lowest rank, of which only some are rational.
    /// </summary>
    private WeightedSquare[]? Restart(GramProblem problem, GramOptions options, int? inHand)
    {
        (int order, int rank) = (basis.Order, _factor!.Rank);
        options = options with { Method = GramMethod.GaussNewton, MaxIterations = 80, MaxRank = rank };
        var random = new SeededRandom(1);
        var factor = new GramFactor(order, rank);
        double[] rows = new double[order * rank];
        for (int trial = 0; trial < Math.Min(150, 6000 / (order * order)) && rank > 1 && !(rank >= inHand)
            && limits.Limit is null; trial++)
        {
            using var solver = new GramSolver(problem, limits.For(options) with { Threads = 1 });
            random.FillGaussian(rows);
            Vectors.Scale(1 / Math.Sqrt(order), rows);
            factor.Set(rank, rows);
            solver.Solve(factor, factor, limits.Cancellation);
            if (solver.Misfit < 1e-8 && Round(factor, inHand, raisesPrecision: false) is { } squares)
            {
                return squares;
            }
        }

        return null;
    }
}
