namespace NativeSdp;
internal static class Tune
{
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable("T_" + name) is { } s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static long Steps, Fulls, Missed, RankSum;
    public static readonly int Spare = (int)Get("SPARE", 3), Extra = (int)Get("EXTRA", 0), Window = (int)Get("WIN", 50), Trace = (int)Get("TRACE", 0), Mode = (int)Get("MODE", 0), Balance = (int)Get("BAL", 0), First = (int)Get("FIRST", 10);
    public static readonly double Floor = Get("FLOOR", 1e-6), Negligible = Get("NEG", 0.1), Cap = Get("CAP", 0.34), Kappa = Get("KAPPA", 0.3), Bias = Get("BIAS", 1), Mu = Get("MU", 1), Rho = Get("RHO", 1.618), Eta = Get("ETA", 1.5), GapW = Get("GAPW", 0), Pow = Get("POW", 0.5), Grow = Get("GROW", 0.1), Alpha = Get("ALPHA", 1), Most = Get("MOST", 10);
}
