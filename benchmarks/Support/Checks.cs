namespace NativeSdp.Benchmarks;

/// <summary>Correctness checks. A failed one shows in its table and in the exit code.</summary>
internal static class Checks
{
    public static int Failures { get; private set; }

    public static string Mark(object shown, bool holds)
    {
        Failures += holds ? 0 : 1;
        return holds ? Table.Format(shown) : $"**{Table.Format(shown)} (wrong)**";
    }

    public static string AtMost(double error, double limit) => Mark(Table.Error(error), error <= limit);

    public static double RelativeError(double value, double reference) =>
        Math.Abs(value - reference) / (1 + Math.Abs(reference));
}
