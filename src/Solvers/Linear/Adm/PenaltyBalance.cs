namespace NativeSdp;

/// <summary>
/// Moves the penalty μ towards equal primal and dual residuals, from their geometric mean ratio over a window: by a
/// fixed factor as in (42) of Jiao, Huang and Chen, or by the square root of the ratio in scaled units.
/// </summary>
internal struct PenaltyBalance(bool asInPaper)
{
    // Far wider than the paper's 1e-2 to 1e2: on an infeasible problem it is the penalty that drives out the ray.
    public const double Least = 1e-12, Most = 1e12;
    private const double Gamma = 0.75, Eta = 1.5;

    // The gap follows the dual residual more than the primal one. This weight took the fewest iterations overall.
    private const double PrimalWeight = 0.3;
    private double _logRatios;
    private int _samples, _windowStart;

    /// <summary>Takes one measurement, and returns the factor for μ: 1 to keep it.</summary>
    public double Observe(int iteration, Residuals unscaled, (double Primal, double Dual) scaled)
    {
        const double Tiny = 1e-30, MostLogRatio = 10, Lopsided = 4;
        (double primal, double dual) =
            asInPaper ? (unscaled.Primal, unscaled.Dual) : (PrimalWeight * scaled.Primal, scaled.Dual);
        _logRatios += Math.Clamp(Math.Log((primal + Tiny) / (dual + Tiny)), -MostLogRatio, MostLogRatio);
        double mean = _logRatios / ++_samples;

        // The window grows, or the changes resonate with residuals that swing slowly, and the method never settles.
        int shortest = asInPaper ? 50 : 10, window = Math.Max(shortest, iteration / (asInPaper ? 20 : 10));
        if (iteration - _windowStart < (Math.Abs(mean) > Lopsided ? Math.Min(window, 50) : window))
        {
            return 1;
        }

        (_logRatios, _samples, _windowStart) = (0, 0, iteration);
        return Math.Abs(mean) <= Math.Log(Eta) ? 1
            : asInPaper && Math.Abs(mean) <= Lopsided ? (mean > 0 ? 1 / Gamma : Gamma)
            : Math.Clamp(Math.Exp(mean / 2), 0.1, 10);
    }
}
