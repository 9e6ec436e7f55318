/* LAPACKE's column-major _work calls, the only ones that allocate nothing. Each returns `info`. */
#include "shim.h"

#include <lapacke.h>
#include <stdint.h>

static _Thread_local int64_t calls;

#define RETURN_INFO(routine, ...)                                                                                      \
    int info;                                                                                                          \
    calls++;                                                                                                           \
    GATED(info = LAPACKE_##routine##_work(LAPACK_COL_MAJOR, __VA_ARGS__));                                             \
    return info

/* Lets a test see that a solve reached LAPACK, and how much it did after it was cancelled. */
NSDP_API int64_t nsdp_lapack_calls_on_this_thread(void) {
    return calls;
}

NSDP_API int nsdp_dsyevd(int vectors, int n, double *a, int lda, double *w, double *work, int lwork, int *iwork,
                         int liwork) {
    RETURN_INFO(dsyevd, vectors ? 'V' : 'N', 'L', n, a, lda, w, work, lwork, iwork, liwork);
}

/* Eigenpairs `first` to `last` in ascending order, counted from 1. */
NSDP_API int nsdp_dsyevr(int vectors, int n, double *a, int lda, int first, int last, int *found, double *w, double *z,
                         int ldz, int *support, double *work, int lwork, int *iwork, int liwork) {
    RETURN_INFO(dsyevr, vectors ? 'V' : 'N', 'I', 'L', n, a, lda, 0, 0, first, last, 0, found, w, z, ldz, support, work,
                lwork, iwork, liwork);
}

NSDP_API int nsdp_dgesdd(int m, int n, double *a, int lda, double *s, double *u, int ldu, double *vt, int ldvt,
                         double *work, int lwork, int *iwork) {
    RETURN_INFO(dgesdd, 'S', m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork, iwork);
}

NSDP_API int nsdp_dgesvd(int m, int n, double *a, int lda, double *s, double *u, int ldu, double *vt, int ldvt,
                         double *work, int lwork) {
    RETURN_INFO(dgesvd, 'S', 'S', m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork);
}

NSDP_API int nsdp_dpotrf(int n, double *a, int lda) {
    RETURN_INFO(dpotrf, 'L', n, a, lda);
}

NSDP_API int nsdp_dpotri(int n, double *a, int lda) {
    RETURN_INFO(dpotri, 'L', n, a, lda);
}

NSDP_API int nsdp_dpstrf(int n, double *a, int lda, int *pivots, int *rank, double tolerance, double *work) {
    RETURN_INFO(dpstrf, 'L', n, a, lda, pivots, rank, tolerance, work);
}

NSDP_API int nsdp_dgeqrf(int m, int n, double *a, int lda, double *tau, double *work, int lwork) {
    RETURN_INFO(dgeqrf, m, n, a, lda, tau, work, lwork);
}

NSDP_API int nsdp_dorgqr(int m, int n, double *a, int lda, const double *tau, double *work, int lwork) {
    RETURN_INFO(dorgqr, m, n, n, a, lda, tau, work, lwork);
}

NSDP_API int nsdp_lapack_version(void) {
    int major, minor, patch;
    LAPACKE_ilaver(&major, &minor, &patch);
    return major * 10000 + minor * 100 + patch;
}
