#include "assembly.h"

#include "core/memory.h"
#include "core/row_sorter.h"
#include "error.h"
#include "kernels/prefetch.h"
#include "numbering.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Up to expand_to_real_form, the assembly counts the caller's rows and entries. */

typedef struct {
  int64_t key;
  int origin;
} keyed;

static int by_key(const void *first, const void *second) {
  const int64_t a = ((const keyed *)first)->key;
  const int64_t b = ((const keyed *)second)->key;
  return (a > b) - (a < b);
}

rbamg_status rbamg_check_matrix_arguments(const rbamg_matrix *matrix) {
  const char *fault = NULL;
  if (!matrix) {
    fault = "matrix is NULL";
  } else if (matrix->base != 0 && matrix->base != 1) {
    fault = "the matrix's base must be 0 or 1";
  } else if (matrix->field != RBAMG_REAL && matrix->field != RBAMG_COMPLEX) {
    fault = "the matrix's field must be RBAMG_REAL or RBAMG_COMPLEX";
  } else if (matrix->rows < 0 || matrix->rows > INT_MAX / 2) {
    fault = "a rank's number of rows must be from 0 to 2^30 - 1";
  } else if (matrix->rows > 0 && !(matrix->offsets && matrix->columns && matrix->values)) {
    fault = "the matrix's offsets, columns or values are NULL";
  }
  if (fault) {
    rbamg_fail(RBAMG_ERROR_ARGUMENT, "%s", fault);
  }
  return fault ? RBAMG_ERROR_ARGUMENT : RBAMG_SUCCESS;
}

/* Collective. Places this rank among the others, and keeps row_ids if any rank needs them. */
static rbamg_status number_rows(MPI_Comm comm, const rbamg_matrix *matrix, rbamg_assembly *out) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Exscan(&matrix->rows, &out->first_row, 1, MPI_INT64_T, MPI_SUM, comm);
  if (rank == 0) {
    out->first_row = 0;
  }
  out->rows = (int)matrix->rows;
  enum { ROWS, SCATTERED, HOLDERS, COMPLEX, BASE_ONE, SUMS };
  const bool holder = out->rows > 0;
  int64_t sums[SUMS] = {matrix->rows, 0, holder, holder && matrix->field == RBAMG_COMPLEX,
                        holder && matrix->base == 1};
  for (int i = 0; matrix->row_ids && i < out->rows; i++) {
    sums[SCATTERED] |= matrix->row_ids[i] != matrix->base + out->first_row + i;
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_INT64_T, MPI_SUM, comm);
  out->global_rows = sums[ROWS];
  out->width = sums[COMPLEX] ? 2 : 1;
  out->base = sums[BASE_ONE] ? 1 : 0;
  if (out->global_rows == 0) {
    return rbamg_fail(RBAMG_ERROR_MATRIX, "the matrix has no rows on any rank");
  }
  if (sums[COMPLEX] % sums[HOLDERS] != 0 || sums[BASE_ONE] % sums[HOLDERS] != 0) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the ranks differ in the matrix's field or base");
  }
  if (sums[SCATTERED]) {
    out->row_ids = rbamg_allocate((size_t)out->rows, sizeof *out->row_ids);
    for (int i = 0; out->row_ids && i < out->rows; i++) {
      out->row_ids[i] = matrix->row_ids ? matrix->row_ids[i] : out->base + out->first_row + i;
    }
    return rbamg_agree_on_status(comm, out->row_ids ? RBAMG_SUCCESS : rbamg_out_of_memory());
  }
  return RBAMG_SUCCESS;
}

static int64_t id_of(const rbamg_assembly *assembly, int64_t first_row, int row) {
  return assembly->row_ids ? assembly->row_ids[row] : assembly->base + first_row + row;
}

int rbamg_assembly_row_at(const rbamg_assembly *assembly, int position) {
  if (!assembly->positions) {
    return position / assembly->width;
  }
  int row = 0;
  while (assembly->positions[row] != position) {
    row++;
  }
  return row;
}

int64_t rbamg_assembly_row_id(const rbamg_assembly *assembly, int row) {
  return id_of(assembly, assembly->first_row / assembly->width, row);
}

static rbamg_status copy_offsets(const rbamg_matrix *matrix, rbamg_assembly *out, int *longest) {
  out->offsets = rbamg_allocate((size_t)out->rows + 1, sizeof *out->offsets);
  if (!out->offsets) {
    return rbamg_out_of_memory();
  }
  out->offsets[0] = 0;
  if (out->rows > 0 && matrix->offsets[0] != out->base) {
    return rbamg_fail(RBAMG_ERROR_MATRIX, "offsets start at %" PRId64 ", but the base is %d",
                      matrix->offsets[0], out->base);
  }
  for (int i = 0; i < out->rows; i++) {
    const int64_t start = matrix->offsets[i];
    const int64_t end = matrix->offsets[i + 1];
    if (end <= start || end - start > INT_MAX / 2) {
      return rbamg_fail(RBAMG_ERROR_MATRIX, "row %" PRId64 " %s", id_of(out, out->first_row, i),
                        end == start  ? "is empty, so the matrix is singular"
                        : end < start ? "ends before it starts: offsets must not decrease"
                                      : "has 2^30 entries or more");
    }
    *longest = end - start > *longest ? (int)(end - start) : *longest;
    out->offsets[i + 1] = (size_t)(end - out->base);
  }
  const size_t entries = out->offsets[out->rows];
  out->columns = rbamg_allocate(entries, sizeof *out->columns);
  out->places = rbamg_allocate(entries, sizeof *out->places);
  out->given_lengths = rbamg_allocate((size_t)out->rows, sizeof *out->given_lengths);
  return out->columns && out->places && out->given_lengths ? RBAMG_SUCCESS : rbamg_out_of_memory();
}

/* Local columns, with the ghosts in order of appearance. */
static rbamg_status localize(const rbamg_matrix *matrix, rbamg_assembly *out,
                             rbamg_id_set *ghosts) {
  rbamg_id_set own = {0};
  rbamg_status status = RBAMG_SUCCESS;
  for (int i = 0; out->row_ids && i < out->rows && status == RBAMG_SUCCESS; i++) {
    const int position = rbamg_id_set_add(&own, out->row_ids[i]);
    if (position < 0) {
      status = rbamg_out_of_memory();
    } else if (position < i) {
      status = rbamg_fail(RBAMG_ERROR_MATRIX, "row %" PRId64 " is given twice", out->row_ids[i]);
    }
  }
  const size_t entries = status == RBAMG_SUCCESS ? out->offsets[out->rows] : 0;
  const uint64_t first = (uint64_t)(out->first_row + out->base);
  const uint64_t rows = (uint64_t)out->rows;
  const bool scattered = out->row_ids != NULL;
  const int64_t *given = matrix->columns;
  int *columns = out->columns;
  for (size_t k = 0; k < entries; k++) {
    uint64_t local =
        scattered ? (uint64_t)rbamg_id_set_find(&own, given[k]) : (uint64_t)given[k] - first;
    if (local >= rows) {
      const int ghost = rbamg_id_set_add(ghosts, given[k]);
      if (ghost < 0 || ghost >= INT_MAX / 2 - out->rows) {
        status = rbamg_out_of_memory();
        break;
      }
      local = rows + (uint64_t)ghost;
    }
    columns[k] = (int)local;
  }
  rbamg_id_set_release(&own);
  return status;
}

static rbamg_status refuse_ghost(const rbamg_assembly *out, int ghost, int64_t id) {
  size_t entry = 0;
  while (out->columns[entry] != out->rows + ghost) {
    entry++;
  }
  int row = 0;
  while (out->offsets[row + 1] <= entry) {
    row++;
  }
  return rbamg_fail(RBAMG_ERROR_MATRIX,
                    "row %" PRId64 " has column %" PRId64 ", which is not one of the %" PRId64
                    " rows: the matrix must be square, with indices of base %d",
                    id_of(out, out->first_row, row), id, out->global_rows, out->base);
}

/* Collective. Fills ghost_ids; order[g] becomes the place there of the g-th ghost to appear. */
static rbamg_status order_ghosts(MPI_Comm comm, rbamg_assembly *out, const rbamg_id_set *ghosts,
                                 keyed *scratch, int *order) {
  rbamg_status status = RBAMG_SUCCESS;
  if (out->row_ids) {
    status = rbamg_look_up_ghosts(comm, out->rows, out->row_ids, out->first_row, out->ghosts,
                                  ghosts->ids, out->ghost_ids);
  }
  for (int g = 0; g < out->ghosts && status == RBAMG_SUCCESS; g++) {
    const int64_t id = ghosts->ids[g];
    const int64_t number = out->row_ids ? out->ghost_ids[g] : id < out->base ? -1 : id - out->base;
    if (number < 0 || number >= out->global_rows) {
      status = refuse_ghost(out, g, id);
    }
    scratch[g] = (keyed){number, g};
  }
  status = rbamg_agree_on_status(comm, status);
  if (status == RBAMG_SUCCESS) {
    qsort(scratch, (size_t)out->ghosts, sizeof *scratch, by_key);
    for (int g = 0; g < out->ghosts; g++) {
      out->ghost_ids[g] = scratch[g].key;
      order[scratch[g].origin] = g;
    }
  }
  return status;
}

/* Sorts the rows and merges duplicates, in place, and records where each entry went. */
static void sort_rows(rbamg_assembly *out, const int *ghost_order, const rbamg_row_sorter *sorter) {
  int *columns = out->columns;
  const int rows = out->rows;
  size_t start = 0;
  size_t kept = 0;
  for (int i = 0; i < rows; i++) {
    const int length = (int)(out->offsets[i + 1] - start);
    const int *row = columns + start;
    bool in_order = out->width == 1 && row[length - 1] < rows;
    for (int k = 1; k < length; k++) {
      in_order &= row[k - 1] < row[k];
    }
    out->given_lengths[i] = in_order ? 0 : length;
    if (in_order) {
      if (kept != start) {
        memmove(columns + kept, row, (size_t)length * sizeof *row);
      }
      kept += (size_t)length;
    } else {
      for (int k = 0; k < length; k++) {
        sorter->columns[k] = row[k] < rows ? row[k] : rows + ghost_order[row[k] - rows];
      }
      kept += (size_t)rbamg_sort_columns(sorter, length, columns + kept);
      memcpy(out->places + start, sorter->places, (size_t)length * sizeof *out->places);
    }
    start += (size_t)length;
    out->offsets[i + 1] = kept;
  }
}

static rbamg_status expand_to_real_form(rbamg_assembly *out) {
  const size_t rows = (size_t)out->rows;
  const size_t ghosts = (size_t)out->ghosts;
  rbamg_assembly real = {.offsets = rbamg_allocate(2 * rows + 1, sizeof(size_t)),
                         .columns = rbamg_allocate(4 * out->offsets[rows], sizeof(int)),
                         .ghost_ids = rbamg_allocate(2 * ghosts, sizeof(int64_t))};
  if (!real.offsets || !real.columns || !real.ghost_ids) {
    rbamg_assembly_release(&real);
    return rbamg_out_of_memory();
  }
  size_t next = real.offsets[0] = 0;
  for (size_t i = 0; i < 2 * rows; i++) {
    for (size_t k = out->offsets[i / 2]; k < out->offsets[i / 2 + 1]; k++) {
      real.columns[next++] = 2 * out->columns[k];
      real.columns[next++] = 2 * out->columns[k] + 1;
    }
    real.offsets[i + 1] = next;
  }
  for (size_t g = 0; g < 2 * ghosts; g++) {
    real.ghost_ids[g] = 2 * out->ghost_ids[g / 2] + (int64_t)(g % 2);
  }
  rbamg_release(out->offsets);
  rbamg_release(out->columns);
  rbamg_release(out->ghost_ids);
  out->offsets = real.offsets;
  out->columns = real.columns;
  out->ghost_ids = real.ghost_ids;
  out->rows *= 2;
  out->ghosts *= 2;
  out->first_row *= 2;
  out->global_rows *= 2;
  return RBAMG_SUCCESS;
}

/* Collective. */
static rbamg_status build_pattern(MPI_Comm comm, const rbamg_matrix *matrix, rbamg_assembly *out) {
  int longest = 0;
  rbamg_id_set ghosts = {0};
  rbamg_status status = copy_offsets(matrix, out, &longest);
  if (status == RBAMG_SUCCESS) {
    status = localize(matrix, out, &ghosts);
  }
  out->ghosts = ghosts.count;
  out->ghost_ids = rbamg_allocate((size_t)ghosts.count, sizeof *out->ghost_ids);
  int *order = rbamg_allocate((size_t)ghosts.count, sizeof *order);
  keyed *scratch = rbamg_allocate((size_t)ghosts.count, sizeof *scratch);
  rbamg_pool work = rbamg_pool_open(&(rbamg_context){0});
  const rbamg_row_sorter sorter = rbamg_row_sorter_for(&work, longest, out->rows + ghosts.count);
  if (!out->ghost_ids || !order || !scratch || !rbamg_sound(&work)) {
    status = rbamg_out_of_memory();
  }
  status = rbamg_agree_on_status(comm, status);
  if (status == RBAMG_SUCCESS) {
    status = order_ghosts(comm, out, &ghosts, scratch, order);
  }
  if (status == RBAMG_SUCCESS) {
    sort_rows(out, order, &sorter);
    status =
        rbamg_agree_on_status(comm, out->width == 2 ? expand_to_real_form(out) : RBAMG_SUCCESS);
  }
  rbamg_pool_close(&work);
  rbamg_release(scratch);
  rbamg_release(order);
  rbamg_id_set_release(&ghosts);
  return status;
}

static rbamg_status check_values(const rbamg_assembly *assembly, const double *values) {
  if (assembly->rows > 0 && !values) {
    rbamg_fail(RBAMG_ERROR_ARGUMENT, "values is NULL");
    return RBAMG_ERROR_ARGUMENT;
  }
  for (int i = 0; i < assembly->rows / assembly->width; i++) {
    const size_t count = rbamg_assembly_given_length(assembly, i) * (size_t)assembly->width;
    for (size_t k = 0; k < count; k++) {
      if (!isfinite(values[k])) {
        return rbamg_fail(RBAMG_ERROR_MATRIX, "row %" PRId64 " has an entry that is %s",
                          rbamg_assembly_row_id(assembly, i), isnan(values[k]) ? "NaN" : "Inf");
      }
    }
    values += count;
  }
  return RBAMG_SUCCESS;
}

/* Renumbered rows are met in no order. */
RBAMG_PREFETCHER void prefetch_after(const rbamg_assembly *assembly, int row) {
  enum { AHEAD = 8 };
  if (assembly->positions && row + 2 * AHEAD < assembly->rows) {
    const rbamg_csr A = rbamg_assembly_rows(assembly);
    RBAMG_PREFETCH(A.start + assembly->positions[row + 2 * AHEAD], 0);
    const rbamg_row ahead = rbamg_row_of(&A, assembly->positions[row + AHEAD]);
    rbamg_prefetch_values(ahead);
  }
}

static void fill_values(rbamg_assembly *assembly, const double *values) {
  const size_t width = (size_t)assembly->width;
  const int rows = assembly->rows / assembly->width;
  size_t start = 0;
  for (int i = 0; i < rows;) {
    prefetch_after(assembly, i);
    const size_t *offsets =
        assembly->offsets + (size_t)rbamg_assembly_position(assembly, i) * width;
    double *row = assembly->values + offsets[0];
    int run = 0;
    while (i + run < rows && assembly->given_lengths[i + run] == 0) {
      run++;
    }
    if (run > 0) {
      memcpy(row, values + start, (offsets[run] - offsets[0]) * sizeof *row);
      start += offsets[run] - offsets[0];
      i += run;
      continue;
    }
    memset(row, 0, (offsets[width] - offsets[0]) * sizeof *row);
    double *second_row = assembly->values + offsets[1];
    for (const size_t end = start + rbamg_assembly_given_length(assembly, i++); start < end;
         start++) {
      const size_t place = (size_t)assembly->places[start] * width;
      row[place] += values[start * width];
      if (width == 2) {
        row[place + 1] -= values[2 * start + 1];
        second_row[place] += values[2 * start + 1];
        second_row[place + 1] += values[2 * start];
      }
    }
  }
}

rbamg_status rbamg_assembly_update(MPI_Comm comm, rbamg_assembly *assembly, const double *values) {
  const rbamg_status status = rbamg_agree_on_status(comm, check_values(assembly, values));
  if (status == RBAMG_SUCCESS) {
    fill_values(assembly, values);
  }
  return status;
}

rbamg_status rbamg_assemble(MPI_Comm comm, const rbamg_matrix *matrix, rbamg_assembly *assembly) {
  *assembly = (rbamg_assembly){0};
  rbamg_status status = rbamg_agree_on_status(comm, rbamg_check_matrix_arguments(matrix));
  if (status == RBAMG_SUCCESS) {
    status = number_rows(comm, matrix, assembly);
  }
  if (status == RBAMG_SUCCESS) {
    status = build_pattern(comm, matrix, assembly);
  }
  if (status == RBAMG_SUCCESS) {
    assembly->values = rbamg_allocate(assembly->offsets[assembly->rows], sizeof(double));
    status = rbamg_agree_on_status(comm, assembly->values ? RBAMG_SUCCESS : rbamg_out_of_memory());
  }
  if (status == RBAMG_SUCCESS) {
    status = rbamg_assembly_update(comm, assembly, matrix->values);
  }
  if (status != RBAMG_SUCCESS) {
    rbamg_assembly_release(assembly);
  }
  return status;
}

void rbamg_assembly_release(rbamg_assembly *assembly) {
  rbamg_release(assembly->offsets);
  rbamg_release(assembly->columns);
  rbamg_release(assembly->values);
  rbamg_release(assembly->ghost_ids);
  rbamg_release(assembly->row_ids);
  rbamg_release(assembly->given_lengths);
  rbamg_release(assembly->places);
  rbamg_release(assembly->positions);
  rbamg_release(assembly->vectors);
  *assembly = (rbamg_assembly){0};
}
