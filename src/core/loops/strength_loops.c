#include "core/loops/strength_loops.h"

#include "core/loops/wide.h"

void RBAMG_DEFINE_LOOP(invert_diagonal)(rbamg_propagator *T) {
  const rbamg_csr A = T->A->local;
  double *restrict inverse_diagonal = T->inverse_diagonal;
  bool *restrict decoupled = T->decoupled;
  for (int i = 0; i < A.rows; i++) {
    double magnitude;
    const double diagonal = rbamg_diagonal_of(rbamg_row_of(&A, i), i, &magnitude);
    inverse_diagonal[i] = 1 / diagonal;
    decoupled[i] = magnitude == fabs(diagonal);
    if (!isfinite(magnitude * inverse_diagonal[i])) {
      int *first = isfinite(magnitude) ? &T->first_singular_row : &T->first_broken_row;
      *first = *first < 0 ? i : *first;
      inverse_diagonal[i] = 0;
    }
  }
}

void RBAMG_DEFINE_LOOP(find_strong)(const rbamg_csr *A, const double *inverse_diagonal,
                                    double threshold, const rbamg_graph *strong) {
  const rbamg_csr in = *A;
  const rbamg_graph out = *strong;
  uint32_t next = 0;
  out.start[0] = 0;
  for (int i = 0; i < in.rows; i++) {
    next += rbamg_strong_columns(rbamg_row_of(&in, i), inverse_diagonal[i], threshold,
                                 out.column + next);
    out.start[i + 1] = next;
  }
}
