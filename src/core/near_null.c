#include "core/near_null.h"

#include "kernels/block.h"
#include "kernels/near_null.h"

#include <string.h>

bool rbamg_are_constants(const rbamg_propagator *T, int node_size, const rbamg_near_null *vectors) {
  bool constant = true;
  for (int which = 0; which < vectors->count * node_size && constant; which++) {
    const double *v = rbamg_near_null_vector(vectors, which / node_size);
    double extremes[2] = {-INFINITY, -INFINITY}; /* of v and of -v */
    for (int i = which % node_size; i < T->A->local.rows; i += node_size) {
      if (!T->decoupled[i]) {
        extremes[0] = rbamg_larger(extremes[0], v[i]);
        extremes[1] = rbamg_larger(extremes[1], -v[i]);
      }
    }
    rbamg_reduce(T->A->columns.network, RBAMG_MAX, 2, extremes);
    constant = extremes[0] + extremes[1] <= 1e-14 * fabs(extremes[0]);
  }
  return constant;
}

/* Collective. The vectors' values at the coarse points that are the given columns, which may be
 * spread over the ranks in any way. */
static bool inject(rbamg_pool *pool, const rbamg_splitting *splitting,
                   const rbamg_near_null *vectors, const rbamg_halo *columns,
                   rbamg_near_null *coarse) {
  const int wanted = rbamg_halo_size(columns);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_halo source = {.layout = splitting->coarse_layout};
  int64_t *ids = RBAMG_NEW(&scratch, int64_t, wanted);
  int *index = RBAMG_NEW(&scratch, int, wanted);
  *coarse = (rbamg_near_null){vectors->count, (size_t)wanted, NULL};
  coarse->values = RBAMG_NEW(pool, double, coarse->length * coarse->count);
  if (rbamg_sound(pool)) {
    for (int j = 0; j < wanted; j++) {
      ids[j] = rbamg_halo_id(columns, j);
    }
    rbamg_halo_include(&scratch, &source, wanted, ids, index);
  }
  double *values = RBAMG_NEW(&scratch, double, rbamg_halo_size(&source));
  if (!rbamg_agree(pool) || !rbamg_halo_connect(&scratch, &source)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int which = 0; which < vectors->count; which++) {
    for (int c = 0; c < splitting->coarse; c++) {
      values[c] = rbamg_near_null_vector(vectors, which)[splitting->order[c]];
    }
    rbamg_halo_update(&source, values, sizeof *values);
    for (int j = 0; j < wanted; j++) {
      rbamg_near_null_vector(coarse, which)[j] = values[index[j]];
    }
  }
  return rbamg_pool_close_after(&scratch, true);
}

bool rbamg_transform_weights(rbamg_pool *pool, const rbamg_splitting *splitting,
                             const rbamg_near_null *v, rbamg_sparse *P, rbamg_near_null *coarse) {
  if (!inject(pool, splitting, v, &P->columns, coarse)) {
    return false;
  }
  const rbamg_csr W = P->local;
  for (int i = 0; i < W.rows; i++) {
    for (size_t k = W.start[i]; splitting->kind[i] == RBAMG_FINE && k < W.start[i + 1]; k++) {
      const double divisor = coarse->values[W.column[k]];
      W.value[k] *= divisor != 0 ? v->values[i] / divisor : 0;
    }
  }
  return true;
}

typedef struct {
  const rbamg_csr *A, *P;
  const rbamg_nodes *nodes;
  rbamg_near_null fine; /* zero at decoupled rows, as the error is */
  const rbamg_near_null *coarse;
  rbamg_halo columns; /* of whole nodes */
  int *column_of;     /* each column of P among those */
  /* Work for one node. */
  int *listed;      /* its coarse nodes */
  int *place;       /* of each coarse node in that list, counted from 1; else 0 */
  double *ease;     /* of its columns */
  double *gathered; /* one coarse vector at its columns */
  double *directions, *target, *residual;
} fitter;

static void widen_columns(rbamg_pool *scratch, const rbamg_halo *narrow, fitter *work) {
  const int size = work->nodes->size;
  const int owned = narrow->layout.owned;
  const size_t count = (size_t)narrow->ghosts * size;
  int64_t *ids = RBAMG_NEW(scratch, int64_t, count);
  int *index = RBAMG_NEW(scratch, int, count);
  work->column_of = RBAMG_NEW(scratch, int, rbamg_halo_size(narrow));
  work->columns = (rbamg_halo){.layout = narrow->layout};
  for (size_t k = 0; rbamg_sound(scratch) && k < count; k++) {
    ids[k] = narrow->ghost_ids[k / size] / size * size + (int64_t)(k % size);
  }
  if (!rbamg_sound(scratch) || !rbamg_halo_include(scratch, &work->columns, count, ids, index)) {
    return;
  }
  for (int j = 0; j < rbamg_halo_size(narrow); j++) {
    work->column_of[j] =
        j < owned ? j : index[(size_t)(j - owned) * size + rbamg_halo_id(narrow, j) % size];
  }
}

static void prepare(rbamg_pool *scratch, const rbamg_propagator *T, const rbamg_near_null *vectors,
                    fitter *work) {
  const size_t size = (size_t)work->nodes->size;
  const size_t most_nodes = size * rbamg_csr_longest_row(work->P);
  work->listed = RBAMG_NEW(scratch, int, most_nodes);
  work->place = RBAMG_NEW_ZEROED(scratch, int, rbamg_halo_size(&work->columns) / size);
  work->ease = RBAMG_NEW(scratch, double, size *most_nodes);
  work->gathered = RBAMG_NEW(scratch, double, size *most_nodes);
  work->directions = RBAMG_NEW(scratch, double, size *most_nodes * vectors->count);
  work->target = RBAMG_NEW(scratch, double, size);
  work->residual = RBAMG_NEW(scratch, double, size);
  work->fine = *vectors;
  work->fine.values = RBAMG_NEW(scratch, double, vectors->length * vectors->count);
  for (int which = 0; work->fine.values && which < vectors->count; which++) {
    for (size_t i = 0; i < vectors->length; i++) {
      rbamg_near_null_vector(&work->fine, which)[i] =
          T->decoupled[i] ? 0 : rbamg_near_null_vector(vectors, which)[i];
    }
  }
}

/* Lists the coarse nodes from which any row of the node interpolates, and returns their number. */
static int list_coarse_nodes(const fitter *work, int first) {
  const int size = work->nodes->size;
  int count = 0;
  for (size_t k = work->P->start[first]; k < work->P->start[first + size]; k++) {
    const int node = work->column_of[work->P->column[k]] / size;
    if (work->place[node] == 0) {
      work->listed[count++] = node;
      work->place[node] = count;
    }
  }
  return count;
}

/* Writes the node's rows densely over its listed coarse nodes, and clears their places. */
static void spread_rows(const fitter *work, int first, int width, rbamg_csr *out) {
  const int size = work->nodes->size;
  memset(work->ease, 0, width * sizeof *work->ease);
  for (int i = first; i < first + size; i++) {
    const rbamg_row row = rbamg_row_of(work->P, i);
    const size_t start = out->start[i];
    out->start[i + 1] = start + width;
    for (int k = 0; k < width; k++) {
      out->column[start + k] = work->listed[k / size] * size + k % size;
      out->value[start + k] = 0;
    }
    for (int k = 0; k < row.length; k++) {
      const int j = work->column_of[row.column[k]];
      const int offset = (work->place[j / size] - 1) * size;
      out->value[start + offset + j % size] = row.value[k];
      for (int c = 0; c < size; c++) {
        work->ease[offset + c] += fabs(row.value[k]);
      }
    }
  }
  for (int n = 0; n < width / size; n++) {
    work->place[work->listed[n]] = 0;
  }
}

static void fit_node(const fitter *work, int first, int width, const rbamg_csr *out) {
  const int size = work->nodes->size;
  const size_t start = out->start[first];
  rbamg_node_fit fit = {size, width, out->value + start, work->ease, work->directions, 0};
  for (int which = 0; which < work->fine.count; which++) {
    for (int k = 0; k < width; k++) {
      work->gathered[k] = rbamg_near_null_vector(work->coarse, which)[out->column[start + k]];
    }
    rbamg_relax_node(work->A, first, first, size, rbamg_inverse_block(work->nodes, first), 1, NULL,
                     rbamg_near_null_vector(&work->fine, which), work->residual, work->target);
    rbamg_fit_vector(&fit, work->gathered, work->target);
  }
  for (int i = first; i < first + size; i++) {
    rbamg_sort_row(width, out->column + out->start[i], out->value + out->start[i]);
  }
}

static void fit_rows(rbamg_pool *pool, const fitter *work, const signed char *kind,
                     rbamg_csr *out) {
  const int size = work->nodes->size;
  size_t capacity = rbamg_csr_entries(work->P) * size;
  rbamg_csr_allocate(pool, work->P->rows, capacity, out);
  for (int first = 0; rbamg_sound(pool) && first < out->rows; first += size) {
    const int width = kind[first] == RBAMG_COARSE ? 1 : size * list_coarse_nodes(work, first);
    if (!rbamg_csr_reserve(pool, out, &capacity, out->start[first] + (size_t)width * size)) {
      return;
    }
    if (kind[first] == RBAMG_FINE) {
      spread_rows(work, first, width, out);
      fit_node(work, first, width, out);
      continue;
    }
    for (int i = first; i < first + size; i++) {
      out->column[out->start[i]] = work->column_of[rbamg_row_of(work->P, i).column[0]];
      out->value[out->start[i]] = 1;
      out->start[i + 1] = out->start[i] + 1;
    }
  }
}

bool rbamg_fit_weights(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_nodes *nodes,
                       const rbamg_splitting *splitting, const rbamg_near_null *vectors,
                       const rbamg_sparse *P, rbamg_sparse *fitted, rbamg_near_null *coarse) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  fitter work = {.A = &T->A->local, .P = &P->local, .nodes = nodes, .coarse = coarse};
  widen_columns(&scratch, &P->columns, &work);
  prepare(&scratch, T, vectors, &work);
  if (!rbamg_agree(pool) || !inject(pool, splitting, vectors, &work.columns, coarse)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  fit_rows(pool, &work, splitting->kind, &fitted->local);
  return rbamg_pool_close_after(
      &scratch,
      rbamg_agree(pool) && rbamg_sparse_complete(pool, &work.columns, &P->columns.layout, fitted));
}
