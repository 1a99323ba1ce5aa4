/* The search for nodes, on the caller's own arrays. */
#include "assembly.h"
#include "core/mode_search.h"
#include "error.h"

#include <inttypes.h>

static bool read_given(const void *matrix, int64_t row, int64_t k, rbamg_global_entry *entry) {
  const rbamg_matrix *given = matrix;
  if (given->offsets[row] + k >= given->offsets[row + 1]) {
    return false;
  }
  const int64_t at = given->offsets[row] + k - given->base;
  *entry = (rbamg_global_entry){given->columns[at] - given->base, given->values[at]};
  return true;
}

static rbamg_status check_indices(const rbamg_matrix *matrix) {
  const int base = matrix->base;
  for (int64_t i = 0; i < matrix->rows; i++) {
    if (matrix->offsets[0] != base || matrix->offsets[i + 1] < matrix->offsets[i]) {
      return rbamg_fail(RBAMG_ERROR_MATRIX, "offsets must start at the base and never decrease");
    }
  }
  for (int64_t i = 0; i < matrix->rows; i++) {
    for (int64_t k = matrix->offsets[i]; k < matrix->offsets[i + 1]; k++) {
      const int64_t j = matrix->columns[k - base];
      if (j < base || j - base >= matrix->rows) {
        return rbamg_fail(RBAMG_ERROR_MATRIX,
                          "row %" PRId64 " has column %" PRId64 ", which is outside the matrix",
                          i + base, j);
      }
    }
  }
  return RBAMG_SUCCESS;
}

static rbamg_status search_whole(const rbamg_matrix *matrix,
                                 int (*search)(const rbamg_row_reader *, const rbamg_network *),
                                 const char *result_name, int *result) {
  rbamg_status status = rbamg_check_matrix_arguments(matrix);
  if (status != RBAMG_SUCCESS) {
    return status;
  }
  if (!result) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "%s is NULL", result_name);
  }
  if (matrix->row_ids) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the matrix must be whole, without row_ids");
  }
  status = check_indices(matrix);
  if (status == RBAMG_SUCCESS) {
    const int64_t bounds[2] = {0, matrix->field == RBAMG_REAL ? matrix->rows : 0};
    *result = search(&(rbamg_row_reader){matrix, 0, bounds[1], bounds, read_given},
                     &(rbamg_network){.ranks = 1});
  }
  return status;
}

static int block_size_in(const rbamg_row_reader *rows, const rbamg_network *network) {
  const int modes = rbamg_find_modal_elements(rows, network, 0).size;
  return modes > 1 ? modes : rbamg_node_size_in(rows, network);
}

rbamg_status rbamg_find_block_size(const rbamg_matrix *matrix, int *size) {
  return search_whole(matrix, block_size_in, "size", size);
}

rbamg_status rbamg_find_field_count(const rbamg_matrix *matrix, int *count) {
  return search_whole(matrix, rbamg_field_count_in, "count", count);
}
