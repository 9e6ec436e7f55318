namespace NativeSdp;

/// <summary>
/// Chooses the μ of problem (6): by continuation down to a given one, or so that the residual meets the bound of
/// problem (5). Callers give μ without its sign, which is negative for distances, where the spread is rewarded.
/// </summary>
internal sealed class PenaltyPath(GramPoint point, RankChanges ranks, IPenalizedMethod method, double tolerance)
{
    private const double LooseTolerance = 0.1;

    /// <summary>The last μ, with its sign.</summary>
    public double Penalty { get; private set; }

    public double Sign => point.Map.IgnoresTranslation ? -1 : 1;

    /// <summary>
    /// Sets the point to zero, and returns a μ at which the residual is about as large as b: |A*(b)| as in the paper,
    /// or for the spread what balances the first column's trace.
    /// </summary>
    public double Largest()
    {
        point.Truncate(0);
        double largest = Math.Max(ranks.LargestDescent(0, double.PositiveInfinity), 0);
        if (Sign < 0 && ranks.TryAppendFound())
        {
            largest = ((point.NormB * point.NormB) - (point.ResidualNorm * point.ResidualNorm)) / point.Trace;
            point.Truncate(0);
        }

        return largest;
    }

    public SolveStatus Approach(double penalty) => method.Minimize(Penalty = Sign * penalty, LooseTolerance);

    public SolveStatus Solve(double first, double last)
    {
        for (double penalty = first; penalty > 2 * last; penalty /= 4)
        {
            Approach(penalty);
        }

        return method.Minimize(Penalty = Sign * last, tolerance);
    }

    /// <summary>
    /// The residual grows with μ, so a secant search in the logarithms finds where it equals the bound.
    /// </summary>
    public SolveStatus MeetBound(double first, double bound)
    {
        if (Sign > 0 && bound >= point.NormB)
        {
            point.Truncate(0);
            Penalty = 0;
            return SolveStatus.Optimal;
        }

        double penalty = first > 0 ? first : point.NormB, accuracy = LooseTolerance, slope = 1,
            lastPenalty = double.NaN, lastMiss = double.NaN;
        for (int round = 0; round < 100 && penalty > 1e-14 * first; round++)
        {
            SolveStatus status = method.Minimize(Penalty = Sign * penalty, accuracy);
            double miss = Math.Log(point.ResidualNorm / bound);
            if (status != SolveStatus.Optimal || (accuracy <= tolerance && Math.Abs(miss) <= tolerance))
            {
                return status;
            }

            // No X* has a squared residual more than 2 μ trace X* below this one.
            if (penalty * point.TypicalTrace <= tolerance * point.ResidualNorm * (point.ResidualNorm - bound))
            {
                return SolveStatus.PrimalInfeasible;
            }

            double secant = (miss - lastMiss) / Math.Log(penalty / lastPenalty);
            slope = secant > 0 ? Math.Min(secant, 2) : slope;
            (lastPenalty, lastMiss) = (penalty, miss);
            penalty *= Math.Clamp(Math.Exp(-miss / slope), 0.25, 4);
            accuracy = Math.Clamp(Math.Min(accuracy, Math.Abs(miss) / 30), tolerance / 10, LooseTolerance);
        }

        return SolveStatus.Stalled;
    }
}
