using System.Diagnostics.Metrics;

namespace NativeSdp.Tests;

[Collection(nameof(Alone))]
public sealed class MetricsTests
{
    [Theory]
    [MemberData(nameof(LifetimeTests.Kinds), MemberType = typeof(LifetimeTests))]
    public void EachSolvePublishesItsReport(string kind)
    {
        var seen = new List<(string Name, double Value, string Tags)>();
        using MeterListener listener = Listen((instrument, value, tags, _) => seen.Add(
            (instrument.Name, value, string.Join(' ', tags.ToArray().Select(tag => $"{tag.Key}={tag.Value}")))));
        using EverySolver solver = EverySolver.Factory(kind, 8, new())();
        SolveReport report = solver.Solve(default);
        string status = kind == "nonlinear" ? "locally-optimal" : "optimal";
        string expected = $"solver={solver.Solver.GetType().Name} method={report.Method} status={status}";
        Assert.Equal(
            [("nativesdp.solve.duration", report.Elapsed.TotalSeconds, expected),
                ("nativesdp.solve.iterations", report.Iterations, expected)], seen);
    }

    [Fact]
    public void ASolverIsBusyOnlyInsideACallEvenIfThatThrows()
    {
        var busy = new List<double>();
        using MeterListener listener = Listen((instrument, value, _, _) =>
            busy.AddRange(instrument.Name == "nativesdp.solver.busy" ? [value] : []));
        using var solver = new NearestCorrelationSolver(
            1, new() { Progress = new Observer(_ => listener.RecordObservableInstruments()) });
        solver.Solve([1], new double[1]);
        Assert.Throws<ArgumentException>(() => solver.Solve([double.NaN], new double[1]));
        listener.RecordObservableInstruments();
        Assert.Equal([1, 0], busy);
    }

    [Fact]
    public void PublishingToAListenerAllocatesNothing()
    {
        int measurements = 0;
        using MeterListener listener = Listen((_, _, _, _) => measurements++);
        using var solver = new NearestCorrelationSolver(20);
        double[] given = CorrelationTests.Invalid(new(1), 20).Flat(), result = new double[400];
        Expect.NoAllocation(solver.Workers, () =>
        {
            solver.Solve(given, result);
            solver.Solve(given, result, new(canceled: true));
        });
        Assert.Equal(4, measurements);
    }

    private static MeterListener Listen(MeasurementCallback<double> measured)
    {
        var listener = new MeterListener
        {
            InstrumentPublished = (instrument, self) =>
            {
                if (instrument.Meter.Name == "NativeSdp")
                {
                    self.EnableMeasurementEvents(instrument);
                }
            },
        };
        listener.SetMeasurementEventCallback(measured);
        listener.SetMeasurementEventCallback<int>((source, value, tags, state) => measured(source, value, tags, state));
        listener.Start();
        return listener;
    }
}
