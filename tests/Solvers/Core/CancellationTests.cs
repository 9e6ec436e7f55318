using NativeSdp.Native;

namespace NativeSdp.Tests;

/// <summary>Work is counted in iterations and in calls, never in seconds.</summary>
public sealed class CancellationTests
{
    [Theory]
    [MemberData(nameof(EverySolver.Methods), MemberType = typeof(EverySolver))]
    public void NoIterationBeginsAfterTheOneThatIsCancelled(string kind, string method)
    {
        int cancelled = 0;
        foreach (int reports in new[] { 1, 2, 3 })
        {
            using var source = new CancellationTokenSource();
            (int seen, int cancelledAt) = (0, -1);
            var observer = new Observer(progress =>
            {
                cancelledAt = ++seen == reports ? progress.Iteration : cancelledAt;
                source.CancelIf(seen == reports);
            });
            using EverySolver solver = EverySolver.Factory(
                kind, 30, new() { Progress = observer, Tolerance = 1e-11, MaxIterations = 200 }, method)();
            SolveReport report = solver.Solve(source.Token);

            // The iteration under way may also be the last that was needed.
            Assert.True(report.Status == SolveStatus.Cancelled || report.Status == solver.Solved, $"{report.Status}");
            Assert.True(cancelledAt < 0 || report.Iterations <= cancelledAt + 1, $"{cancelledAt}, {report.Iterations}");
            cancelled += report.Status == SolveStatus.Cancelled ? 1 : 0;
        }

        Assert.NotEqual(0, cancelled);
    }

    [Fact]
    public void ACancelledRepairTakesNoFurtherDecomposition()
    {
        using var source = new CancellationTokenSource();
        long calls = -1;
        var observer = new Observer(progress =>
        {
            source.CancelIf(progress.Iteration == 2);
            calls = NativeMethods.LapackCallsOnThisThread();
        });
        CorrelationResult result = NearestCorrelation.Solve(
            CorrelationTests.Invalid(new(1), 60, 50), new() { Progress = observer }, source.Token);
        Assert.Equal((SolveStatus.Cancelled, 2), (result.Report.Status, result.Report.Iterations));
        Assert.Equal(calls, NativeMethods.LapackCallsOnThisThread());
        Assert.True(calls > 0 && result.Matrix.IsPositive(1e-10));
    }

    [Fact]
    public void ConjugateGradientsStopAtTheProductThatIsCancelled()
    {
        using var source = new CancellationTokenSource();
        using var control = new SolveControl("test", new(), 1);
        var solver = new ConjugateGradient(100, control);
        int Products(int cancelAt)
        {
            using SolveControl.Claim claim = control.Begin(source.Token);
            solver.RightSide.Span.Fill(1);
            solver.Solve(new Diagonal(count => source.CancelIf(count == cancelAt)), new double[100], 1e-12, 1000);
            return solver.Steps;
        }

        Assert.InRange(Products(cancelAt: 0), 30, 1000);
        Assert.Equal(7, Products(cancelAt: 7));
    }

    /// <summary>The token is set inside the caller's operator, wherever the solve has got to.</summary>
    [Theory]
    [MemberData(nameof(RecoveryTests.Methods), MemberType = typeof(RecoveryTests))]
    public void CancellingInsideAnInnerLoopEndsIt(GramMethod method)
    {
        var random = new Random(1);
        double[,] probes = random.Matrix(60, 12),
            values = probes.Times(random.Planted(12, 2)).Times(probes.Transpose());
        var map = new Tripwire(probes);
        using var solver = new GramSolver(
            GramProblem.FromOperator(map, [.. Enumerable.Range(0, 60).Select(k => values[k, k])]),
            new() { Method = method, Tolerance = 1e-12 });
        var factor = new GramFactor(12, solver.MaxRank);
        for (int at = 1; at < 60; at += 3)
        {
            using var source = new CancellationTokenSource();
            int calls = 0;
            map.Called = () => source.CancelIf(++calls == at);
            Assert.Equal(SolveStatus.Cancelled, solver.Solve(factor, source.Token).Status);
            Assert.InRange(calls - at, 0, 1);
        }
    }

    private sealed class Diagonal(Action<int> multiplied) : ILinearSystem
    {
        private int _count;

        public void Multiply(AlignedArray vector, AlignedArray result)
        {
            for (int i = 0; i < vector.Length; i++)
            {
                result[i] = (i + 1) * vector[i];
            }

            multiplied(++_count);
        }

        public void Precondition(AlignedArray vector, AlignedArray result) => vector.Span.CopyTo(result);
    }

    private sealed class Tripwire(double[,] probes) : QuadraticProbes(probes), IGramOperator
    {
        public Action? Called { get; set; }

        void IGramOperator.ApplyAdjoint(
            ReadOnlySpan<double> multipliers, ReadOnlySpan<double> block, int width, Span<double> result)
        {
            Called?.Invoke();
            ApplyAdjoint(multipliers, block, width, result);
        }
    }
}
