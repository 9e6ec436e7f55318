namespace NativeSdp;

/// <summary>
/// When to stop refining: once so many steps have not cut the residual to a share of itself, or a single step has left
/// more of it than the plateau.
/// </summary>
internal readonly record struct Patience(int Steps, double Share, double Plateau)
{
    /// <summary>Before more columns are added.</summary>
    public static Patience Hasty => new(1, 0.8, 1);

    /// <summary>To learn whether a rank fits.</summary>
    public static Patience Patient => new(6, 0.8, 0.995);

    /// <summary>For the closest fit.</summary>
    public static Patience Thorough => new(20, 0.99, 1 - 1e-15);

    /// <summary>For the digits that come cheaply.</summary>
    public static Patience Polish => new(2, 0.5, 1);
}

/// <summary>Runs of Gauss-Newton steps towards an exact fit.</summary>
internal sealed class Refinement(GramPoint point, FactorNewton newton, SolveControl control, GramOptions options)
{
    private readonly GramFactor _beforeCut = new(point.Map.Order, point.Factor.MaxRank);
    private double _errorAtLastCut;

    public bool Fits => point.Error <= options.Tolerance;

    /// <summary>Forgets that spare columns were sought in vain, for a new start.</summary>
    public void Reset() => _errorAtLastCut = 1;

    /// <summary>Returns whether the point fits.</summary>
    public bool Run(Patience patience, double goal = double.NaN, bool dropsSpares = true)
    {
        Span<double> earlier = stackalloc double[patience.Steps];
        goal = double.IsNaN(goal) ? options.Tolerance : goal;
        newton.Begin(0);
        for (int step = 0; point.Error > goal && point.Rank > 0 && control.Limit is null; step++)
        {
            double before = earlier[step % earlier.Length] = point.ResidualNorm;
            bool stepped = newton.TryStep(0);
            control.Publish(point.Progress);
            double gap = point.ResidualNorm > 0.3 * before ? 0.2 : 0.05;
            if (!stepped || (dropsSpares && !Fits && TryDropSpares(gap))
                || point.ResidualNorm > patience.Plateau * before
                || (step + 1 >= earlier.Length
                    && point.ResidualNorm > patience.Share * earlier[(step + 1) % earlier.Length]))
            {
                break;
            }
        }

        return Fits;
    }

    /// <summary>
    /// Spare columns make the solution singular, and the steps slow. They show as a gap in the eigenvalues, with the
    /// error no larger than they are.
    /// </summary>
    private bool TryDropSpares(double gap)
    {
        if (point.Error > _errorAtLastCut / 30 || !point.TryDiagonalize())
        {
            return false;
        }

        (int rank, double ratio) = point.WidestGap(point.Rank - 1);
        if (ratio > gap || rank < options.Rank || point.Error * point.Spectrum[0] > 3 * point.Spectrum[rank])
        {
            return false;
        }

        _errorAtLastCut = point.Error;
        _beforeCut.CopyFrom(point.Factor);
        point.Truncate(rank);
        if (!Run(Patience.Patient, dropsSpares: false))
        {
            point.Load(_beforeCut);
            newton.Begin(0);
        }

        return Fits;
    }
}
