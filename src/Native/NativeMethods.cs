using System.Runtime.InteropServices;

namespace NativeSdp.Native;

/// <summary>The functions of libnativesdp; native/*.c documents them. Flags are 0 or 1.</summary>
internal static unsafe partial class NativeMethods
{
    internal const string Library = "nativesdp";

    [LibraryImport(Library, EntryPoint = "nsdp_choose_kernel")]
    public static partial byte* ChooseKernel(byte* requested);

    [LibraryImport(Library, EntryPoint = "nsdp_kernel_name")]
    public static partial byte* KernelName();

    [LibraryImport(Library, EntryPoint = "nsdp_blas_version")]
    public static partial byte* BlasVersion();

    [LibraryImport(Library, EntryPoint = "nsdp_get_blas_threads")]
    public static partial int GetBlasThreads();

    [LibraryImport(Library, EntryPoint = "nsdp_set_blas_threads")]
    public static partial void SetBlasThreads(int count);

    [LibraryImport(Library, EntryPoint = "nsdp_callers_inside")]
    public static partial int CallersInside();

    [LibraryImport(Library, EntryPoint = "nsdp_reserve_buffers")]
    public static partial void ReserveBuffers(int count);

    [LibraryImport(Library, EntryPoint = "nsdp_allocations_on_this_thread")]
    public static partial long AllocationsOnThisThread();

    [LibraryImport(Library, EntryPoint = "nsdp_lapack_calls_on_this_thread")]
    public static partial long LapackCallsOnThisThread();

    [LibraryImport(Library, EntryPoint = "nsdp_arpack_solves_on_this_thread")]
    public static partial long ArpackSolvesOnThisThread();

    [LibraryImport(Library, EntryPoint = "nsdp_prefer_huge_pages")]
    public static partial void PreferHugePages(void* start, nuint bytes);

    [LibraryImport(Library, EntryPoint = "nsdp_dgemv")]
    public static partial void Dgemv(
        int transposed, int m, int n, double alpha, double* a, int lda, double* x, double beta, double* y);

    [LibraryImport(Library, EntryPoint = "nsdp_dsymv")]
    public static partial void Dsymv(int n, double alpha, double* a, int lda, double* x, double beta, double* y);

    [LibraryImport(Library, EntryPoint = "nsdp_dgemm")]
    public static partial void Dgemm(
        int transposeA, int transposeB, int m, int n, int k, double alpha, double* a, int lda, double* b, int ldb,
        double beta, double* c, int ldc);

    [LibraryImport(Library, EntryPoint = "nsdp_dsymm")]
    public static partial void Dsymm(
        int m, int n, double alpha, double* a, int lda, double* b, int ldb, double beta, double* c, int ldc);

    [LibraryImport(Library, EntryPoint = "nsdp_dsyrk")]
    public static partial void Dsyrk(
        int transposed, int n, int k, double alpha, double* a, int lda, double beta, double* c, int ldc);

    [LibraryImport(Library, EntryPoint = "nsdp_dtrsm")]
    public static partial void Dtrsm(
        int fromRight, int transposed, int m, int n, double* a, int lda, double* b, int ldb);

    [LibraryImport(Library, EntryPoint = "nsdp_dtrsv")]
    public static partial void Dtrsv(int transposed, int n, double* a, int lda, double* x);

    [LibraryImport(Library, EntryPoint = "nsdp_dsyevd")]
    public static partial int Dsyevd(
        int vectors, int n, double* a, int lda, double* w, double* work, int lwork, int* iwork, int liwork);

    [LibraryImport(Library, EntryPoint = "nsdp_dsyevr")]
    public static partial int Dsyevr(
        int vectors, int n, double* a, int lda, int first, int last, int* found, double* w, double* z, int ldz,
        int* support, double* work, int lwork, int* iwork, int liwork);

    [LibraryImport(Library, EntryPoint = "nsdp_dgesdd")]
    public static partial int Dgesdd(
        int m, int n, double* a, int lda, double* s, double* u, int ldu, double* vt, int ldvt, double* work, int lwork,
        int* iwork);

    [LibraryImport(Library, EntryPoint = "nsdp_dgesvd")]
    public static partial int Dgesvd(
        int m, int n, double* a, int lda, double* s, double* u, int ldu, double* vt, int ldvt, double* work, int lwork);

    [LibraryImport(Library, EntryPoint = "nsdp_dpotrf")]
    public static partial int Dpotrf(int n, double* a, int lda);

    [LibraryImport(Library, EntryPoint = "nsdp_dpotri")]
    public static partial int Dpotri(int n, double* a, int lda);

    [LibraryImport(Library, EntryPoint = "nsdp_dpstrf")]
    public static partial int Dpstrf(int n, double* a, int lda, int* pivots, int* rank, double tolerance, double* work);

    [LibraryImport(Library, EntryPoint = "nsdp_dgeqrf")]
    public static partial int Dgeqrf(int m, int n, double* a, int lda, double* tau, double* work, int lwork);

    [LibraryImport(Library, EntryPoint = "nsdp_dorgqr")]
    public static partial int Dorgqr(int m, int n, double* a, int lda, double* tau, double* work, int lwork);

    [LibraryImport(Library, EntryPoint = "nsdp_lapack_version")]
    public static partial int LapackVersion();

    [LibraryImport(Library, EntryPoint = "nsdp_arpack_copies")]
    public static partial int ArpackCopies();

    [LibraryImport(Library, EntryPoint = "nsdp_dsaupd")]
    public static partial void Dsaupd(
        int copy, int* ido, int n, int nev, double tol, double* resid, int ncv, double* v, int* iparam, int* ipntr,
        double* workd, double* workl, int lworkl, int* info);

    [LibraryImport(Library, EntryPoint = "nsdp_dseupd")]
    public static partial int Dseupd(
        int copy, int* select, double* d, double* z, int ldz, int n, int nev, double tol, double* resid, int ncv,
        double* v, int* iparam, int* ipntr, double* workd, double* workl, int lworkl);
}
