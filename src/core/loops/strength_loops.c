#include "core/loops/strength_loops.h"

#include "kernels/relaxation.h"

void rbamg_invert_diagonal(rbamg_propagator *T) {
  const rbamg_csr A = T->A->local;
  double *restrict inverse_diagonal = T->inverse_diagonal;
  bool *restrict decoupled = T->decoupled;
  double coupling = 0;
  double opposed = 0;
  for (int i = 0; i < A.rows; i++) {
    const rbamg_row_survey row = rbamg_survey_row(rbamg_row_of(&A, i), i);
    const double inverse = 1 / row.diagonal;
    decoupled[i] = row.magnitude == fabs(row.diagonal);
    if (isfinite(row.magnitude * inverse)) {
      inverse_diagonal[i] = inverse;
      coupling = rbamg_larger(coupling, row.magnitude * fabs(inverse) - 1);
      opposed = rbamg_larger(opposed, rbamg_opposed_coupling(row, inverse));
    } else {
      int *first = isfinite(row.magnitude) ? &T->first_singular_row : &T->first_broken_row;
      *first = *first < 0 ? i : *first;
      inverse_diagonal[i] = 0;
    }
  }
  T->largest_coupling = coupling;
  T->largest_opposed_coupling = opposed;
}

void rbamg_find_strong(const rbamg_csr *A, const double *inverse_diagonal, double threshold,
                       const rbamg_graph *strong) {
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
