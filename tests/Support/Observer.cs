namespace NativeSdp.Tests;

/// <summary>Progress on the solving thread.</summary>
internal sealed class Observer(Action<SolveProgress> report) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value) => report(value);
}

internal static class Cancellation
{
    public static void CancelIf(this CancellationTokenSource source, bool condition)
    {
        if (condition)
        {
            source.Cancel();
        }
    }
}
