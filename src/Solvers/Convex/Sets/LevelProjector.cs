namespace NativeSdp;

/// <summary>
/// The projection of v onto {g ≤ 0} is y(μ) = argmin |y - v|² / 2 + μ g(y) at the μ where g(y(μ)) = 0. That falls with
/// μ, and its root is found by the secant method within a bracket, from the last call's μ.
/// </summary>
internal abstract class LevelProjector(SolveControl control) : Projector
{
    private const int MostSteps = 80;
    private double _multiplier, _stiffness;

    protected SolveControl Control => control;

    public override void Reset() => (_multiplier, _stiffness) = (0, 1);

    public override void Project(Span<double> x, double accuracy)
    {
        (double value, double slope) = Begin(x);
        (Shortfall, IsEmpty) = (0, false);
        if (value <= 0)
        {
            return;
        }

        (double low, double high, double last, double lastValue) = (0, double.PositiveInfinity, 0, value);
        double multiplier = _multiplier > 0 ? _multiplier : value / (slope * slope), first = slope;
        for (int step = 0; step < MostSteps && double.IsFinite(multiplier); step++)
        {
            (value, slope) = Minimize(multiplier, accuracy / 10);
            (low, high) = value > 0 ? (multiplier, high) : (low, multiplier);
            (_multiplier, Shortfall) = (multiplier, Math.Abs(value) / slope);
            if (Shortfall <= accuracy || high - low <= 1e-15 * low || control.Interruption is not null)
            {
                break;
            }

            // dg/dμ is -|∇g|² times a stiffness of at most 1, which the last two points measure.
            double secant = (lastValue - value) / (multiplier - last) / (slope * slope);
            _stiffness = step > 0 && secant > 0 ? Math.Min(secant, 1) : _stiffness;
            (last, lastValue, multiplier) = (multiplier, value, multiplier + (value / (_stiffness * slope * slope)));
            multiplier = multiplier > low && multiplier < high ? multiplier
                : low > 0 ? Math.Sqrt(low * Math.Min(high, 16 * low))
                : high / 4;
            if (double.IsInfinity(high) && slope <= 1e-12 * first)
            {
                break;
            }
        }

        // Where the gradient all but vanishes above 0, so does the set.
        IsEmpty = value > 0 && (first == 0 || (slope <= 1e-12 * first && Shortfall > 1e6 * (1 + Vectors.Norm(x))));
        if (first > 0)
        {
            End(x);
        }
    }

    /// <summary>Takes v. Returns g(v) and the norm of its gradient.</summary>
    protected abstract (double Value, double Slope) Begin(ReadOnlySpan<double> x);

    /// <summary>Finds y(μ), and returns the same there.</summary>
    protected abstract (double Value, double Slope) Minimize(double multiplier, double accuracy);

    /// <summary>Writes the last y.</summary>
    protected abstract void End(Span<double> x);
}
