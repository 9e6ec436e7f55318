using System.Runtime.InteropServices;

namespace NativeSdp.Cli;

/// <summary>Where a command's text goes, and how it is interrupted.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    // SIGUSR1. mpirun passes it on, whereas after Ctrl+C it soon kills the processes.
    private const PosixSignal UserSignal = (PosixSignal)10;

    /// <summary>Whether standard error can redraw a line.</summary>
    public bool IsLive { get; init; }

    public bool HandlesSignals { get; init; }

    /// <summary>How --distributed finds the other processes.</summary>
    public Func<ICollectives> JoinJob { get; init; } = Mpi.MpiCollectives.Join;

    /// <summary>The processes, once a distributed run has joined them.</summary>
    public Shards? Shards { get; init; }

    private Interruption Request { get; } = new();

    public static Terminal OfProcess()
    {
        bool isLive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

        // .NET sends a terminal the code that switches its keypad. mpirun poses as one, and passes that on into files.
        Environment.SetEnvironmentVariable("TERM", null);
        return new(Open(Console.OpenStandardOutput()), Open(Console.OpenStandardError()))
        {
            IsLive = isLive,
            HandlesSignals = true,
        };
    }

    public int Refuse(string message)
    {
        Error.WriteLine($"nsdp: {message}");
        return (int)ExitCode.BadInput;
    }

    public void Warn(string message) => Error.WriteLine($"nsdp: warning: {message}");

    /// <summary>
    /// Runs work that the first Ctrl+C or termination request cancels, with all later work. A second one ends the
    /// process.
    /// </summary>
    public T Interruptible<T>(Func<CancellationToken, T> work)
    {
        using PosixSignalRegistration? interrupt = Listen(PosixSignal.SIGINT, Request.Handle),
            terminate = Listen(PosixSignal.SIGTERM, Request.Handle),
            forwarded = Shards is not null && OperatingSystem.IsLinux() ? Listen(UserSignal, Request.Handle) : null;
        return work(Request.Token);
    }

    public PosixSignalRegistration? Listen(PosixSignal signal, Action<PosixSignalContext> handle) =>
        HandlesSignals ? PosixSignalRegistration.Create(signal, handle) : null;

    // Console.Out would set up the terminal first, which takes longer than a small solve.
    private static StreamWriter Open(Stream stream) => new(stream) { AutoFlush = true };

    private sealed class Interruption : CancellationTokenSource
    {
        // Tools such as timeout send one request twice, to the process and to its group.
        private const int EchoMilliseconds = 200;
        private long _firstAt;

        public void Handle(PosixSignalContext context)
        {
            Interlocked.CompareExchange(ref _firstAt, Environment.TickCount64, 0);
            context.Cancel = Environment.TickCount64 - _firstAt < EchoMilliseconds;
            Cancel();
        }
    }
}
