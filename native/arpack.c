/*
 * The largest eigenvalues of a symmetric operator, on a private copy of ARPACK or on the system's. The Fortran entry
 * points are called with their hidden string lengths, because the _c wrappers allocate.
 */
#include "shim.h"

#include <stddef.h>
#include <stdint.h>

typedef void dsaupd_function(int *ido, const char *bmat, const int *n, const char *which, const int *nev, double *tol,
                             double *resid, const int *ncv, double *v, const int *ldv, int *iparam, int *ipntr,
                             double *workd, double *workl, const int *lworkl, int *info, size_t, size_t);

typedef void dseupd_function(const int *rvec, const char *howmny, int *select, double *d, double *z, const int *ldz,
                             const double *sigma, const char *bmat, const int *n, const char *which, const int *nev,
                             double *tol, double *resid, const int *ncv, double *v, const int *ldv, int *iparam,
                             int *ipntr, double *workd, double *workl, const int *lworkl, int *info, size_t, size_t,
                             size_t);

#ifdef NSDP_SYSTEM_LIBRARIES
dsaupd_function dsaupd_;
dseupd_function dseupd_;
#define ENTRIES {dsaupd_, dseupd_},
#else
#include "arpack_copies.h"
#define DECLARE(index)                                                                                                 \
    __attribute__((visibility("hidden"))) dsaupd_function nsdp_dsaupd_##index;                                         \
    __attribute__((visibility("hidden"))) dseupd_function nsdp_dseupd_##index;
FOR_EACH_ARPACK_COPY(DECLARE)
#define ENTRY(index) {nsdp_dsaupd_##index, nsdp_dseupd_##index},
#define ENTRIES FOR_EACH_ARPACK_COPY(ENTRY)
#endif

static const struct {
    dsaupd_function *iterate;
    dseupd_function *extract;
} copies[] = {ENTRIES};

static _Thread_local uint64_t random_state;
static _Thread_local int64_t solves;

/*
 * Replaces dlarnv in the copies. ARPACK draws a new vector when it meets an invariant subspace, from a seed that
 * carries over between solves; this one starts again with each solve.
 */
void nsdp_arpack_random(const int *distribution, int *seed, const int *n, double *x) {
    (void)distribution;
    (void)seed;
    for (int i = 0; i < *n; i++) {
        random_state = random_state * 6364136223846793005u + 1442695040888963407u;
        x[i] = (double)(random_state >> 11) * 0x1p-52 - 1;
    }
}

NSDP_API int nsdp_arpack_copies(void) {
    return sizeof copies / sizeof copies[0];
}

/* Lets a test see that a solve reached ARPACK. */
NSDP_API int64_t nsdp_arpack_solves_on_this_thread(void) {
    return solves;
}

NSDP_API void nsdp_dsaupd(int copy, int *ido, int n, int nev, double tol, double *resid, int ncv, double *v,
                          int *iparam, int *ipntr, double *workd, double *workl, int lworkl, int *info) {
    if (*ido == 0) {
        random_state = 1;
        solves++;
    }
    GATED(copies[copy].iterate(ido, "I", &n, "LA", &nev, &tol, resid, &ncv, v, &n, iparam, ipntr, workd, workl, &lworkl,
                               info, 1, 2));
}

NSDP_API int nsdp_dseupd(int copy, int *select, double *d, double *z, int ldz, int n, int nev, double tol,
                         double *resid, int ncv, double *v, int *iparam, int *ipntr, double *workd, double *workl,
                         int lworkl) {
    const int vectors = 1;
    const double sigma = 0;
    int info = 0;
    GATED(copies[copy].extract(&vectors, "A", select, d, z, &ldz, &sigma, "I", &n, "LA", &nev, &tol, resid, &ncv, v, &n,
                               iparam, ipntr, workd, workl, &lworkl, &info, 1, 1, 2));
    return info;
}
