using System.Diagnostics;

namespace NativeSdp.Benchmarks;

/// <summary>What a service sees: the spread of many repairs, scaling over cores, and how soon a solve stops.</summary>
internal static class LatencySuite
{
    private const int Solves = 10_000, Matrices = 64;

    public static void Run()
    {
        int[] orders = [.. ((int[])[30, 100]).Where(order => Settings.Selects($"{order}"))];
        Table.Note($"{Solves:N0} cold repairs by one solver, in turn of {Matrices} matrices with a unit diagonal and " +
            "entries uniform in [-1, 1]. Times are in milliseconds.");
        Table.Begin("n", "optimal", "median", "99%", "99.9%", "longest", "collections", "managed bytes",
            "native allocations");
        Array.ForEach(orders, Spread);

        Table.Note("Independent solvers, each on a thread of its own. Medians of five turns of a second each.");
        Table.Begin("n", "one solver, solves/s", "two solvers, solves/s", "ratio");
        Array.ForEach(orders, Scale);

        Table.Note("From setting the token on another thread, at a random moment, to the return. In milliseconds.");
        Table.Begin("n", "cancelled solves", "median", "longest", "mean iteration");
        Array.ForEach(((int[])[100, 500]).Where(order => Settings.Selects($"{order}")).ToArray(), Cancel);
    }

    private static void Spread(int order)
    {
        using var desk = new Desk(order);
        double[] times = new double[Solves];
        int optimal = 0;
        GC.Collect();
        (int collections, long native) = (GC.CollectionCount(0), Backend.AllocationsOnThisThread);
        long managed = GC.GetAllocatedBytesForCurrentThread();
        for (int k = 0; k < Solves; k++)
        {
            long started = Stopwatch.GetTimestamp();
            optimal += desk.Solve().Status == SolveStatus.Optimal ? 1 : 0;
            times[k] = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        }

        managed = GC.GetAllocatedBytesForCurrentThread() - managed;
        (collections, native) = (GC.CollectionCount(0) - collections, Backend.AllocationsOnThisThread - native);
        Table.Row(order, Checks.Mark(optimal, optimal == Solves), Percentile(times, 50), Percentile(times, 99),
            Percentile(times, 99.9), times.Max(), Checks.Mark(collections, collections == 0),
            Checks.Mark(managed, managed == 0), Checks.Mark(native, native == 0));
    }

    private static void Scale(int order)
    {
        using Desk first = new(order), second = new(order);

        // Turn about, so that a drift in the machine's speed reaches both alike.
        (double One, double Two)[] turns = [.. Enumerable.Range(0, 5).Select(_ => (Rate(first), Rate(first, second)))];
        double one = Percentile(turns.Select(turn => turn.One), 50),
            two = Percentile(turns.Select(turn => turn.Two), 50);
        Table.Row(order, one, two, two / one);
    }

    private static double Rate(params Desk[] desks)
    {
        using var start = new Barrier(desks.Length);
        Task<double>[] rates = Array.ConvertAll(desks, desk => Task.Factory.StartNew(() =>
        {
            start.SignalAndWait();
            (Stopwatch clock, int solved) = (Stopwatch.StartNew(), 0);
            while (clock.Elapsed.TotalSeconds < 1)
            {
                solved += desk.Solve().Status == SolveStatus.Optimal ? 1 : 0;
            }

            return solved / clock.Elapsed.TotalSeconds;
        }, TaskCreationOptions.LongRunning));
        return rates.Sum(rate => rate.Result);
    }

    private static void Cancel(int order)
    {
        using var desk = new Desk(order);
        SolveReport whole = desk.Solve();
        (var random, var delays) = (new SeededRandom(1), new List<double>());
        for (int trial = 0; trial < 100; trial++)
        {
            using var source = new CancellationTokenSource();
            (TimeSpan wait, long started, long set) = (random.Next() * whole.Elapsed, Stopwatch.GetTimestamp(), 0);
            var canceller = new Thread(() =>
            {
                while (Stopwatch.GetElapsedTime(started) < wait)
                {
                    Thread.SpinWait(10);
                }

                set = Stopwatch.GetTimestamp();
                source.Cancel();
            });
            canceller.Start();
            SolveStatus status = desk.Solve(source.Token).Status;
            long returned = Stopwatch.GetTimestamp();
            canceller.Join();
            if (status == SolveStatus.Cancelled)
            {
                delays.Add(Stopwatch.GetElapsedTime(set, returned).TotalMilliseconds);
            }
        }

        Table.Row(order, Checks.Mark(delays.Count, delays.Count > 0), Percentile(delays, 50), Percentile(delays, 100),
            whole.Elapsed.TotalMilliseconds / whole.Iterations);
    }

    /// <summary>By nearest rank.</summary>
    private static double Percentile(IEnumerable<double> values, double percent)
    {
        double[] sorted = [.. values.Order()];
        return sorted.Length == 0 ? double.NaN : sorted[(int)Math.Ceiling((percent * sorted.Length / 100) - 1e-9) - 1];
    }

    /// <summary>A solver that has run once, with its inputs.</summary>
    private sealed class Desk : IDisposable
    {
        private readonly NearestCorrelationSolver _solver;
        private readonly double[][,] _inputs;
        private readonly double[] _result;
        private int _turn;

        public Desk(int order)
        {
            (_solver, _result) = (new(order), new double[order * order]);
            double[,] identity = CorrelationSuite.Identity(order);
            _inputs = [.. Enumerable.Range(1, Matrices).Select(seed => CorrelationSuite.Perturb(identity, 1, seed))];
            Solve();
        }

        public SolveReport Solve(CancellationToken cancellation = default) =>
            _solver.Solve(_inputs[_turn++ % Matrices].Flatten(), _result, cancellation);

        public void Dispose() => _solver.Dispose();
    }
}
