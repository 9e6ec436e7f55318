/* Column-major BLAS. Symmetric and triangular matrices are held in their lower triangle. */
#include "shim.h"

#include <cblas.h>

static enum CBLAS_TRANSPOSE op(int transposed) {
    return transposed ? CblasTrans : CblasNoTrans;
}

NSDP_API void nsdp_dgemv(int transposed, int m, int n, double alpha, const double *a, int lda, const double *x,
                         double beta, double *y) {
    GATED(cblas_dgemv(CblasColMajor, op(transposed), m, n, alpha, a, lda, x, 1, beta, y, 1));
}

NSDP_API void nsdp_dsymv(int n, double alpha, const double *a, int lda, const double *x, double beta, double *y) {
    GATED(cblas_dsymv(CblasColMajor, CblasLower, n, alpha, a, lda, x, 1, beta, y, 1));
}

NSDP_API void nsdp_dgemm(int transpose_a, int transpose_b, int m, int n, int k, double alpha, const double *a, int lda,
                         const double *b, int ldb, double beta, double *c, int ldc) {
    GATED(cblas_dgemm(CblasColMajor, op(transpose_a), op(transpose_b), m, n, k, alpha, a, lda, b, ldb, beta, c, ldc));
}

NSDP_API void nsdp_dsymm(int m, int n, double alpha, const double *a, int lda, const double *b, int ldb, double beta,
                         double *c, int ldc) {
    GATED(cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, m, n, alpha, a, lda, b, ldb, beta, c, ldc));
}

NSDP_API void nsdp_dsyrk(int transposed, int n, int k, double alpha, const double *a, int lda, double beta, double *c,
                         int ldc) {
    GATED(cblas_dsyrk(CblasColMajor, CblasLower, op(transposed), n, k, alpha, a, lda, beta, c, ldc));
}

NSDP_API void nsdp_dtrsm(int from_right, int transposed, int m, int n, const double *a, int lda, double *b, int ldb) {
    GATED(cblas_dtrsm(CblasColMajor, from_right ? CblasRight : CblasLeft, CblasLower, op(transposed), CblasNonUnit, m,
                      n, 1, a, lda, b, ldb));
}

NSDP_API void nsdp_dtrsv(int transposed, int n, const double *a, int lda, double *x) {
    GATED(cblas_dtrsv(CblasColMajor, CblasLower, op(transposed), CblasNonUnit, n, a, lda, x, 1));
}

NSDP_API const char *nsdp_kernel_name(void) {
    return openblas_get_corename();
}

NSDP_API int nsdp_get_blas_threads(void) {
    return openblas_get_num_threads();
}

NSDP_API void nsdp_set_blas_threads(int count) {
    openblas_set_num_threads(count);
}
