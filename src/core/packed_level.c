#include "core/packed_level.h"

#include "core/loops/cycle_loops.h"
#include "kernels/relaxation.h"

#include <float.h>

enum { EXPONENT_BITS = 0x7FF0, UNIT_SCALE = 0x3FF0 };

/* What the cycle does with a row, which decides the entries of P and R that it can do without. */
enum { HAS_RESIDUAL = 1, READ_BEFORE_RELAXED = 2 };

static uint16_t scale_for(double weight) {
  uint64_t bits;
  memcpy(&bits, &weight, sizeof bits);
  const uint16_t exponent = (uint16_t)(bits >> 48) & EXPONENT_BITS;
  /* The reciprocal must be a normal number too. */
  return exponent != 0 && exponent < 2 * UNIT_SCALE ? exponent : UNIT_SCALE;
}

static rbamg_packed_rows allocate_rows(rbamg_pool *pool, int rows, size_t capacity,
                                       size_t expected) {
  const rbamg_packed_rows packed = {
      0, RBAMG_NEW(pool, uint32_t, (size_t)rows + 1),
      RBAMG_RESERVE(pool, rbamg_packed_entry, capacity + 1, expected)};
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

static bool too_many_entries(rbamg_pool *pool, const rbamg_sparse *matrix) {
  return rbamg_on_any_rank(rbamg_network_of(pool), rbamg_csr_entries(&matrix->local) >= UINT32_MAX);
}

/* A fine point is left with a residual only if it depends on something relaxed after it. The sweep
 * after the correction overwrites it unread unless a later fine point, or another rank, depends on
 * it. `use` starts as zeros. */
static void find_uses(const rbamg_relaxation *relaxation, unsigned char *restrict use) {
  const rbamg_csr A = relaxation->A->local;
  const rbamg_halo *halo = &relaxation->A->columns;
  const signed char *kind = relaxation->splitting->kind;
  for (int i = 0; i < A.rows; i++) {
    bool lagged =
        kind[i] == RBAMG_COARSE || relaxation->weight[i] != relaxation->inverse_diagonal[i];
    bool residual = false;
    if (kind[i] == RBAMG_FINE) {
      const rbamg_row row = rbamg_row_of(&A, i);
      for (int k = 0; k < row.length; k++) {
        const int j = row.column[k];
        lagged |= j >= A.rows;
        residual |= (j > i) & (kind[j] == RBAMG_FINE);
        use[j] |= (j < i) * READ_BEFORE_RELAXED;
      }
    }
    use[i] = lagged ? HAS_RESIDUAL | READ_BEFORE_RELAXED : residual * HAS_RESIDUAL;
  }
  for (int k = 0; k < halo->sends; k++) {
    use[halo->sent[k]] |= READ_BEFORE_RELAXED;
  }
}

/* These two return the largest value that they rounded. */
static double pack_prolongation(const rbamg_csr P, const int *order, const unsigned char *use,
                                const rbamg_packed_level *coarser, const rbamg_packed_rows packed) {
  const int *position = coarser->position;
  const int owned = coarser->rows;
  double largest = 0;
  uint32_t next = 0;
  for (int p = 0; p < P.rows; p++) {
    if (use[order[p]] & READ_BEFORE_RELAXED) {
      const rbamg_row row = rbamg_row_of(&P, order[p]);
      for (int k = 0; k < row.length; k++, next++) {
        const int c = row.column[k];
        packed.entry[next].column = c < owned ? position[c] : c;
        packed.entry[next].value = (float)row.value[k];
        largest = rbamg_larger(largest, fabs(row.value[k]));
      }
    }
    packed.start[p + 1] = next;
  }
  return largest;
}

/* `order` lists the rows of R by position. */
static double pack_restriction(const rbamg_csr R, const int *order, const unsigned char *use,
                               const rbamg_packed_level *coarser, const rbamg_packed_level *level) {
  const rbamg_packed_level fine = *level;
  const rbamg_packed_rows packed = fine.restriction;
  double largest = 0;
  uint32_t next = 0;
  for (int q = 0; q < R.rows; q++) {
    const rbamg_row row = rbamg_row_of(&R, order[q]);
    const double scale = rbamg_packed_scale(coarser->scale[order[q]]);
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      const double value =
          scale * row.value[k] * rbamg_packed_scale(2 * UNIT_SCALE - fine.scale[j]);
      packed.entry[next].column = j < fine.rows ? fine.position[j] : j;
      packed.entry[next].value = (float)value;
      next += j >= fine.rows || (use[j] & HAS_RESIDUAL);
      largest = rbamg_larger(largest, fabs(value));
    }
    packed.start[q + 1] = next;
  }
  return largest;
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

bool rbamg_pack_coarsest(rbamg_pool *pool, const rbamg_csr *A, rbamg_packed_level *level) {
  *level = (rbamg_packed_level){.rows = A->rows,
                                .position = RBAMG_NEW(pool, int, A->rows),
                                .scale = RBAMG_NEW(pool, uint16_t, A->rows)};
  for (int i = 0; rbamg_sound(pool) && i < A->rows; i++) {
    level->position[i] = i;
    level->scale[i] = scale_for(rbamg_l1_jacobi_weight(rbamg_row_of(A, i), i));
  }
  return rbamg_agree(pool);
}

static bool pack_transfers(rbamg_pool *pool, rbamg_pool *scratch,
                           const rbamg_relaxation *relaxation, const rbamg_sparse *P,
                           const rbamg_sparse *R, const rbamg_packed_level *coarser,
                           rbamg_packed_level *level, bool *fits) {
  const int *order = relaxation->splitting->order;
  level->position = RBAMG_NEW(pool, int, level->rows);
  level->scale = RBAMG_NEW(pool, uint16_t, rbamg_halo_size(&R->columns));
  level->prolongation =
      allocate_rows(pool, level->rows, rbamg_csr_entries(&P->local), level->coarse);
  level->restriction =
      allocate_rows(pool, coarser->rows, rbamg_csr_entries(&R->local), level->coarse);
  unsigned char *use =
      RBAMG_NEW_ZEROED(scratch, unsigned char, rbamg_halo_size(&relaxation->A->columns));
  int *coarser_order = RBAMG_NEW(scratch, int, coarser->rows);
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int p = 0; p < level->rows; p++) {
    level->position[order[p]] = p;
    level->scale[p] = scale_for(relaxation->weight[p]);
  }
  for (int c = 0; c < coarser->rows; c++) {
    coarser_order[coarser->position[c]] = c;
  }
  rbamg_halo_update(&R->columns, level->scale, sizeof *level->scale);
  find_uses(relaxation, use);
  const double largest =
      rbamg_larger(pack_prolongation(P->local, order, use, coarser, level->prolongation),
                   pack_restriction(R->local, coarser_order, use, coarser, level));
  trim_rows(pool, level->rows, &level->prolongation);
  trim_rows(pool, coarser->rows, &level->restriction);
  *fits = !rbamg_on_any_rank(rbamg_network_of(pool), largest > FLT_MAX);
  return pack_halo(pool, &R->columns, level->position, &level->restriction_halo) &&
         pack_halo(pool, &P->columns, coarser->position, &level->prolongation_halo);
}

bool rbamg_pack_transfers(rbamg_pool *pool, const rbamg_relaxation *relaxation, int sweeps,
                          const rbamg_sparse *P, const rbamg_sparse *R,
                          const rbamg_packed_level *coarser, rbamg_packed_level *level,
                          bool *fits) {
  *level = (rbamg_packed_level){
      .rows = P->local.rows, .coarse = relaxation->splitting->coarse, .sweeps = sweeps};
  *fits = !too_many_entries(pool, P) && !too_many_entries(pool, R);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return !*fits || rbamg_pool_close_after(&scratch, pack_transfers(pool, &scratch, relaxation, P, R,
                                                                   coarser, level, fits));
}

/* Fills in the terms of the rows listed. */
static void pack_lagged_rows(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                             rbamg_packed_level *level) {
  const rbamg_csr *A = &relaxation->A->local;
  const int *order = relaxation->splitting->order;
  rbamg_lagged_rows *lagged = &level->lagged;
  rbamg_csr *terms = &lagged->terms;
  size_t capacity = 0;
  for (int n = 0; n < terms->rows; n++) {
    capacity += rbamg_row_of(A, order[lagged->row[n]]).length;
  }
  lagged->row = rbamg_pool_resize(pool, lagged->row, terms->rows, sizeof(int));
  lagged->b = RBAMG_NEW(pool, double, terms->rows);
  if (!rbamg_csr_allocate_up_to(pool, terms->rows, capacity, terms->rows, terms)) {
    return;
  }
  size_t next = 0;
  for (int n = 0; n < terms->rows; n++) {
    const int p = lagged->row[n];
    const int i = order[p];
    const rbamg_row row = rbamg_row_of(A, i);
    const double weight = relaxation->weight[i];
    for (int k = 0; k < row.length; k++) {
      const bool is_enlarged_diagonal =
          row.column[k] == i && weight != relaxation->inverse_diagonal[i];
      if (row.column[k] >= A->rows || is_enlarged_diagonal) {
        terms->column[next] = is_enlarged_diagonal ? p : row.column[k];
        terms->value[next++] = rbamg_packed_scale(level->scale[i]) *
                               (row.value[k] - (is_enlarged_diagonal ? 1 / weight : 0));
      }
    }
    terms->start[n + 1] = next;
    lagged->coarse += p < level->coarse;
  }
  rbamg_csr_resize(pool, terms, next);
}

bool rbamg_pack_matrix(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                       rbamg_packed_level *level, bool *fits) {
  const rbamg_sparse *A = relaxation->A;
  const int rows = level->rows;
  const size_t entries = rbamg_csr_entries(&A->local);
  *fits = !too_many_entries(pool, A);
  if (!*fits) {
    return true;
  }
  const size_t half = entries > (size_t)rows ? (entries - rows) / 2 : 0;
  level->lower = allocate_rows(pool, rows, entries, half);
  level->upper = allocate_rows(pool, rows, entries, half);
  level->weight = RBAMG_NEW(pool, double, rows);
  level->lagged.row = RBAMG_RESERVE(pool, int, rows, 0);
  if (!rbamg_agree(pool)) {
    return false;
  }
  *fits = !rbamg_on_any_rank(rbamg_network_of(pool), !rbamg_pack_triangles(relaxation, level));
  trim_rows(pool, rows, &level->lower);
  trim_rows(pool, rows, &level->upper);
  /* R reads the residual of every coarse point. */
  if (level->upper.filled_rows < level->coarse) {
    level->upper.filled_rows = level->coarse;
  }
  pack_lagged_rows(pool, relaxation, level);
  return pack_halo(pool, &A->columns, level->position, &level->halo);
}
