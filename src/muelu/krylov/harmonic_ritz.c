#include "muelu/krylov/harmonic_ritz.h"

#include "core/memory.h"
#include "core/vectors.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A restart loses little where the preconditioner is right within this. */
#define LEAST_ERROR 0.5

enum { WORK_FOR_A_ROW = 64 };

/* With G = QR, the inverse harmonic Ritz values are the eigenvalues of the square part of
 * Q'E inv(R). The last column of Q is the residual that the pass leaves. */
typedef struct {
  int n;
  double *Q, *inverse_of_R;
  double *quotient;     /* Q'E inv(R), which has n + 1 rows */
  double *form, *schur; /* its Schur form and vectors */
  double *real, *imaginary, *work;
  lapack_logical *wanted;
} projection;

static bool factor_images(const rbamg_searched_space *space, const projection *p) {
  const int n = p->n;
  const size_t tall = (size_t)n + 1;
  double *reflectors = p->real;
  memcpy(p->Q, space->images, tall * n * sizeof *p->Q);
  LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, n + 1, n, p->Q, n + 1, reflectors, p->work,
                      WORK_FOR_A_ROW * n);
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) {
      p->inverse_of_R[(size_t)j * n + i] = i <= j ? p->Q[j * tall + i] : 0;
    }
  }
  LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, n + 1, n + 1, n, p->Q, n + 1, reflectors, p->work,
                      WORK_FOR_A_ROW * n);
  double *residual = p->Q + n * tall;
  rbamg_add_scaled(tall, copysign(1, residual[space->start]), residual, 0, NULL, residual);
  return LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', n, p->inverse_of_R, n) == 0;
}

static bool find_schur_form(const rbamg_searched_space *space, const projection *p) {
  const int n = p->n;
  const size_t tall = (size_t)n + 1;
  for (int j = 0; j < n; j++) {
    rbamg_combine(tall, j + 1, space->origins, tall, p->inverse_of_R + (size_t)j * n, 0, p->work);
    for (size_t i = 0; i < tall; i++) {
      p->quotient[j * tall + i] = rbamg_dot(tall, p->Q + i * tall, p->work);
    }
    memcpy(p->form + (size_t)j * n, p->quotient + j * tall, n * sizeof *p->form);
  }
  lapack_int unused = 0;
  return isfinite(rbamg_largest_magnitude(tall * n, p->quotient)) &&
         LAPACKE_dgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, p->form, n, &unused, p->real,
                            p->imaginary, p->schur, n, p->work, WORK_FOR_A_ROW * n, NULL) == 0;
}

/* A complex pair is marked whole or not at all. */
static void mark_worst_values(const projection *p, int most) {
  memset(p->wanted, 0, p->n * sizeof *p->wanted);
  for (int marked = 0;;) {
    int worst = -1;
    double largest = LEAST_ERROR;
    for (int i = 0; i < p->n; i++) {
      const double error = hypot(p->real[i] - 1, p->imaginary[i]);
      if (!p->wanted[i] && p->imaginary[i] >= 0 && error > largest) {
        worst = i;
        largest = error;
      }
    }
    marked += worst >= 0 && p->imaginary[worst] > 0 ? 2 : 1;
    if (worst < 0 || marked > most) {
      return;
    }
    p->wanted[worst] = 1; /* LAPACK takes its partner along */
  }
}

/* Returns their number. */
static int move_marked_to_front(const projection *p) {
  lapack_int count = 0;
  lapack_int integer_work = 0;
  double unused[2];
  return LAPACKE_dtrsen_work(LAPACK_COL_MAJOR, 'N', 'V', p->wanted, p->n, p->form, p->n, p->schur,
                             p->n, p->real, p->imaginary, &count, unused, unused + 1, p->work,
                             WORK_FOR_A_ROW * p->n, &integer_work, 1) == 0
             ? count
             : 0;
}

static void write_directions(const projection *p, const rbamg_ritz_directions *chosen) {
  const size_t n = (size_t)p->n;
  for (size_t j = 0; j < (size_t)chosen->count; j++) {
    const double *vector = p->schur + j * n;
    double *origin = chosen->origins + j * (chosen->count + 1);
    rbamg_combine(n, p->n, p->inverse_of_R, n, vector, 0, chosen->from_searched + j * n);
    rbamg_combine(n + 1, p->n, p->Q, n + 1, vector, 0, chosen->from_basis + j * (n + 1));
    memcpy(origin, p->form + j * n, chosen->count * sizeof *origin);
    rbamg_combine(1, p->n, p->quotient + n, n + 1, vector, 0, origin + chosen->count);
  }
}

bool rbamg_choose_ritz_directions(const rbamg_searched_space *space, int most,
                                  rbamg_ritz_directions *chosen) {
  const size_t tall = (size_t)space->size + 1;
  const size_t square = tall * tall;
  chosen->count = 0;
  double *room = rbamg_allocate(5 * square + (2 + WORK_FOR_A_ROW) * tall, sizeof *room);
  lapack_logical *wanted = rbamg_allocate(tall, sizeof *wanted);
  const bool allocated = room && wanted;
  if (allocated && isfinite(rbamg_largest_magnitude(tall * space->size, space->images))) {
    const projection p = {.n = space->size,
                          .Q = room,
                          .inverse_of_R = room + square,
                          .quotient = room + 2 * square,
                          .form = room + 3 * square,
                          .schur = room + 4 * square,
                          .real = room + 5 * square,
                          .imaginary = room + 5 * square + tall,
                          .work = room + 5 * square + 2 * tall,
                          .wanted = wanted};
    if (factor_images(space, &p) && find_schur_form(space, &p)) {
      mark_worst_values(&p, most);
      chosen->count = move_marked_to_front(&p);
      write_directions(&p, chosen);
    }
  }
  rbamg_release(room);
  rbamg_release(wanted);
  return allocated;
}
