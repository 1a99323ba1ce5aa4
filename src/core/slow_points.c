#include "core/slow_points.h"

#include "core/threads.h"
#include "core/transpose.h"
#include "kernels/splitting.h"

static double coupling_of(const rbamg_slow_points *slow, int i) {
  return rbamg_fine_coupling(rbamg_row_of(&slow->T->A->local, i), i, slow->T->inverse_diagonal[i],
                             slow->kind);
}

typedef struct {
  rbamg_slow_points slow;
  const rbamg_graph *strong;
} measurement;

static void measure_part(void *context, rbamg_part part) {
  const measurement work = *(const measurement *)context;
  const rbamg_slow_points slow = work.slow;
  const bool all_may_be_mass = slow.T->largest_coupling <= RBAMG_MASS_ROW_FACTOR * slow.bound;
  for (int i = part.first; i < part.end; i++) {
    const bool spared = all_may_be_mass && rbamg_degree(work.strong, i) == 0;
    slow.coupling[i] = slow.kind[i] == RBAMG_FINE && !spared ? coupling_of(&slow, i) : 0;
  }
}

/* Only slow points become coarse, so only their columns can relieve a row. */
static void find_relief(rbamg_pool *pool, size_t most_entries, rbamg_slow_points *slow) {
  const rbamg_csr A = slow->T->A->local;
  const signed char *kind = slow->kind;
  rbamg_csr among;
  if (!rbamg_csr_allocate_up_to(pool, A.rows, most_entries + 1, most_entries / 2, &among)) {
    return;
  }
  size_t next = 0;
  for (int i = 0; i < A.rows; i++) {
    const rbamg_row row = rbamg_row_of(&A, i);
    const double inverse = slow->T->inverse_diagonal[i];
    for (int k = 0; kind[i] == RBAMG_UNDECIDED && k < row.length; k++) {
      among.column[next] = row.column[k];
      among.value[next] = fabs(inverse * row.value[k]);
      next += kind[row.column[k]] == RBAMG_UNDECIDED;
    }
    among.start[i + 1] = next;
  }
  rbamg_csr_transpose(pool, &among, rbamg_halo_size(&slow->T->A->columns), NULL, &slow->relief);
  rbamg_csr_release(pool, &among);
}

bool rbamg_find_slow_points(rbamg_pool *pool, const rbamg_propagator *T, const rbamg_graph *strong,
                            double bound, signed char *kind, rbamg_slow_points *slow) {
  const rbamg_csr A = T->A->local;
  const int size = rbamg_halo_size(&T->A->columns);
  *slow = (rbamg_slow_points){T, bound, kind, RBAMG_NEW(pool, double, A.rows),
                              .waiting = RBAMG_RESERVE(pool, int, size, 0)};
  if (!rbamg_agree(pool)) {
    return false;
  }
  rbamg_for_parts(A.rows, measure_part, &(measurement){*slow, strong});
  size_t entries = 0;
  for (int i = 0; i < A.rows; i++) {
    if (slow->coupling[i] > bound &&
        !rbamg_is_mass_row(strong, rbamg_row_of(&A, i), i, T->inverse_diagonal[i], bound)) {
      kind[i] = RBAMG_UNDECIDED;
      slow->waiting[slow->count++] = i;
      entries += rbamg_row_of(&A, i).length;
    }
  }
  for (int ghost = A.rows; ghost < size; ghost++) {
    slow->waiting[slow->count++] = ghost;
  }
  slow->count = rbamg_keep_undecided(&slow->T->A->columns, kind, slow->waiting, slow->count);
  if (slow->count > 0) {
    find_relief(pool, entries, slow);
  }
  return rbamg_agree(pool);
}

void rbamg_relieve_slow_points(rbamg_slow_points *slow) {
  signed char *kind = slow->kind;
  rbamg_halo_update(&slow->T->A->columns, kind, sizeof *kind);
  for (int k = 0; k < slow->count; k++) {
    const rbamg_row relief = rbamg_row_of(&slow->relief, slow->waiting[k]);
    for (int e = 0; kind[slow->waiting[k]] == RBAMG_COARSE && e < relief.length; e++) {
      slow->coupling[relief.column[e]] -= relief.value[e];
    }
  }
  /* The rounding of a running sum depends on the ranks, so a close case is measured again. */
  for (int k = 0; k < slow->count && slow->waiting[k] < slow->T->A->local.rows; k++) {
    const int i = slow->waiting[k];
    if (kind[i] == RBAMG_UNDECIDED && !(RBAMG_TIE_MARGIN * slow->coupling[i] > slow->bound)) {
      slow->coupling[i] = coupling_of(slow, i);
      kind[i] = slow->coupling[i] > slow->bound ? RBAMG_UNDECIDED : RBAMG_FINE;
    }
  }
  slow->count = rbamg_keep_undecided(&slow->T->A->columns, kind, slow->waiting, slow->count);
}
