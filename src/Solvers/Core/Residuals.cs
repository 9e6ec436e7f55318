namespace NativeSdp;

/// <summary>How far a point is from optimal, in relative terms.</summary>
internal readonly record struct Residuals(double Objective, double Primal, double Dual, double Gap)
{
    public static Residuals Unknown => new(double.NaN, double.NaN, double.NaN, double.NaN);

    public double Infeasibility => Math.Max(Primal, Dual);

    public double Worst => Math.Max(Infeasibility, Gap);

    public static double RelativeGap(double primal, double dual) =>
        Math.Abs(primal - dual) / (1 + Math.Abs(primal) + Math.Abs(dual));
}
