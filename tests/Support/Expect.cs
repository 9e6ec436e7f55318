using CsCheck;

namespace NativeSdp.Tests;

internal static class Expect
{
    public static void Small(double value, double limit) => Assert.InRange(Math.Abs(value), 0, limit);

    public static void Near(double expected, double actual, double tolerance = 1e-5) =>
        Assert.Equal(expected, actual, tolerance * (1 + Math.Abs(expected)));

    /// <summary>A property over a fixed run of seeds. A failure names its seed.</summary>
    public static void ForSeeds(int count, Action<Random> property)
    {
        for (int seed = 0; seed < count; seed++)
        {
            try
            {
                property(new Random(seed));
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Seed {seed}: {failure.Message}", failure);
            }
        }
    }

    /// <summary>A property over generated values, the same ones in every run.</summary>
    public static void ForAll<T>(Gen<T> values, int count, Action<T> property)
    {
        var source = new PCG(1, 1);
        for (int k = 0; k < count; k++)
        {
            property(values.Generate(source, null, out _));
        }
    }

    /// <summary>The work allocates no managed or native memory, on this thread or the solver's own.</summary>
    public static void NoAllocation(Workers workers, Action work)
    {
        var probe = new Probe(workers.Count);

        // A background collection left over from the set-up would count each thread's unused buffer as allocated.
        GC.Collect();
        workers.Run(probe);
        probe.Sign = -1;
        workers.Run(probe);
        work();
        probe.Sign = 1;
        workers.Run(probe);
        Assert.Equal(new long[workers.Count], probe.Managed);
        Assert.Equal(new long[workers.Count], probe.Native);
    }

    /// <summary>Runs the same solves one after another and all at once, and compares their bits.</summary>
    public static void SameBitsConcurrently(Func<int, double[]> solve, int count = 16)
    {
        long[] Bits(int index) => Array.ConvertAll(solve(index), BitConverter.DoubleToInt64Bits);
        long[][] alone = [.. Enumerable.Range(0, count).Select(Bits)];
        ThreadPool.GetMinThreads(out int threads, out int ports);
        ThreadPool.SetMinThreads(Math.Max(threads, 2 * count), ports);
        using var start = new Barrier(count);
        Task<long[]>[] together =
            [.. Enumerable.Range(0, count)
                .Select(index => Task.Run(() => start.SignalAndWait(60_000) ? Bits(index) : []))];
        Assert.Equal(alone, Task.WhenAll(together).Result);
    }

    private sealed class Probe(int threads) : IParallelJob
    {
        public long[] Managed { get; } = new long[threads];

        public long[] Native { get; } = new long[threads];

        public int Sign { get; set; }

        public void Execute(Share share, MatrixView input, MatrixView output)
        {
            Managed[share.Index] += Sign * GC.GetAllocatedBytesForCurrentThread();
            Native[share.Index] += Sign * Backend.AllocationsOnThisThread;
        }
    }
}
