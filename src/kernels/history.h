/* The coarse history of a relaxation and the memory term, one row at a time.
 *
 * `dual` is a row of P† and `weights` one of P. Q is never formed: fine parts stay vectors of the
 * level, and Q Q† v = v - P P† v. */
#ifndef RBAMG_KERNELS_HISTORY_H
#define RBAMG_KERNELS_HISTORY_H

#include "kernels/row.h"

/* One entry of P† x: all that the history keeps of an iterate. */
RBAMG_KERNEL double rbamg_coarse_part_row(rbamg_row dual, const double *x) {
  return rbamg_row_dot(dual, x);
}

/* One entry of Q Q† v, from that of v and from P† v. */
RBAMG_KERNEL double rbamg_fine_part_row(rbamg_row weights, double v, const double *coarse_part) {
  return v - rbamg_row_dot(weights, coarse_part);
}

/* One entry of Q y + P d. Horner's step y <- K y + H d is the fine part of T times this vector. */
RBAMG_KERNEL double rbamg_horner_row(rbamg_row weights, double memory, const double *shift) {
  return memory + rbamg_row_dot(weights, shift);
}

#endif
