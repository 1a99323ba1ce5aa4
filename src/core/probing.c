#include "core/probing.h"

#include "core/vectors.h"
#include "kernels/history.h"

#include <string.h>

static const rbamg_layout *fine_layout(const rbamg_dynamics *dynamics) {
  return &dynamics->dual->columns.layout;
}

static void set_unit(const rbamg_layout *layout, int64_t id, double *v) {
  for (int i = 0; i < layout->owned; i++) {
    v[i] = layout->first + i == id;
  }
}

void rbamg_probe_unresolved(const rbamg_dynamics *dynamics, double *entries) {
  const rbamg_layout *layout = fine_layout(dynamics);
  const size_t size = (size_t)layout->total;
  memset(entries, 0, size * size * sizeof *entries);
  for (int64_t j = 0; j < layout->total; j++) {
    double *own = entries + j * size + layout->first;
    set_unit(layout, j, own);
    set_unit(layout, j, dynamics->memory);
    rbamg_keep_fine_part(dynamics, dynamics->memory);
    for (int l = 0; l < dynamics->depth; l++) {
      rbamg_horner_step(dynamics, NULL);
    }
    rbamg_add_scaled(dynamics->rows, 1, own, -1, dynamics->memory, own);
  }
  rbamg_reduce(dynamics->P->columns.network, RBAMG_SUM, (int)(size * size), entries);
}

static void resolve_memory(const rbamg_dynamics *dynamics, const rbamg_resolvent *resolvent) {
  const rbamg_layout *layout = fine_layout(dynamics);
  const int size = (int)layout->total;
  memset(resolvent->whole, 0, size * sizeof(double));
  memcpy(resolvent->whole + layout->first, dynamics->memory, dynamics->rows * sizeof(double));
  rbamg_reduce(dynamics->P->columns.network, RBAMG_SUM, size, resolvent->whole);
  rbamg_combine(dynamics->rows, size, resolvent->entries + layout->first, size, resolvent->whole, 0,
                dynamics->memory);
  rbamg_keep_fine_part(dynamics, dynamics->memory);
}

/* Column j of the result, into every `stride`th entry. `unit` has room for the ghosts of P. */
static void probe_column(const rbamg_dynamics *dynamics, const rbamg_resolvent *resolvent,
                         int64_t j, double *unit, size_t stride, double *column) {
  const rbamg_sparse *P = dynamics->P;
  for (int c = 0; c < rbamg_halo_size(&P->columns); c++) {
    unit[c] = rbamg_halo_id(&P->columns, c) == j;
  }
  memset(dynamics->memory, 0, dynamics->rows * sizeof(double));
  for (int l = 0; l < dynamics->depth; l++) {
    rbamg_horner_step(dynamics, unit);
  }
  if (resolvent) {
    resolve_memory(dynamics, resolvent);
  }
  for (int i = 0; i < dynamics->rows; i++) {
    column[i * stride] = rbamg_horner_row(rbamg_row_of(&P->local, i), dynamics->memory[i], unit);
  }
}

/* Makes sparse rows, in place, of values that are stored as full rows. */
static void compress(int width, const int *index, const rbamg_csr *matrix) {
  size_t next = 0;
  for (int i = 0; i < matrix->rows; i++) {
    const size_t first = next;
    for (int j = 0; j < width; j++) {
      matrix->column[next] = index[j];
      matrix->value[next] = matrix->value[(size_t)i * width + j];
      next += matrix->value[next] != 0;
    }
    rbamg_sort_row((int)(next - first), matrix->column + first, matrix->value + first);
    matrix->start[i + 1] = next;
  }
}

static bool probe(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_dynamics *dynamics,
                  const rbamg_resolvent *resolvent, rbamg_sparse *result) {
  rbamg_halo columns = {.layout = dynamics->P->columns.layout};
  const int width = (int)columns.layout.total;
  int64_t *ids = RBAMG_NEW(scratch, int64_t, width);
  int *index = RBAMG_NEW(scratch, int, width);
  double *unit = RBAMG_NEW(scratch, double, rbamg_halo_size(&dynamics->P->columns));
  if (rbamg_csr_allocate(pool, dynamics->rows, (size_t)dynamics->rows * width, &result->local)) {
    for (int j = 0; j < width; j++) {
      ids[j] = j;
    }
    rbamg_halo_include(scratch, &columns, width, ids, index);
  }
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int j = 0; j < width; j++) {
    probe_column(dynamics, resolvent, j, unit, width, result->local.value + j);
  }
  compress(width, index, &result->local);
  return rbamg_sparse_complete(pool, &columns, &columns.layout, result);
}

bool rbamg_probe_prolongation(rbamg_pool *pool, const rbamg_dynamics *dynamics,
                              const rbamg_resolvent *resolvent, rbamg_sparse *result) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, probe(pool, &scratch, dynamics, resolvent, result));
}

/* Started from the fine part of x^(k) - x^(0), Horner's rule adds the term K^k Q† (x^(k) - x^(0)).
 */
void rbamg_relax_exactly(const rbamg_dynamics *dynamics, const rbamg_resolvent *resolvent,
                         bool zero_guess, const double *b, double *x, double *history) {
  double *memory = dynamics->memory;
  memcpy(memory, zero_guess ? dynamics->zeros : x, dynamics->rows * sizeof *x);
  rbamg_relax_with_history(dynamics, zero_guess, b, x, history);
  rbamg_add_scaled(dynamics->rows, 1, x, -1, memory, memory);
  rbamg_keep_fine_part(dynamics, memory);
  rbamg_recall(dynamics, history, x);
  resolve_memory(dynamics, resolvent);
  rbamg_add_scaled(dynamics->rows, 1, x, 1, memory, x);
}
