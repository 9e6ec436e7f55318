namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class LifetimeTests
{
    public static IEnumerable<object[]> Kinds => EverySolver.Kinds.Select(kind => new object[] { kind });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void UseAfterDisposeThrowsAndASecondDisposeDoesNot(string kind)
    {
        EverySolver solver = EverySolver.Factory(kind, 6, new() { Threads = 2 })();
        Assert.Equal(solver.Solved, solver.Solve(default).Status);
        solver.Dispose();
        solver.Dispose();
        Assert.Equal(solver.Solver.GetType().Name,
            Assert.Throws<ObjectDisposedException>(() => solver.Solve(default)).ObjectName);
    }

    [Fact]
    public void TenThousandSolversLeaveNothingBehind()
    {
        // One in ten starts threads of its own.
        Func<EverySolver>[] factories =
        [
            .. from kind in EverySolver.Kinds
               from turn in Enumerable.Range(0, 10)
               select EverySolver.Factory(kind, 5, new() { Threads = turn == 0 ? 3 : 1, MaxIterations = 2 }),
        ];
        (long Managed, long Mapped, int Files) Churn(int count)
        {
            for (int k = 0; k < count; k++)
            {
                using EverySolver solver = factories[k % factories.Length]();
                solver.Solve(default);
            }

            Assert.True(SpinWait.SpinUntil(() => WorkerThreads() == 0, 60_000), "Worker threads outlived Dispose.");
            return (GC.GetTotalMemory(forceFullCollection: true), Backend.AllocationsOnThisThread,
                Directory.GetFiles("/proc/self/fd").Length);
        }

        using (factories[0]())
        {
            Assert.True(SpinWait.SpinUntil(() => WorkerThreads() >= 2, 60_000), "The count does not see workers.");
        }

        (long managed, long native, int files) = Churn(500);
        (long managedAfter, long nativeAfter, int filesAfter) = Churn(10_000);

        // The smallest object takes 24 bytes, so one kept for each solver would show.
        Assert.InRange(managedAfter - managed, long.MinValue, 200_000);
        Assert.Equal(native, nativeAfter);
        Assert.InRange(filesAfter, 0, files + 10);
    }

    [Fact]
    public void ThreeHundredThreadsSolvingAtOnceAllGetRightAnswers()
    {
        const int Threads = 300;
        using var start = new Barrier(Threads);
        double[] errors = new double[Threads];
        long arpackSolves = 0;
        Thread[] threads = [.. Enumerable.Range(0, Threads).Select(index => new Thread(() =>
        {
            start.SignalAndWait();
            errors[index] = Math.Max(CycleError(5 + (2 * (index % 4))), EqualCorrelationsError(20 + (index % 30)));
            Interlocked.Add(ref arpackSolves, Native.NativeMethods.ArpackSolvesOnThisThread());
        }))];
        Array.Fill(errors, double.NaN);
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.All(errors, error => Expect.Small(error, 1e-4));
        Assert.InRange(arpackSolves, Threads, long.MaxValue);
    }

    /// <summary>Lovász's number of an odd cycle is n cos(π/n) / (1 + cos(π/n)). This method calls ARPACK.</summary>
    private static double CycleError(int n)
    {
        var cycle = new WeightedGraph(n, [.. Enumerable.Range(0, n).Select(i => new Edge(i, (i + 1) % n, 1))]);
        SolveReport report =
            LinearSdp.Solve(new StableSet(cycle).Problem, new() { Method = LinearMethod.LinearizedAdm }).Report;
        double cosine = Math.Cos(Math.PI / n);
        return report.Status == SolveStatus.Optimal ? Math.Abs(report.Objective - (n * cosine / (1 + cosine))) : 1;
    }

    /// <summary>Equal correlations can be no lower than -1 / (n - 1).</summary>
    private static double EqualCorrelationsError(int n) =>
        NearestCorrelation.Solve(Dense.Of(n, n, (i, j) => i == j ? 1 : -0.5)).Matrix
            .DistanceTo(Dense.Of(n, n, (i, j) => i == j ? 1 : -1.0 / (n - 1)));

    private static int WorkerThreads() => Directory.GetDirectories("/proc/self/task").Count(task =>
    {
        try
        {
            return File.ReadAllText($"{task}/comm").StartsWith("NativeSdp work", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false; // It has just ended.
        }
    });
}
