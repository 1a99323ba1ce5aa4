#include "core/packed_level.h"

#include "core/loops/packing_loops.h"
#include "kernels/relaxation.h"

enum { EXPONENT_BITS = 0x7FF0 };

static uint16_t scale_for(double weight) {
  uint64_t bits;
  memcpy(&bits, &weight, sizeof bits);
  const uint16_t exponent = (uint16_t)(bits >> 48) & EXPONENT_BITS;
  /* The reciprocal must be a normal number too. */
  return exponent != 0 && exponent < 2 * RBAMG_UNIT_SCALE ? exponent : RBAMG_UNIT_SCALE;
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
  const int *order = relaxation->order;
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
  rbamg_find_uses(relaxation, level, use);
  *fits = rbamg_pack_prolongation(
              pool, &(rbamg_transfer_to_pack){&P->local, order, use, level, coarser}) &&
          rbamg_pack_restriction(
              pool, &(rbamg_transfer_to_pack){&R->local, coarser_order, use, level, coarser});
  *fits = !rbamg_on_any_rank(rbamg_network_of(pool), !*fits);
  if (!*fits) {
    return rbamg_agree(pool);
  }
  trim_rows(pool, level->rows, &level->prolongation);
  trim_rows(pool, coarser->rows, &level->restriction);

  return pack_halo(pool, &R->columns, level->position, &level->restriction_halo) &&
         pack_halo(pool, &P->columns, coarser->position, &level->prolongation_halo);
}

bool rbamg_pack_transfers(rbamg_pool *pool, const rbamg_relaxation *relaxation, int sweeps,
                          const rbamg_sparse *P, const rbamg_sparse *R,
                          const rbamg_packed_level *coarser, rbamg_packed_level *level,
                          bool *fits) {
  *level = (rbamg_packed_level){.rows = P->local.rows,
                                .coarse = relaxation->splitting->coarse,
                                .sweeps = sweeps,
                                .runs = relaxation->runs};
  *fits = !too_many_entries(pool, P) && !too_many_entries(pool, R);
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return !*fits || rbamg_pool_close_after(&scratch, pack_transfers(pool, &scratch, relaxation, P, R,
                                                                   coarser, level, fits));
}

static void pack_lagged_rows(rbamg_pool *pool, const rbamg_relaxation *relaxation, const bool *lags,
                             rbamg_packed_level *level) {
  const rbamg_csr *A = &relaxation->A->local;
  const int *order = relaxation->order;
  rbamg_lagged_rows *lagged = &level->lagged;
  rbamg_csr *terms = &lagged->terms;
  size_t capacity = 0;
  for (const bool *flag = lags; (flag = memchr(flag, true, lags + A->rows - flag)) != NULL;
       flag++) {
    lagged->row[terms->rows++] = (int)(flag - lags);
    capacity += rbamg_row_of(A, order[flag - lags]).length;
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
  bool *lags = RBAMG_NEW(pool, bool, rows);
  if (!rbamg_agree(pool)) {
    return false;
  }
  *fits = !rbamg_on_any_rank(rbamg_network_of(pool),
                             !rbamg_pack_triangles(pool, relaxation, level, lags));
  if (!*fits) {
    return rbamg_agree(pool);
  }
  trim_rows(pool, rows, &level->lower);
  trim_rows(pool, rows, &level->upper);
  /* R reads the residual of every coarse point. */
  if (level->upper.filled_rows < level->coarse) {
    level->upper.filled_rows = level->coarse;
  }
  pack_lagged_rows(pool, relaxation, lags, level);
  rbamg_pool_release(pool, lags);
  return pack_halo(pool, &A->columns, level->position, &level->halo);
}
