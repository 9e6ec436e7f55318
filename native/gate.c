/* OpenBLAS hands each caller a buffer from a table of 128, and corrupts the table when it overflows. */
#include "shim.h"

#include <sched.h>
#include <stdatomic.h>

static atomic_int callers;

static void enter(int count) {
    int seen = atomic_load(&callers);
    for (;;) {
        if (seen + count > MOST_CALLERS) {
            sched_yield();
            seen = atomic_load(&callers);
        } else if (atomic_compare_exchange_weak(&callers, &seen, seen + count)) {
            return;
        }
    }
}

void gate_enter(void) {
    enter(1);
}

void gate_leave(void) {
    atomic_fetch_sub(&callers, 1);
}

NSDP_API int nsdp_callers_inside(void) {
    return atomic_load(&callers);
}

/* Maps the buffers of `count` simultaneous callers now, so that a solve does not. */
NSDP_API void nsdp_reserve_buffers(int count) {
    count = count < MOST_CALLERS / 2 ? count : MOST_CALLERS / 2;
    enter(count);
    map_buffers(count);
    atomic_fetch_sub(&callers, count);
}
