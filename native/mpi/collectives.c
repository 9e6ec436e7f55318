/*
 * MPI's collectives behind plain functions, since its handles are macros that .NET cannot import. They run on a private
 * communicator, whose errors end the whole job with MPI's own message.
 */
#include "../shim.h"

#include <mpi.h>
#include <stdbool.h>
#include <stdlib.h>

static MPI_Comm job;
static bool started_here;

/* Returns 0 if MPI was shut down already, and cannot be started again. */
NSDP_API int nsdp_mpi_join(int *rank, int *size) {
    int is_started, is_over, provided;
    MPI_Finalized(&is_over);
    if (is_over) {
        return 0;
    }
    MPI_Initialized(&is_started);
    if (!is_started) {
        /* Without mpirun, Open MPI would start a daemon for a job of one process. */
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
        started_here = true;
    }
    MPI_Comm_dup(MPI_COMM_WORLD, &job);
    MPI_Comm_set_errhandler(job, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(job, rank);
    MPI_Comm_size(job, size);
    return 1;
}

NSDP_API void nsdp_mpi_leave(void) {
    MPI_Comm_free(&job);
    if (started_here) {
        MPI_Finalize();
    }
}

NSDP_API void nsdp_mpi_all_gather(const void *own, int length, void *all) {
    MPI_Allgather(own, length, MPI_BYTE, all, length, MPI_BYTE, job);
}

NSDP_API void nsdp_mpi_all_reduce(double *values, int count) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, job);
}

NSDP_API void nsdp_mpi_broadcast(void *bytes, int length, int source) {
    MPI_Bcast(bytes, length, MPI_BYTE, source, job);
}

NSDP_API void nsdp_mpi_all_to_all(const void *sent, const int *sent_lengths, const int *sent_starts, void *received,
                                  const int *received_lengths, const int *received_starts) {
    MPI_Alltoallv(sent, sent_lengths, sent_starts, MPI_BYTE, received, received_lengths, received_starts, MPI_BYTE,
                  job);
}
