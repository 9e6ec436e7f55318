/* Takes the place of openblas_setup.c and allocations.c when OpenBLAS is the system's, whose calls cannot be wrapped.
 */
#include "shim.h"

#include <cblas.h>
#include <stdint.h>

/* BLAS threads allocate, spin, and slow small work down. This reaches every user of that OpenBLAS in the process. */
__attribute__((constructor)) static void start_with_one_thread(void) {
    openblas_set_num_threads(1);
}

/* The system's library reads OPENBLAS_CORETYPE itself. */
NSDP_API const char *nsdp_choose_kernel(const char *requested) {
    return requested;
}

/* The table of buffers is not exported on every system, so each is mapped when it is first used. */
void map_buffers(int count) {
    (void)count;
}

NSDP_API const char *nsdp_blas_version(void) {
    return openblas_get_config();
}

/* The shim itself never allocates, and what a shared library does is out of its sight. */
NSDP_API int64_t nsdp_allocations_on_this_thread(void) {
    return 0;
}
