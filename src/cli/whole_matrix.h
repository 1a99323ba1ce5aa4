/* A matrix that one rank holds whole, as the C API takes it. */
#ifndef RBAMG_CLI_WHOLE_MATRIX_H
#define RBAMG_CLI_WHOLE_MATRIX_H

#include "cli/matrices.h"
#include "rbamg.h"

static inline rbamg_matrix rbamg_whole_matrix(const rbamg_global_rows *matrix) {
  return (rbamg_matrix){.rows = matrix->rows,
                        .offsets = matrix->offsets,
                        .columns = matrix->columns,
                        .values = matrix->values,
                        .field = matrix->is_complex ? RBAMG_COMPLEX : RBAMG_REAL};
}

#endif
