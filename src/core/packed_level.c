#include "core/packed_level.h"

#include "core/loops/cycle_loops.h"
#include "kernels/relaxation.h"

#include <float.h>

enum { EXPONENT_BITS = 0x7FF0, UNIT_SCALE = 0x3FF0 };

typedef struct {
  rbamg_pool *pool;
  const rbamg_relaxation *relaxation;
  rbamg_packed_level *level;
  unsigned char *use; /* by position */
  double largest;     /* of the values rounded */
} packing;

static uint16_t scale_for(double weight) {
  uint64_t bits;
  memcpy(&bits, &weight, sizeof bits);
  const uint16_t exponent = (uint16_t)(bits >> 48) & EXPONENT_BITS;
  return exponent != 0 ? exponent : UNIT_SCALE;
}

static rbamg_packed_rows allocate_rows(rbamg_pool *pool, int rows, size_t capacity) {
  const rbamg_packed_rows packed = {
      0, RBAMG_NEW(pool, uint32_t, (size_t)rows + 1),
      RBAMG_RESERVE(pool, rbamg_packed_entry, capacity + 1, capacity / 2)};
  if (packed.start) {
    packed.start[0] = 0;
  }
  return packed;
}

static void trim_rows(rbamg_pool *pool, int rows, rbamg_packed_rows *packed) {
  const uint32_t entries = packed->start[rows];
  packed->filled_rows = rows;
  while (packed->filled_rows > 0 && packed->start[packed->filled_rows - 1] == entries) {
    packed->filled_rows--;
  }
  packed->entry = rbamg_pool_resize(pool, packed->entry, entries, sizeof *packed->entry);
}

static void add_lagged_row(packing *work, int p) {
  const rbamg_csr *A = &work->relaxation->A->local;
  const int i = work->relaxation->splitting->order[p];
  const rbamg_row row = rbamg_row_of(A, i);
  const double scale = rbamg_packed_scale(work->level->scale[i]);
  const double weight = work->relaxation->weight[i];
  rbamg_lagged_rows *lagged = &work->level->lagged;
  rbamg_csr *terms = &lagged->terms;
  size_t next = terms->start[terms->rows];
  for (int k = 0; k < row.length; k++) {
    const bool is_enlarged_diagonal =
        row.column[k] == i && weight != 0 && weight != 1 / row.value[k];
    if (row.column[k] >= A->rows || is_enlarged_diagonal) {
      terms->column[next] = is_enlarged_diagonal ? p : row.column[k];
      terms->value[next++] = scale * (row.value[k] - (is_enlarged_diagonal ? 1 / weight : 0));
    }
  }
  lagged->row[terms->rows++] = p;
  terms->start[terms->rows] = next;
  lagged->coarse += p < work->level->coarse;
  work->use[p] |= RBAMG_HAS_RESIDUAL | RBAMG_READ_BEFORE_RELAXED;
}

static void pack_matrix(packing *work) {
  work->largest = rbamg_pack_triangles(work->relaxation, work->level, work->use) ? 0 : INFINITY;
  for (int p = 0; p < work->level->rows; p++) {
    if (work->use[p] & RBAMG_IS_LAGGED) {
      add_lagged_row(work, p);
    }
  }
}

/* The sweep after the correction starts at the last row. It overwrites a fine point unread unless a
 * later fine point, or another rank, depends on it. */
static void mark_rows_read(packing *work) {
  const rbamg_packed_level *level = work->level;
  const rbamg_packed_rows lower = level->lower;
  unsigned char *use = work->use;
  for (int p = 0; p < level->coarse; p++) {
    use[p] |= RBAMG_READ_BEFORE_RELAXED;
  }
  for (uint32_t k = lower.start[level->coarse]; k < lower.start[level->rows]; k++) {
    if (lower.entry[k].column >= level->coarse) {
      use[lower.entry[k].column] |= RBAMG_READ_BEFORE_RELAXED;
    }
  }
  for (int k = 0; k < level->halo.sends; k++) {
    use[level->halo.sent[k]] |= RBAMG_READ_BEFORE_RELAXED;
  }
}

static void pack_prolongation(packing *work, const rbamg_csr P, const rbamg_packed_level *coarser) {
  const int *order = work->relaxation->splitting->order;
  const rbamg_packed_rows packed = work->level->prolongation;
  const int *position = coarser->position;
  const int owned = coarser->rows;
  double largest = work->largest;
  uint32_t next = 0;
  for (int p = 0; p < P.rows; p++) {
    if (work->use[p] & RBAMG_READ_BEFORE_RELAXED) {
      const rbamg_row row = rbamg_row_of(&P, order[p]);
      for (int k = 0; k < row.length; k++) {
        const int c = row.column[k];
        packed.entry[next++] =
            (rbamg_packed_entry){c < owned ? position[c] : c, (float)row.value[k]};
        largest = rbamg_larger(largest, fabs(row.value[k]));
      }
    }
    packed.start[p + 1] = next;
  }
  work->largest = largest;
}

/* `unscale` undoes the scale of each of R's columns; `order` lists its rows by position. */
static void pack_restriction(packing *work, const rbamg_csr R, const double *unscale,
                             const int *order, const rbamg_packed_level *coarser) {
  const rbamg_packed_rows packed = work->level->restriction;
  const int *position = work->level->position;
  const unsigned char *use = work->use;
  const int owned = work->level->rows;
  double largest = work->largest;
  uint32_t next = 0;
  for (int q = 0; q < R.rows; q++) {
    const rbamg_row row = rbamg_row_of(&R, order[q]);
    const double scale = rbamg_packed_scale(coarser->scale[order[q]]);
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      const int column = j < owned ? position[j] : j;
      const double value = scale * row.value[k] * unscale[j];
      packed.entry[next] = (rbamg_packed_entry){column, (float)value};
      next += j >= owned || (use[column] & RBAMG_HAS_RESIDUAL);
      largest = rbamg_larger(largest, fabs(value));
    }
    packed.start[q + 1] = next;
  }
  work->largest = largest;
}

/* Collective. A halo of the level's own, which sends from packed positions. */
static bool pack_halo(rbamg_pool *pool, const rbamg_halo *source, const int *position,
                      rbamg_halo *halo) {
  *halo = *source;
  halo->layout = rbamg_layout_copy(pool, &source->layout);
  if (!rbamg_agree(pool) || !rbamg_halo_connect(pool, halo)) {
    return false;
  }
  halo->ghost_ids = NULL;
  for (int k = 0; k < halo->sends; k++) {
    halo->sent[k] = position[halo->sent[k]];
  }
  return true;
}

static void allocate_vectors(rbamg_pool *pool, int ghosts, rbamg_packed_level *level) {
  level->position = RBAMG_NEW(pool, int, level->rows);
  level->scale = RBAMG_NEW(pool, uint16_t, level->rows);
  level->b = RBAMG_NEW(pool, double, level->rows);
  level->x = RBAMG_NEW(pool, double, (size_t)level->rows + ghosts);
}

bool rbamg_pack_coarsest(rbamg_pool *pool, const rbamg_csr *A, rbamg_packed_level *level) {
  *level = (rbamg_packed_level){.rows = A->rows};
  allocate_vectors(pool, 0, level);
  for (int i = 0; rbamg_sound(pool) && i < A->rows; i++) {
    level->position[i] = i;
    level->scale[i] = scale_for(rbamg_l1_jacobi_weight(rbamg_row_of(A, i), i));
  }
  return rbamg_agree(pool);
}

static void allocate_matrix(rbamg_pool *pool, const rbamg_sparse *A, rbamg_packed_level *level) {
  const int rows = level->rows;
  const size_t entries = rbamg_csr_entries(&A->local);

  level->lower = allocate_rows(pool, rows, entries);
  level->upper = allocate_rows(pool, rows, entries);
  level->weight = RBAMG_NEW(pool, double, rows);
  level->lagged.row = RBAMG_RESERVE(pool, int, rows, 0);
  rbamg_csr_allocate_up_to(pool, rows, entries, 0, &level->lagged.terms);
  level->lagged.terms.rows = 0;
}

static void trim_matrix(rbamg_pool *pool, rbamg_packed_level *level) {
  rbamg_lagged_rows *lagged = &level->lagged;
  const size_t count = (size_t)lagged->terms.rows;
  trim_rows(pool, level->rows, &level->lower);
  trim_rows(pool, level->rows, &level->upper);
  rbamg_csr_resize(pool, &lagged->terms, rbamg_csr_entries(&lagged->terms));
  lagged->terms.start = rbamg_pool_resize(pool, lagged->terms.start, count + 1, sizeof(size_t));
  lagged->row = rbamg_pool_resize(pool, lagged->row, count, sizeof(int));
  lagged->b = RBAMG_NEW(pool, double, count);
}

static bool pack_level(packing *work, rbamg_pool *scratch, const rbamg_sparse *P,
                       const rbamg_sparse *R, rbamg_packed_level *coarser) {
  rbamg_pool *pool = work->pool;
  rbamg_packed_level *level = work->level;
  const rbamg_sparse *A = work->relaxation->A;
  allocate_vectors(pool, A->columns.ghosts, level);
  allocate_matrix(pool, A, level);
  level->prolongation = allocate_rows(pool, level->rows, rbamg_csr_entries(&P->local));
  level->restriction = allocate_rows(pool, coarser->rows, rbamg_csr_entries(&R->local));
  if (P->columns.ghosts > coarser->halo.ghosts) {
    coarser->x = rbamg_pool_resize(pool, coarser->x, rbamg_halo_size(&P->columns), sizeof(double));
  }
  work->use = RBAMG_NEW(scratch, unsigned char, level->rows);
  double *unscale = RBAMG_NEW(scratch, double, rbamg_halo_size(&R->columns));
  int *coarser_order = RBAMG_NEW(scratch, int, coarser->rows);
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int p = 0; p < level->rows; p++) {
    level->position[work->relaxation->splitting->order[p]] = p;
    level->scale[p] = scale_for(work->relaxation->weight[p]);
    unscale[p] = 1 / rbamg_packed_scale(level->scale[p]);
  }
  for (int c = 0; c < coarser->rows; c++) {
    coarser_order[coarser->position[c]] = c;
  }
  rbamg_halo_update(&R->columns, unscale, sizeof *unscale);
  if (!pack_halo(pool, &A->columns, level->position, &level->halo) ||
      !pack_halo(pool, &R->columns, level->position, &level->restriction_halo) ||
      !pack_halo(pool, &P->columns, coarser->position, &level->prolongation_halo)) {
    return false;
  }
  pack_matrix(work);
  mark_rows_read(work);
  pack_prolongation(work, P->local, coarser);
  pack_restriction(work, R->local, unscale, coarser_order, coarser);
  trim_matrix(pool, level);
  trim_rows(pool, level->rows, &level->prolongation);
  trim_rows(pool, coarser->rows, &level->restriction);
  return rbamg_agree(pool);
}

bool rbamg_pack_level(rbamg_pool *pool, const rbamg_relaxation *relaxation, int sweeps,
                      const rbamg_sparse *P, const rbamg_sparse *R, rbamg_packed_level *coarser,
                      rbamg_packed_level *level, bool *fits) {
  const rbamg_network *network = rbamg_network_of(pool);
  const rbamg_csr *A = &relaxation->A->local;
  *fits = !rbamg_on_any_rank(network, rbamg_csr_entries(A) >= UINT32_MAX ||
                                          rbamg_csr_entries(&P->local) >= UINT32_MAX ||
                                          rbamg_csr_entries(&R->local) >= UINT32_MAX);
  if (!*fits) {
    return true;
  }
  *level = (rbamg_packed_level){
      .rows = A->rows, .coarse = relaxation->splitting->coarse, .sweeps = sweeps};
  packing work = {pool, relaxation, level, NULL, 0};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  if (!rbamg_pool_close_after(&scratch, pack_level(&work, &scratch, P, R, coarser))) {
    return false;
  }
  *fits = !rbamg_on_any_rank(network, work.largest > FLT_MAX);
  return true;
}
