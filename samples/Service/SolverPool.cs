using System.Threading.Channels;

namespace NativeSdp.Service;

/// <summary>A fixed number of seats, given out in the order of arrival. Each keeps solvers for a few orders.</summary>
internal sealed class SolverPool : IDisposable
{
    private readonly Channel<Seat> _free;

    public SolverPool(int seats)
    {
        _free = Channel.CreateBounded<Seat>(seats);
        for (int k = 0; k < seats; k++)
        {
            _free.Writer.TryWrite(new());
        }
    }

    /// <summary>Waits for a seat, and repairs the matrix in place.</summary>
    public async ValueTask<SolveReport> SolveAsync(int order, double[] matrix, CancellationToken cancellation)
    {
        Seat seat = await _free.Reader.ReadAsync(cancellation);
        try
        {
            // Always from cold, so that no answer depends on another client's matrix.
            return seat.SolverFor(order).Solve(matrix, matrix, cancellation);
        }
        finally
        {
            _free.Writer.TryWrite(seat);
        }
    }

    public void Dispose()
    {
        while (_free.Reader.TryRead(out Seat? seat))
        {
            seat.Dispose();
        }
    }

    private sealed class Seat : IDisposable
    {
        private const int KeptOrders = 4;

        // The one used last is at the end.
        private readonly OrderedDictionary<int, NearestCorrelationSolver> _solvers = [];

        public NearestCorrelationSolver SolverFor(int order)
        {
            if (!_solvers.Remove(order, out NearestCorrelationSolver? solver) && _solvers.Count == KeptOrders)
            {
                _solvers.GetAt(0).Value.Dispose();
                _solvers.RemoveAt(0);
            }

            return _solvers[order] = solver ?? new(order);
        }

        public void Dispose()
        {
            foreach (NearestCorrelationSolver solver in _solvers.Values)
            {
                solver.Dispose();
            }
        }
    }
}
