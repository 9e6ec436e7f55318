/* Counts the allocations made inside this library, which the garbage collector's counter cannot see. */
#include "shim.h"

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

static _Thread_local int64_t allocations;

#define COUNTED(result, name, parameters, arguments)                                                                   \
    result __real_##name parameters;                                                                                   \
    result __wrap_##name parameters {                                                                                  \
        allocations++;                                                                                                 \
        return __real_##name arguments;                                                                                \
    }

COUNTED(void *, malloc, (size_t size), (size))
COUNTED(void *, calloc, (size_t count, size_t size), (count, size))
COUNTED(void *, realloc, (void *old, size_t size), (old, size))
COUNTED(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
COUNTED(int, posix_memalign, (void **block, size_t alignment, size_t size), (block, alignment, size))
COUNTED(void *, mmap, (void *at, size_t size, int protection, int flags, int file, off_t offset),
        (at, size, protection, flags, file, offset))

NSDP_API int64_t nsdp_allocations_on_this_thread(void) {
    return allocations;
}
