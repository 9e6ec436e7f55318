using System.Runtime.InteropServices;
using NativeSdp.Native;

namespace NativeSdp.Interop;

/// <summary>The native library as a whole: loading, its self-check, and its process-wide settings.</summary>
internal static unsafe class Backend
{
    private static volatile bool s_ready;

    public static string Kernel => Ready(() => Marshal.PtrToStringUTF8((nint)NativeMethods.KernelName())!);

    public static string Libraries => Ready(() =>
    {
        int lapack = NativeMethods.LapackVersion();
        string blas = Marshal.PtrToStringUTF8((nint)NativeMethods.BlasVersion())!.Trim();
        int copies = NativeMethods.ArpackCopies();
        return $"{blas}, LAPACK {lapack / 10000}.{lapack / 100 % 100}.{lapack % 100}, " +
            $"ARPACK-NG ({(copies == 1 ? "the system's copy" : $"{copies} private copies")})";
    });

    public static int BlasThreads
    {
        get => Ready(NativeMethods.GetBlasThreads);
        set
        {
            EnsureLoaded();
            NativeMethods.SetBlasThreads(value);
        }
    }

    public static long AllocationsOnThisThread
    {
        get
        {
            EnsureLoaded();
            return NativeMethods.AllocationsOnThisThread();
        }
    }

    public static void EnsureLoaded()
    {
        if (!s_ready)
        {
            NativeLoader.Load();
            CheckArithmetic();
            s_ready = true;
        }
    }

    /// <summary>Has OpenBLAS map its buffers for this many simultaneous callers.</summary>
    public static void ReserveBuffers(int callers)
    {
        EnsureLoaded();
        NativeMethods.ReserveBuffers(callers);
    }

    private static T Ready<T>(Func<T> read)
    {
        EnsureLoaded();
        return read();
    }

    // Some kernels compute wrong results on some processors. T = tridiag(-1, 2, -1) has the eigenvalues
    // 2 - 2 cos(k pi / (n + 1)), and T Q = Q diag(values) checks the product and the vectors together.
    private static void CheckArithmetic()
    {
        const int N = 40, WorkLength = 1 + (6 * N) + (2 * N * N), IndexLength = 3 + (5 * N);
        double* t = stackalloc double[N * N], q = stackalloc double[N * N], product = stackalloc double[N * N];
        double* values = stackalloc double[N], work = stackalloc double[WorkLength];
        int* indices = stackalloc int[IndexLength];
        for (int k = 0; k < N * N; k++)
        {
            t[k] = q[k] = Math.Abs((k / N) - (k % N)) switch { 0 => 2, 1 => -1, _ => 0 };
        }

        bool right = NativeMethods.Dsyevd(1, N, q, N, values, work, WorkLength, indices, IndexLength) == 0;
        NativeMethods.Dgemm(0, 0, N, N, N, 1, t, N, q, N, 0, product, N);
        double squares = 0;
        for (int k = 0; k < N * N; k++)
        {
            double expected = 2 - (2 * Math.Cos(((k / N) + 1) * Math.PI / (N + 1)));
            right &= Math.Abs(values[k / N] - expected) < 1e-12 && Math.Abs(product[k] - (expected * q[k])) < 1e-12;
            squares += q[k] * q[k];
        }

        if (!right || Math.Abs(squares - N) > 1e-10)
        {
            throw new PlatformNotSupportedException(
                $"OpenBLAS's {Marshal.PtrToStringUTF8((nint)NativeMethods.KernelName())} kernel computes wrong " +
                "results on this processor. Set OPENBLAS_CORETYPE to another one, such as " +
                (RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "ARMV8." : "Haswell."));
        }
    }
}
