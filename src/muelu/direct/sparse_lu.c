#include "muelu/direct/sparse_lu.h"

#include "core/memory.h"

#include <stdlib.h>
#include <trilinos_klu_decl.h>

/* KLU reads columns, so these are the factors of the transpose. */
struct rbamg_sparse_lu {
  trilinos_klu_common common;
  trilinos_klu_symbolic *symbolic;
  trilinos_klu_numeric *numeric;
};

/* Pivots off the diagonal can fill the factors far beyond the estimate. KLU then asks for more
 * room, through a function that takes no context. */
static _Thread_local struct {
  double bytes;
  bool exceeded;
} room;

static void *grow_within_room(void *array, size_t bytes) {
  room.exceeded = room.exceeded || (double)bytes > room.bytes;
  return (double)bytes > room.bytes ? NULL : realloc(array, bytes);
}

static rbamg_lu_outcome cause_of_failure(const rbamg_sparse_lu *lu) {
  if (lu->common.status == TRILINOS_KLU_SINGULAR) {
    return RBAMG_LU_SINGULAR;
  }
  return room.exceeded || lu->common.status == TRILINOS_KLU_TOO_LARGE ? RBAMG_LU_TOO_COSTLY
                                                                      : RBAMG_LU_NO_MEMORY;
}

static rbamg_lu_outcome factor(const rbamg_int_csr *A, rbamg_lu_purpose purpose,
                               rbamg_lu_cost budget, rbamg_sparse_lu *lu) {
  *lu = (rbamg_sparse_lu){.symbolic = NULL, .numeric = NULL};
  trilinos_klu_defaults(&lu->common);
  if (purpose == RBAMG_LU_FOR_RELAXATION) {
    lu->common.btf = false;
    lu->common.tol = 1e-11;
  }
  lu->common.realloc_memory = grow_within_room;
  room.exceeded = false;
  lu->symbolic = trilinos_klu_analyze(A->rows, A->start, A->column, &lu->common);
  if (!lu->symbolic) {
    return cause_of_failure(lu);
  }
  if (lu->symbolic->lnz + lu->symbolic->unz > budget.entries ||
      lu->symbolic->est_flops > budget.operations) {
    return RBAMG_LU_TOO_COSTLY;
  }
  room.bytes = 2 * budget.entries * (sizeof(double) + sizeof(int));
  lu->numeric = trilinos_klu_factor(A->start, A->column, A->value, lu->symbolic, &lu->common);
  return lu->numeric ? RBAMG_LU_DONE : cause_of_failure(lu);
}

static void destroy(void *object) {
  rbamg_sparse_lu *lu = object;
  trilinos_klu_free_numeric(&lu->numeric, &lu->common);
  trilinos_klu_free_symbolic(&lu->symbolic, &lu->common);
  rbamg_release(lu);
}

rbamg_lu_outcome rbamg_sparse_lu_create(rbamg_pool *pool, const rbamg_int_csr *A,
                                        rbamg_lu_purpose purpose, rbamg_lu_cost budget,
                                        rbamg_sparse_lu **lu) {
  rbamg_sparse_lu *made = rbamg_allocate(1, sizeof *made);
  const rbamg_lu_outcome outcome = made ? factor(A, purpose, budget, made) : RBAMG_LU_NO_MEMORY;
  if (outcome == RBAMG_LU_DONE) {
    rbamg_pool_adopt(pool, made, destroy);
  } else if (made) {
    destroy(made);
  }
  if (outcome == RBAMG_LU_NO_MEMORY) {
    rbamg_raise(pool, RBAMG_FAULT_MEMORY, "out of memory in the sparse factors of %d rows",
                A->rows);
  }
  *lu = outcome == RBAMG_LU_DONE && rbamg_sound(pool) ? made : NULL;
  return rbamg_sound(pool) ? outcome : RBAMG_LU_NO_MEMORY;
}

double rbamg_sparse_lu_entries(const rbamg_sparse_lu *lu) {
  return (double)lu->numeric->lnz + lu->numeric->unz - lu->numeric->n;
}

void rbamg_sparse_lu_solve(rbamg_sparse_lu *lu, double *vector) {
  trilinos_klu_tsolve(lu->symbolic, lu->numeric, lu->numeric->n, 1, vector, &lu->common);
}
