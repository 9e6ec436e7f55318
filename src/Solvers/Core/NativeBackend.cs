namespace NativeSdp;

/// <summary>The private copy of OpenBLAS, LAPACK and ARPACK that all solvers in the process share.</summary>
public static class NativeBackend
{
    /// <summary>The libraries and their versions.</summary>
    public static string Libraries => Backend.Libraries;

    /// <summary>
    /// The OpenBLAS kernel in use: the best for the processor, or the one that OPENBLAS_CORETYPE names.
    /// </summary>
    public static string Kernel => Backend.Kernel;

    /// <summary>
    /// OpenBLAS's own threads, 1 at the start. More speed up one large solve, but they allocate, and they slow down
    /// small or concurrent solves. Set it while no solve runs.
    /// </summary>
    public static int BlasThreads
    {
        get => Backend.BlasThreads;
        set
        {
            Guard.Range(value is >= 1 and <= 64, value, nameof(BlasThreads), "from 1 to 64");
            Backend.BlasThreads = value;
        }
    }
}
