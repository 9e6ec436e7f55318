using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace NativeSdp.Service;

/// <summary>Reads the library's metrics, as an exporter such as OpenTelemetry's would.</summary>
internal sealed class SolveTally : IDisposable
{
    private readonly MeterListener _listener = new();
    private readonly ConcurrentDictionary<string, long> _byStatus = new();
    private readonly Lock _observing = new();
    private int _busy;

    public SolveTally()
    {
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Name is "nativesdp.solve.duration" or "nativesdp.solver.busy")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _listener.SetMeasurementEventCallback<int>((_, busy, _, _) => _busy = busy);
        _listener.SetMeasurementEventCallback<double>((_, _, tags, _) =>
        {
            foreach ((string name, object? value) in tags)
            {
                if (name == "status")
                {
                    _byStatus.AddOrUpdate((string)value!, 1, (_, count) => count + 1);
                }
            }
        });
        _listener.Start();
    }

    public IReadOnlyDictionary<string, long> ByStatus => _byStatus;

    public int Busy()
    {
        lock (_observing)
        {
            _listener.RecordObservableInstruments();
            return _busy;
        }
    }

    public void Dispose() => _listener.Dispose();
}
