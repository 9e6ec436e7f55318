namespace NativeSdp;

/// <summary>
/// Moves the penalty μ towards equal primal and dual residuals, from their geometric mean ratio over a window: by a
/// fixed factor as in (42) of Jiao, Huang and Chen, or by the ratio's square root.
/// </summary>
internal struct PenaltyBalance(bool fixedFactor)
{
    // Far wider than the paper's 1e-2 to 1e2: on an infeasible problem it is the penalty that drives out the ray.
    public const double Least = 1e-12, Most = 1e12;
    private const double Gamma = 0.75;
    private double _logRatios;
    private int _samples, _windowStart;

    /// <summary>Takes one measurement, and returns the factor for μ: 1 to keep it.</summary>
    public double Observe(int iteration, double primal, double dual)
    {
        const double Tiny = 1e-30, MostLogRatio = 10;
        _logRatios += Math.Clamp(Math.Log((primal + Tiny) / (dual + Tiny)), -MostLogRatio, MostLogRatio);
        _samples++;
        int window = fixedFactor ? 50 : (int)Math.Clamp(Tune.Grow * iteration, Tune.First, Tune.Window);
        if (iteration - _windowStart < window)
        {
            return 1;
        }

        double mean = _logRatios / _samples;
        (_logRatios, _samples, _windowStart) = (0, 0, iteration);
        return Math.Abs(mean) <= Math.Log(Tune.Eta) ? 1
            : fixedFactor ? (mean > 0 ? 1 / Gamma : Gamma)
            : Math.Clamp(Math.Exp(Tune.Pow * mean), 1 / Tune.Most, Tune.Most);
    }
}
