using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>The sole use of one of the library's copies of ARPACK, each of which keeps its state in globals.</summary>
internal readonly struct ArpackLease : IDisposable
{
    private static long s_taken;

    private ArpackLease(int copy) => Copy = copy;

    public int Copy { get; }

    public static ArpackLease Take()
    {
        int copies = NativeMethods.ArpackCopies();
        for (SpinWait wait = default; ; wait.SpinOnce())
        {
            for (int copy = 0; copy < copies; copy++)
            {
                if ((Interlocked.Or(ref s_taken, 1L << copy) & (1L << copy)) == 0)
                {
                    return new(copy);
                }
            }
        }
    }

    public void Dispose() => Interlocked.And(ref s_taken, ~(1L << Copy));
}
