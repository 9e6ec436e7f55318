using System.Runtime.InteropServices;

namespace NativeSdp.Cli;

/// <summary>Where a command's text goes, and how it is interrupted.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    /// <summary>Whether standard error can redraw a line.</summary>
    public bool IsLive { get; init; }

    public bool HandlesSignals { get; init; }

    public static Terminal OfProcess() => new(Open(Console.OpenStandardOutput()), Open(Console.OpenStandardError()))
    {
        IsLive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        HandlesSignals = true,
    };

    public int Refuse(string message)
    {
        Error.WriteLine($"nsdp: {message}");
        return (int)ExitCode.BadInput;
    }

    public void Warn(string message) => Error.WriteLine($"nsdp: warning: {message}");

    /// <summary>
    /// Runs work that the first Ctrl+C or termination request cancels. A second one ends the process.
    /// </summary>
    public T Interruptible<T>(Func<CancellationToken, T> work)
    {
        var source = new CancellationTokenSource();
        long firstAt = 0;
        using PosixSignalRegistration? interrupt = Listen(PosixSignal.SIGINT), terminate = Listen(PosixSignal.SIGTERM);
        return work(source.Token);

        PosixSignalRegistration? Listen(PosixSignal signal) =>
            HandlesSignals ? PosixSignalRegistration.Create(signal, Cancel) : null;

        void Cancel(PosixSignalContext context)
        {
            // Tools such as timeout send one request twice, to the process and to its group.
            const int EchoMilliseconds = 200;
            Interlocked.CompareExchange(ref firstAt, Environment.TickCount64, 0);
            context.Cancel = Environment.TickCount64 - firstAt < EchoMilliseconds;
            source.Cancel();
        }
    }

    // Console.Out would set up the terminal first, which takes longer than a small solve.
    private static StreamWriter Open(Stream stream) => new(stream) { AutoFlush = true };
}
