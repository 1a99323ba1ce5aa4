#include "core/weight_fit.h"

#include "core/loops/linking_loops.h"

/* Extends the columns of P to whole nodes. */
static void widen_columns(rbamg_pool *scratch, const rbamg_halo *narrow, int size, rbamg_halo *wide,
                          int **column_of) {
  const int owned = narrow->layout.owned;
  const size_t count = (size_t)narrow->ghosts * size;
  int64_t *ids = RBAMG_NEW(scratch, int64_t, count);
  int *index = RBAMG_NEW(scratch, int, count);
  *column_of = RBAMG_NEW(scratch, int, rbamg_halo_size(narrow));
  *wide = (rbamg_halo){.layout = narrow->layout};
  for (size_t k = 0; rbamg_sound(scratch) && k < count; k++) {
    ids[k] = narrow->ghost_ids[k / size] / size * size + (int64_t)(k % size);
  }
  if (!rbamg_sound(scratch) || !rbamg_halo_include(scratch, wide, count, ids, index)) {
    return;
  }
  for (int j = 0; j < rbamg_halo_size(narrow); j++) {
    (*column_of)[j] =
        j < owned ? j : index[(size_t)(j - owned) * size + rbamg_halo_id(narrow, j) % size];
  }
}

/* Zero at decoupled rows, as the error is. */
static const double *side_by_side(rbamg_pool *scratch, const rbamg_propagator *T,
                                  const rbamg_near_null *vectors) {
  const size_t width = rbamg_fit_width(vectors->count);
  double *values = RBAMG_NEW(scratch, double, width * vectors->length);
  for (size_t i = 0; values && i < vectors->length; i++) {
    for (int which = 0; which < (int)width; which++) {
      const bool given = which < vectors->count && !T->decoupled[i];
      values[i * width + which] = given ? rbamg_near_null_vector(vectors, which)[i] : 0;
    }
  }
  return values;
}

static rbamg_fit_room room_for(rbamg_pool *scratch, const rbamg_fit_level *level,
                               size_t coarse_nodes, size_t longest_row) {
  const size_t size = (size_t)level->nodes->size;
  const size_t vectors = (size_t)level->coarse.count;
  const size_t columns = size * (size * longest_row + RBAMG_MOST_CANDIDATES);
  return (rbamg_fit_room){
      .listed = RBAMG_NEW(scratch, int, columns / size),
      .place = RBAMG_NEW_ZEROED(scratch, int, coarse_nodes),
      .candidates = {RBAMG_NEW_ZEROED(scratch, double, coarse_nodes),
                     RBAMG_RESERVE(scratch, int, coarse_nodes + 1, 0)},
      .weights = RBAMG_NEW(scratch, double, size *columns),
      .ease = RBAMG_NEW(scratch, double, columns),
      .gathered = RBAMG_NEW(scratch, double, columns),
      .directions = RBAMG_NEW(scratch, double, vectors *columns),
      .products = RBAMG_NEW(scratch, double, size *rbamg_fit_width(level->coarse.count)),
      .targets = RBAMG_NEW(scratch, double, size *vectors),
      .target = RBAMG_NEW(scratch, double, size),
      .blocks = rbamg_node_work(scratch, RBAMG_BLOCKS_OF_ROOM * size * size)};
}

static bool fit_weights(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_splitting *splitting,
                        const rbamg_sparse *P, rbamg_fit_level *level, rbamg_sparse *fitted) {
  const rbamg_propagator *T = level->T;
  const rbamg_near_null *vectors = level->vectors;
  const int size = level->nodes->size;
  rbamg_halo narrow;
  rbamg_halo wide;
  int *column_of = NULL;
  if (!rbamg_sparse_overlap(scratch, P, &T->A->columns, &level->P, &narrow)) {
    return false;
  }
  widen_columns(scratch, &narrow, size, &wide, &column_of);
  level->column_of = column_of;
  level->fine = side_by_side(scratch, T, vectors);
  if (!rbamg_agree(pool) || !rbamg_inject(pool, splitting, vectors, &wide, &level->coarse)) {
    return false;
  }
  const size_t longest_row = (size_t)rbamg_csr_longest_row(&P->local);
  for (int thread = 0; thread < rbamg_threads_for(P->local.rows); thread++) {
    level->rooms[thread] = room_for(scratch, level, rbamg_halo_size(&wide) / size, longest_row);
  }
  const size_t expected = rbamg_csr_entries(&P->local) * size;
  rbamg_build_csr(pool, P->local.rows, 4 * expected, expected, rbamg_write_fitted_rows, level,
                  &fitted->local);
  return rbamg_sparse_complete(pool, &wide, &P->columns.layout, fitted);
}

bool rbamg_fit_weights(rbamg_pool *pool, const rbamg_fitted_system *system,
                       const rbamg_splitting *splitting, rbamg_fit_method method,
                       const rbamg_fit_trial *trial, const rbamg_sparse *P, rbamg_sparse *fitted,
                       rbamg_near_null *coarse) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_fit_level level = {.T = system->T,
                           .like = system->like,
                           .vectors = system->vectors,
                           .method = method,
                           .nodes = system->nodes,
                           .kind = splitting->kind,
                           .trial = trial};
  const bool sound = fit_weights(pool, &scratch, splitting, P, &level, fitted);
  *coarse = level.coarse;
  return rbamg_pool_close_after(&scratch, sound);
}
