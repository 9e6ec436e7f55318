using System.Diagnostics;

namespace NativeSdp.Benchmarks;

/// <summary>Wall-clock measurements, in seconds.</summary>
internal static class Timing
{
    public static double Once(Action work)
    {
        long started = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>The median of as many runs as fit in a second, and of at least three.</summary>
    public static double Median(Action work)
    {
        var times = new List<double>();
        for (double total = 0; times.Count < 3 || total < 1; total += times[^1])
        {
            times.Add(Once(work));
        }

        return times.Order().ElementAt(times.Count / 2);
    }

    /// <summary>Runs that take under a second are made three times, for every solver alike.</summary>
    public static T Fastest<T>(Func<T> run, Func<T, double> seconds) =>
        run() is var first && seconds(first) < 1 ? new[] { first, run(), run() }.MinBy(seconds)! : first;

    /// <summary>The yardstick: one dsyevd, with vectors, of a Gaussian matrix.</summary>
    public static double Dsyevd(int order)
    {
        var entries = new AlignedArray((long)order * order);
        new SeededRandom(1).FillGaussian(entries);
        var eigen = new SymmetricEigen(order);
        return Median(() => eigen.TryDecompose(entries.AsMatrix(order, order)));
    }

    public static double GeometricMean(IEnumerable<double> values) =>
        Math.Exp(values.Select(value => Math.Log(value)).DefaultIfEmpty(double.NaN).Average());
}
