#include "muelu/patches/patch_relaxation.h"

#include "muelu/direct/sparse_lu.h"

enum { MOST_GHOST_LAYERS = 8 };
static const double ghost_share = 0.2;

/* Collective. Fetches the rows of A's ghosts. The wider halo has their ghosts too. */
static bool fetch_rows(rbamg_pool *pool, const rbamg_sparse *A, rbamg_overlap *rows,
                       rbamg_halo *wider) {
  return rbamg_sparse_overlap(pool, A, &A->columns, rows, wider) && rbamg_halo_connect(pool, wider);
}

/* Collective. Adds layers of ghosts until they are a good share of the rows. */
static bool widen_halo(rbamg_pool *pool, rbamg_sparse *A) {
  for (int layer = 1; layer < MOST_GHOST_LAYERS; layer++) {
    if (rbamg_exceeds_per_row(A, A->columns.ghosts, ghost_share)) {
      break;
    }
    rbamg_overlap rows;
    rbamg_halo wider;
    if (!fetch_rows(pool, A, &rows, &wider)) {
      return false;
    }
    rbamg_csr_release(pool, &rows.ghost);
    A->columns = wider;
  }
  return true;
}

static bool owns_first_row(const rbamg_layout *layout) {
  return rbamg_layout_owns(layout, 0);
}

/* Collective. The owner of the first row gets all others as ghosts. */
static bool gather_halo(rbamg_pool *pool, rbamg_halo *halo) {
  const int count = owns_first_row(&halo->layout) ? (int)halo->layout.total : 0;
  int64_t *ids = RBAMG_NEW(pool, int64_t, count);
  int *indices = RBAMG_NEW(pool, int, count);
  if (rbamg_sound(pool)) {
    for (int k = 0; k < count; k++) {
      ids[k] = k;
    }
    rbamg_halo_include(pool, halo, count, ids, indices);
  }
  return rbamg_halo_connect(pool, halo);
}

bool rbamg_patch_relaxation_create(rbamg_pool *pool, const rbamg_sparse *A, int most_gathered,
                                   rbamg_patch_relaxation *relaxation) {
  const rbamg_layout *layout = &A->columns.layout;
  rbamg_sparse wide = *A;
  relaxation->gathered = layout->total <= most_gathered;
  if (!(relaxation->gathered ? gather_halo(pool, &wide.columns) : widen_halo(pool, &wide)) ||
      !fetch_rows(pool, &wide, &relaxation->rows, &relaxation->halo)) {
    return false;
  }
  const int gathered_rows = owns_first_row(layout) ? (int)layout->total : 0;
  rbamg_cover_rows(pool, &relaxation->rows, relaxation->gathered ? gathered_rows : layout->owned,
                   &relaxation->cover);
  relaxation->b = RBAMG_NEW(pool, double, rbamg_halo_size(&relaxation->halo));
  relaxation->x = RBAMG_NEW(pool, double, rbamg_halo_size(&relaxation->halo));
  relaxation->of_patch = RBAMG_NEW(pool, double, relaxation->cover.largest);
  return rbamg_agree(pool);
}

static double residual_at(const rbamg_patch_relaxation *relaxation, int i) {
  return relaxation->b[i] - rbamg_row_dot(rbamg_overlap_row(&relaxation->rows, i), relaxation->x);
}

static void relax(const rbamg_patch_relaxation *relaxation, const rbamg_patch *patch) {
  for (int k = 0; k < patch->size; k++) {
    relaxation->of_patch[k] = residual_at(relaxation, patch->rows[k]);
  }
  rbamg_sparse_lu_solve(patch->lu, relaxation->of_patch);
  for (int k = 0; k < patch->size; k++) {
    relaxation->x[patch->rows[k]] += relaxation->of_patch[k];
  }
}

static void clear_x(const rbamg_patch_relaxation *relaxation) {
  memset(relaxation->x, 0, (size_t)rbamg_halo_size(&relaxation->halo) * sizeof *relaxation->x);
}

/* Collective. */
static void return_gathered_rows(const rbamg_patch_relaxation *relaxation) {
  if (!relaxation->gathered) {
    return;
  }
  if (!owns_first_row(&relaxation->halo.layout)) {
    clear_x(relaxation);
  }
  rbamg_halo_accumulate(&relaxation->halo, relaxation->x);
}

void rbamg_relax_patches_forward(const rbamg_patch_relaxation *relaxation, const double *b) {
  for (int i = 0; i < relaxation->halo.layout.owned; i++) {
    relaxation->b[i] = b[i];
  }
  rbamg_halo_update(&relaxation->halo, relaxation->b, sizeof(double));
  clear_x(relaxation);
  for (const rbamg_patch *patch = relaxation->cover.first; patch; patch = patch->next) {
    relax(relaxation, patch);
  }
  return_gathered_rows(relaxation);
}

void rbamg_find_patches_residual(const rbamg_patch_relaxation *relaxation, double *residual) {
  rbamg_halo_update(&relaxation->halo, relaxation->x, sizeof(double));
  for (int i = 0; i < relaxation->halo.layout.owned; i++) {
    residual[i] = residual_at(relaxation, i);
  }
}

void rbamg_relax_patches_backward(const rbamg_patch_relaxation *relaxation) {
  rbamg_halo_update(&relaxation->halo, relaxation->x, sizeof(double));
  for (const rbamg_patch *patch = relaxation->cover.last; patch; patch = patch->previous) {
    relax(relaxation, patch);
  }
  return_gathered_rows(relaxation);
}
