using System.Runtime.ExceptionServices;

namespace NativeSdp;

/// <summary>
/// A solver's own threads. Each always takes the same share of a job, so results repeat bit for bit, and running a job
/// allocates nothing.
/// </summary>
internal sealed unsafe class Workers : IDisposable
{
    // The threads see only the crew, so a solver that was never disposed can still be collected and stop them.
    private readonly Crew? _crew;
    private bool _running;

    public Workers(int count)
    {
        Backend.ReserveBuffers(count);
        Count = count;
        if (count == 1)
        {
            GC.SuppressFinalize(this);
            return;
        }

        _crew = new Crew(count);
    }

    ~Workers() => _crew?.Stop();

    public int Count { get; }

    /// <summary>Runs all shares and waits for them. A job started from inside another runs as a single share.</summary>
    public void Run(IParallelJob job, MatrixView input = default, MatrixView output = default, bool split = true)
    {
        if (_crew is null || _running || !split)
        {
            job.Execute(new(0, 1), input, output);
            return;
        }

        fixed (double* source = input.Data, target = output.Data)
        {
            _running = true;
            Exception? failure = _crew.Run(job, new(source, input), new(target, output));
            _running = false;
            if (failure is not null)
            {
                ExceptionDispatchInfo.Throw(failure);
            }
        }
    }

    public void Dispose()
    {
        _crew?.Stop();
        GC.SuppressFinalize(this);
    }

    /// <summary>A matrix that stays pinned while other threads use it.</summary>
    private readonly struct PinnedMatrix(double* start, MatrixView shape)
    {
        private readonly int _length = shape.Data.Length, _rows = shape.Rows, _columns = shape.Columns;
        private readonly int _stride = Math.Max(shape.Stride, 1);

        public MatrixView View => new(new Span<double>(start, _length), _rows, _columns, _stride);
    }

    private sealed class Crew
    {
        // Jobs come in bursts, and waking a sleeping thread costs as much as a small job.
        private const int SpinsBeforeSleep = 2000;
        private readonly object _signal = new();
        private readonly int _count;
        private IParallelJob? _job;
        private PinnedMatrix _input, _output;
        private Exception? _failure;
        private volatile int _round;
        private volatile bool _stopped;
        private int _unfinished;

        public Crew(int count)
        {
            _count = count;
            lock (_signal)
            {
                // The runtime allocates on a monitor's first wait.
                Monitor.Wait(_signal, 0);
            }

            for (int index = 1; index < count; index++)
            {
                int own = index;
                new Thread(() => Serve(own)) { IsBackground = true, Name = "NativeSdp worker" }.UnsafeStart();
            }
        }

        public Exception? Run(IParallelJob job, PinnedMatrix input, PinnedMatrix output)
        {
            (_job, _input, _output, _failure, _unfinished) = (job, input, output, null, _count);
            Signal();
            Execute(0);
            for (SpinWait wait = default; Volatile.Read(ref _unfinished) > 0;)
            {
                wait.SpinOnce(sleep1Threshold: -1);
            }

            Exception? failure = _failure;
            (_job, _failure) = (null, null);
            return failure;
        }

        public void Stop()
        {
            _stopped = true;
            Signal();
        }

        private void Signal()
        {
            lock (_signal)
            {
                _round++;
                Monitor.PulseAll(_signal);
            }
        }

        private void Serve(int index)
        {
            lock (_signal)
            {
                Monitor.Wait(_signal, 0);
            }

            for (int served = 0; ; served++)
            {
                AwaitRoundAfter(served);
                if (_stopped)
                {
                    return;
                }

                Execute(index);
            }
        }

        private void AwaitRoundAfter(int served)
        {
            for (int spin = 0; spin < SpinsBeforeSleep && _round == served; spin++)
            {
                Thread.SpinWait(4);
            }

            if (_round == served)
            {
                lock (_signal)
                {
                    while (_round == served)
                    {
                        Monitor.Wait(_signal);
                    }
                }
            }
        }

        private void Execute(int index)
        {
            try
            {
                _job!.Execute(new(index, _count), _input.View, _output.View);
            }
            catch (Exception failure)
            {
                Interlocked.CompareExchange(ref _failure, failure, null);
            }

            Interlocked.Decrement(ref _unfinished);
        }
    }
}
