#include "core/loops/packing_loops.h"

#include "core/row_builder.h"

#include <float.h>

/* A fine point is left with a residual only if it depends on something relaxed after it. The sweep
 * after the correction overwrites it unread unless a later fine point, or another rank, depends on
 * it. */
void rbamg_find_uses(const rbamg_relaxation *relaxation, const rbamg_packed_level *level,
                     unsigned char *restrict use) {
  const rbamg_csr A = relaxation->A->local;
  const rbamg_halo *halo = &relaxation->A->columns;
  const int *position = level->position;
  const int *order = relaxation->order;
  const double *weight = relaxation->weight;
  const double *inverse_diagonal = relaxation->inverse_diagonal;
  const unsigned char both = RBAMG_HAS_RESIDUAL | RBAMG_READ_BEFORE_RELAXED;
  for (int p = 0, end = level->coarse; p < end; p++) {
    use[order[p]] = both;
  }
  for (int p = level->coarse; p < A.rows; p++) {
    const int i = order[p];
    const rbamg_row row = rbamg_row_of(&A, i);
    bool lagged = weight != inverse_diagonal && weight[i] != inverse_diagonal[i];
    bool residual = false;
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      if (j >= A.rows) {
        lagged = true;
        continue;
      }
      residual |= position[j] > p;
      use[j] |= RBAMG_READ_BEFORE_RELAXED; /* a later row overwrites this in its turn */
    }
    use[i] = lagged ? both : residual * RBAMG_HAS_RESIDUAL;
  }
  for (int k = 0; k < halo->sends; k++) {
    use[halo->sent[k]] |= RBAMG_READ_BEFORE_RELAXED;
  }
}

static rbamg_row_store store_of(rbamg_packed_rows rows, const rbamg_csr *source) {
  return (rbamg_row_store){
      NULL, rows.start, {rows.entry}, {sizeof *rows.entry}, rbamg_csr_entries(source) + 1};
}

static bool write_prolongation(void *context, int first, int end, int thread,
                               const rbamg_row_store *store) {
  (void)thread;
  const rbamg_transfer_to_pack in = *(const rbamg_transfer_to_pack *)context;
  const rbamg_csr P = *in.matrix;
  const int *position = in.coarser->position;
  const int owned = in.coarser->rows;
  const rbamg_packed_rows packed = {0, store->short_start, store->items[0]};
  double largest = 0;
  uint32_t next = 0;
  for (int p = first; p < end; p++) {
    if (in.use[in.order[p]] & RBAMG_READ_BEFORE_RELAXED) {
      const rbamg_row row = rbamg_row_of(&P, in.order[p]);
      for (int k = 0; k < row.length; k++, next++) {
        const int c = row.column[k];
        packed.entry[next].column = c < owned ? position[c] : c;
        packed.entry[next].value = (float)row.value[k];
        largest = rbamg_larger(largest, fabs(row.value[k]));
      }
    }
    packed.start[p + 1] = next;
  }
  return largest <= FLT_MAX;
}

bool rbamg_pack_prolongation(rbamg_pool *pool, const rbamg_transfer_to_pack *P) {
  rbamg_transfer_to_pack in = *P;
  const rbamg_row_store store = store_of(P->level->prolongation, P->matrix);
  return rbamg_build_rows(pool, P->matrix->rows, 1, &store, write_prolongation, &in);
}

static bool write_restriction(void *context, int first, int end, int thread,
                              const rbamg_row_store *store) {
  (void)thread;
  const rbamg_transfer_to_pack in = *(const rbamg_transfer_to_pack *)context;
  const rbamg_csr R = *in.matrix;
  const int owned = in.level->rows;
  const int *position = in.level->position;
  const uint16_t *fine_scale = in.level->scale;
  const uint16_t *coarse_scale = in.coarser->scale;
  const rbamg_packed_rows packed = {0, store->short_start, store->items[0]};
  double largest = 0;
  uint32_t next = 0;
  for (int q = first; q < end; q++) {
    const rbamg_row row = rbamg_row_of(&R, in.order[q]);
    const double scale = rbamg_packed_scale(coarse_scale[in.order[q]]);
    for (int k = 0; k < row.length; k++) {
      const int j = row.column[k];
      const double value =
          scale * row.value[k] * rbamg_packed_scale(2 * RBAMG_UNIT_SCALE - fine_scale[j]);
      packed.entry[next].column = j < owned ? position[j] : j;
      packed.entry[next].value = (float)value;
      next += j >= owned || (in.use[j] & RBAMG_HAS_RESIDUAL);
      largest = rbamg_larger(largest, fabs(value));
    }
    packed.start[q + 1] = next;
  }
  return largest <= FLT_MAX;
}

bool rbamg_pack_restriction(rbamg_pool *pool, const rbamg_transfer_to_pack *R) {
  rbamg_transfer_to_pack in = *R;
  const rbamg_row_store store = store_of(R->level->restriction, R->matrix);
  return rbamg_build_rows(pool, R->matrix->rows, 1, &store, write_restriction, &in);
}

typedef struct {
  const rbamg_relaxation *relaxation;
  const rbamg_packed_level *level;
  bool *lags;
} matrix_to_pack;

static bool write_triangles(void *context, int first, int end, int thread,
                            const rbamg_row_store *stores) {
  (void)thread;
  const matrix_to_pack *in = context;
  const rbamg_csr A = in->relaxation->A->local;
  const int *order = in->relaxation->order;
  const double *weights = in->relaxation->weight;
  const double *inverse_diagonal = in->relaxation->inverse_diagonal;
  const int *position = in->level->position;
  const uint16_t *scales = in->level->scale;
  double *packed_weight = in->level->weight;
  bool *lags = in->lags;
  const rbamg_packed_rows lower = {0, stores[0].short_start, stores[0].items[0]};
  const rbamg_packed_rows upper = {0, stores[1].short_start, stores[1].items[0]};
  rbamg_row_parts parts = {lower.entry, upper.entry, 0, false};
  double all_rounded_off = 0;
  for (int p = first; p < end; p++) {
    const int i = order[p];
    const double scale = -rbamg_packed_scale(scales[i]);
    parts = rbamg_split_row(rbamg_row_of(&A, i), scale, position, A.rows, p, parts);
    lower.start[p + 1] = (uint32_t)(parts.lower - lower.entry);
    upper.start[p + 1] = (uint32_t)(parts.upper - upper.entry);
    lags[p] = parts.has_ghosts || weights[i] != inverse_diagonal[i];
    /* The diagonal takes up what rounding took from the row, so that smooth error sees none. */
    packed_weight[p] = -weights[i] / (scale + weights[i] * parts.rounded_off);
    all_rounded_off += parts.rounded_off;
  }
  return isfinite(all_rounded_off);
}

bool rbamg_pack_triangles(rbamg_pool *pool, const rbamg_relaxation *relaxation,
                          const rbamg_packed_level *level, bool *lags) {
  const rbamg_csr *A = &relaxation->A->local;
  const rbamg_row_store stores[2] = {store_of(level->lower, A), store_of(level->upper, A)};
  matrix_to_pack in = {relaxation, level, NULL};
  in.lags = lags;
  return rbamg_build_rows(pool, A->rows, 2, stores, write_triangles, &in);
}
