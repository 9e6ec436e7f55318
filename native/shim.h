#ifndef NATIVESDP_SHIM_H
#define NATIVESDP_SHIM_H

#ifdef _WIN32
#define NSDP_API __declspec(dllexport)
#else
#define NSDP_API __attribute__((visibility("default")))
#endif

/* Maps OpenBLAS's buffers for `count` simultaneous callers. The private and the system build each have their own. */
void map_buffers(int count);

/* Leaves room in OpenBLAS's table for up to 64 BLAS threads, which hold a buffer each. */
enum { MOST_CALLERS = 60 };

/* Every call into OpenBLAS stands between these two. */
void gate_enter(void);
void gate_leave(void);

#define GATED(call)                                                                                                    \
    do {                                                                                                               \
        gate_enter();                                                                                                  \
        call;                                                                                                          \
        gate_leave();                                                                                                  \
    } while (0)

#endif
