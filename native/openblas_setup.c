/* How the private OpenBLAS starts and which kernels it runs. The process's environment is only read. */
#include "shim.h"

#include <cblas.h>
#include <string.h>

char *__real_getenv(const char *name);
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);

/*
 * OpenBLAS picks kernels by processor model and falls back to SSE3 on a model newer than itself, several times
 * slower. So unless the user names a kernel, pick by instruction set. NULL leaves the choice to OpenBLAS.
 */
NSDP_API const char *nsdp_choose_kernel(const char *requested) {
    if (requested != NULL && requested[0] != '\0') {
        return requested;
    }
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw")) {
        return "SkylakeX";
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return __builtin_cpu_is("amd") ? "Zen" : "Haswell";
    }
#endif
    return NULL;
}

const char *__wrap_getenv(const char *name) {
    if (strcmp(name, "OPENBLAS_NUM_THREADS") == 0) {
        return "1"; /* BLAS threads allocate, spin, and slow small work down. */
    }
    if (strcmp(name, "OPENBLAS_VERBOSE") == 0) {
        return NULL;
    }
    const char *value = __real_getenv(name);
    return strcmp(name, "OPENBLAS_CORETYPE") == 0 ? nsdp_choose_kernel(value) : value;
}

#if defined(__x86_64__)
/* The AVX-512 small-matrix product calls malloc when neither factor is transposed. */
#define WITHOUT_MALLOC(permit)                                                                                         \
    int __real_##permit(int transa, int transb, long m, long n, long k, double alpha, double beta);                    \
    int __wrap_##permit(int transa, int transb, long m, long n, long k, double alpha, double beta) {                   \
        return (transa || transb) && __real_##permit(transa, transb, m, n, k, alpha, beta);                            \
    }

WITHOUT_MALLOC(dgemm_small_matrix_permit_SKYLAKEX)
WITHOUT_MALLOC(dgemm_small_matrix_permit_COOPERLAKE)
#endif

void map_buffers(int count) {
    void *buffers[MOST_CALLERS];
    for (int i = 0; i < count; i++) {
        buffers[i] = blas_memory_alloc(0);
    }
    for (int i = 0; i < count; i++) {
        blas_memory_free(buffers[i]);
    }
}

NSDP_API const char *nsdp_blas_version(void) {
    return OPENBLAS_VERSION;
}
