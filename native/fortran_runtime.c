/* Stands in for libgfortran, whose static archive is not position-independent, and for the handlers that print. */
#include "shim.h"

#include <stddef.h>
#include <string.h>

/* Only ARPACK's debug printing, which is switched off, refers to these. */
void _gfortran_st_write(void) {}
void _gfortran_st_write_done(void) {}
void _gfortran_transfer_array_write(void) {}
void _gfortran_transfer_character_write(void) {}
void _gfortran_transfer_integer_write(void) {}
void _gfortran_transfer_real_write(void) {}

/* result = left // right, cut or padded with blanks to its length. */
void _gfortran_concat_string(size_t length, char *result, size_t left_length, const char *left, size_t right_length,
                             const char *right) {
    size_t from_left = left_length < length ? left_length : length;
    size_t from_right = right_length < length - from_left ? right_length : length - from_left;
    memcpy(result, left, from_left);
    memcpy(result + from_left, right, from_right);
    memset(result + from_left + from_right, ' ', length - from_left - from_right);
}

/* The managed wrappers check every size before a BLAS call, and LAPACK also reports through `info`. */
void xerbla_(void) {}
void LAPACKE_xerbla(void) {}
