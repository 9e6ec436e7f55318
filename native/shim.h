#ifndef NATIVESDP_SHIM_H
#define NATIVESDP_SHIM_H

#define NSDP_API __attribute__((visibility("default")))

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
