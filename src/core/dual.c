#include "core/dual.h"

#include "core/combination.h"

bool rbamg_injection(rbamg_pool *pool, const rbamg_splitting *splitting, int rows,
                     const rbamg_layout *coarse, rbamg_sparse *P) {
  rbamg_csr *injection = &P->local;
  if (rbamg_csr_allocate(pool, rows, rows, injection)) {
    size_t next = 0;
    for (int i = 0; i < rows; i++) {
      injection->column[next] = (int)next;
      injection->value[next] = 1;
      injection->start[i + 1] = next += splitting->kind[i] == RBAMG_COARSE;
    }
  }
  const rbamg_halo unmoved = {.layout = splitting->coarse_layout};
  return rbamg_sparse_complete(pool, &unmoved, coarse, P);
}

bool rbamg_dual_of_splitting(rbamg_pool *pool, const rbamg_splitting *splitting,
                             const rbamg_layout *fine, const rbamg_layout *coarse,
                             rbamg_dual *dual) {
  return rbamg_injection(pool, splitting, fine->owned, coarse, &dual->anchor) &&
         rbamg_sparse_transpose(pool, &dual->anchor, fine, NULL, &dual->rows);
}

static void divide_by_squared_norms(const rbamg_csr *rows) {
  for (int c = 0; c < rows->rows; c++) {
    double sum = 0;
    for (size_t k = rows->start[c]; k < rows->start[c + 1]; k++) {
      sum += rows->value[k] * rows->value[k];
    }
    for (size_t k = rows->start[c]; k < rows->start[c + 1]; k++) {
      rows->value[k] /= sum;
    }
  }
}

static bool is_identity(const rbamg_csr *matrix) {
  for (int c = 0; c < matrix->rows; c++) {
    const rbamg_row row = rbamg_row_of(matrix, c);
    double diagonal = 0;
    double others = 0;
    for (int k = 0; k < row.length; k++) {
      diagonal += row.column[k] == c ? row.value[k] : 0;
      others += row.column[k] == c ? 0 : fabs(row.value[k]);
    }
    if (!(fabs(diagonal - 1) + others < 1e-8)) {
      return false;
    }
  }
  return true;
}

/* Collective. Makes a dual from the rows of P whose `taken` is 1, and says whether P† P = I. */
static bool try_rows(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *P,
                     const rbamg_layout *fine, const double *taken, rbamg_dual *dual, bool *fits) {
  const rbamg_combination chosen = {.factor = 1, .row_scale = taken, .right = P};
  if (!rbamg_sparse_combine(pool, chosen, &dual->anchor) ||
      !rbamg_sparse_transpose(pool, &dual->anchor, fine, NULL, &dual->rows)) {
    return false;
  }
  divide_by_squared_norms(&dual->rows.local);
  const rbamg_combination duality = {.factor = 1, .left = &dual->rows, .right = P};
  rbamg_sparse product;
  if (!rbamg_sparse_combine(scratch, duality, &product)) {
    return false;
  }
  *fits = !rbamg_on_any_rank(rbamg_network_of(pool), !is_identity(&product.local));
  return true;
}

static bool find_dual(rbamg_pool *pool, rbamg_pool *scratch, const rbamg_sparse *P,
                      rbamg_dual *dual) {
  bool fits = false;
  double *alone = RBAMG_NEW(scratch, double, P->local.rows);
  rbamg_layout fine;
  if (!rbamg_layout_create(scratch, P->local.rows, &fine) ||
      !try_rows(pool, scratch, P, &fine, NULL, dual, &fits)) {
    return false;
  }
  for (int i = 0; i < P->local.rows; i++) {
    alone[i] = rbamg_row_of(&P->local, i).length == 1;
  }
  if (!fits && try_rows(pool, scratch, P, &fine, alone, dual, &fits) && !fits) {
    rbamg_raise(pool, RBAMG_FAULT_SETUP,
                "the flow cannot start from this P, which has no sparse dual: its columns must be "
                "orthogonal, as TentativePFactory's are, or each have a row to itself");
  }
  return rbamg_agree(pool);
}

bool rbamg_dual_of_prolongator(rbamg_pool *pool, const rbamg_sparse *P, rbamg_dual *dual) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, find_dual(pool, &scratch, P, dual));
}
