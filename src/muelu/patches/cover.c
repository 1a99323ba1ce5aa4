#include "muelu/patches/cover.h"

#include "core/patch_matrix.h"
#include "core/patch_shapes.h"
#include "muelu/direct/sparse_lu.h"

#include <string.h>

/* The factors take about the memory of GMRES's basis, and the time of 150 of its iterations. A
 * little more is always to be had, so that a small matrix stays whole. */
static const double fill_for_row = 100, fill_for_entry = 6, operations_for_entry = 3000;
static const rbamg_lu_cost spare_cost = {1e7, 1e9};

enum {
  SMALLEST_PATCH = 16,
  SMALL_PATCH = 1000,
  MOST_ENTRIES = 1 << 27 /* KLU counts in 32 bits */
};

typedef struct {
  rbamg_pool *pool;
  rbamg_patch_shapes shapes;
  rbamg_patch_source source;
  int rows; /* to cover */
  rbamg_cover *cover;
} covering;

static rbamg_lu_cost budget_for(const covering *work, int count, double entries) {
  if (count <= SMALLEST_PATCH) {
    return (rbamg_lu_cost){HUGE_VAL, HUGE_VAL};
  }
  const double share = (double)count / work->rows;
  /* A direct solve needs neither a basis nor iterations. */
  const double bonus = count == work->shapes.rows ? 2 : 1;
  /* Small patches are mostly overlap, so halving them saves little. */
  const double fill =
      (count <= SMALL_PATCH ? 2 : 1) * rbamg_larger(fill_for_row * count, fill_for_entry * entries);
  return (rbamg_lu_cost){bonus * (fill + share * spare_cost.entries),
                         bonus * (operations_for_entry * entries + share * spare_cost.operations)};
}

/* Of the patch in shapes.found. */
static rbamg_lu_outcome factor(const covering *work, int size, double shift, rbamg_lu_cost budget,
                               rbamg_sparse_lu **lu) {
  rbamg_pool scratch = rbamg_pool_open(work->pool->context);
  rbamg_int_csr matrix;
  const rbamg_lu_outcome outcome =
      rbamg_cut_patch_matrix(&scratch, &work->source, size, work->shapes.found, shift, &matrix)
          ? rbamg_sparse_lu_create(work->pool, &matrix, RBAMG_LU_FOR_RELAXATION, budget, lu)
          : RBAMG_LU_NO_MEMORY;
  rbamg_pool_close(&scratch);
  return outcome;
}

static void append(const covering *work, int size, rbamg_sparse_lu *lu) {
  rbamg_patch *patch = RBAMG_NEW(work->pool, rbamg_patch, 1);
  int *rows = RBAMG_NEW(work->pool, int, size);
  if (!rbamg_sound(work->pool)) {
    return;
  }
  rbamg_cover *cover = work->cover;
  memcpy(rows, work->shapes.found, (size_t)size * sizeof *rows);
  *patch = (rbamg_patch){cover->last, NULL, lu, size, rows};
  *(cover->last ? &cover->last->next : &cover->first) = patch;
  cover->last = patch;
  cover->count++;
  cover->largest = rbamg_larger_int(cover->largest, size);
  cover->entries += rbamg_sparse_lu_entries(lu);
}

/* False if the rows need more than one patch. */
static bool try_as_one_patch(const covering *work, int count, int *rows) {
  const double separator = rbamg_order_by_fronts(&work->shapes, count, rows);
  const double entries = (double)rbamg_entries_of_rows(work->shapes.A, count, rows);
  const rbamg_lu_cost budget = budget_for(work, count, entries);
  /* The separator becomes a dense block, and the rest costs several times as much. */
  if (3 * pow(separator, 3) > budget.operations ||
      (entries > MOST_ENTRIES && count > SMALLEST_PATCH)) {
    return false;
  }
  const int size = rbamg_widen_patch(&work->shapes, count, rows);
  rbamg_sparse_lu *lu = NULL;
  rbamg_lu_outcome outcome = factor(work, size, 0, budget, &lu);
  if (outcome == RBAMG_LU_SINGULAR) {
    outcome = factor(work, size, 1e-8, budget, &lu);
  }
  if (outcome == RBAMG_LU_DONE) {
    append(work, size, lu);
  }
  return outcome == RBAMG_LU_DONE || count <= SMALLEST_PATCH;
}

static void cover_by_halving(const covering *work, int *rows) {
  int counts[64] = {work->rows}; /* of the pieces still to cover, the next one last */
  for (int pieces = work->rows > 0; pieces > 0 && rbamg_sound(work->pool);) {
    const int count = counts[--pieces];
    if (try_as_one_patch(work, count, rows)) {
      rows += count;
    } else {
      counts[pieces++] = count - count / 2;
      counts[pieces++] = count / 2;
    }
  }
}

bool rbamg_cover_rows(rbamg_pool *pool, const rbamg_overlap *A, int count, rbamg_cover *cover) {
  *cover = (rbamg_cover){0};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  covering work = {.pool = pool, .rows = count, .cover = cover};
  int *rows = RBAMG_NEW(&scratch, int, count);
  if (rbamg_patch_shapes_create(&scratch, A, &work.shapes) &&
      rbamg_patch_source_create(&scratch, A, &work.source)) {
    for (int i = 0; i < count; i++) {
      rows[i] = i;
    }
    cover_by_halving(&work, rows);
  }
  return rbamg_pool_close_after(&scratch, rbamg_sound(pool));
}
