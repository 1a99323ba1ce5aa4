#include "core/loops/strength_loops.h"

#include "core/loops/wide.h"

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
