#include "core/missed_nodes.h"

#include "core/test_vectors.h"

/* Of the test vectors' squared error. An even material stays under a tenth of this. */
#define MOST_ERROR 5e-3

/* Of the near-null vectors, as the fit measures it. */
#define MOST_MISFIT 1e-2

/* Between diagonal entries two steps apart. A mesh's own corners reach 8. */
#define LEAST_JUMP 20

/* Of a node's strongest coupling. */
#define STRONG_SHARE 0.2

/* A compact body needs up to four. A thin one gains few nodes in each. */
enum { MOST_ROUNDS = 8 };

typedef struct {
  const rbamg_fitted_system *system;
  const rbamg_flow_settings *flow;
  rbamg_near_null tests;
  rbamg_fit_trial trial;
  bool *suspect;      /* of each own node */
  bool *tried, *read; /* of each row: those on trial, and those whose weights their fit may take */
  double *miss;       /* of each own row and ghost: that of its node, or 0 if that is acceptable */
  double *errors;     /* of one node: for each row, those of all test vectors */
  signed char *flags; /* of the next splitting */
} tester;

/* Collective. The largest softness among each row and its neighbours. */
static void find_softest(const rbamg_fitted_system *system, double *softest) {
  const rbamg_sparse *like = system->like->A;
  for (int i = 0; i < like->local.rows; i++) {
    const rbamg_row row = rbamg_row_of(&like->local, i);
    softest[i] = 0;
    for (int k = 0; k < row.length; k++) {
      softest[i] = rbamg_larger(softest[i], rbamg_softness(system->T, row.column[k]));
    }
  }
  rbamg_halo_update(&like->columns, softest, sizeof *softest);
}

static bool is_near_softer(const rbamg_fitted_system *system, int i, const double *softest) {
  const rbamg_row row = rbamg_row_of(&system->like->A->local, i);
  const double soft = LEAST_JUMP * rbamg_softness(system->T, i);
  bool found = false;
  for (int k = 0; k < row.length; k++) {
    found |= softest[row.column[k]] > soft;
  }
  return found;
}

/* Collective. Returns their number on this rank. Relaxation settles a node that a penalty holds. */
static int choose_suspects(const tester *work, const rbamg_splitting *splitting, bool all) {
  const rbamg_propagator *like = work->system->like;
  const int size = work->system->nodes->size;
  double *softest = work->miss;
  if (!all) {
    find_softest(work->system, softest);
  }
  int count = 0;
  for (int i = 0; i < like->A->local.rows; i += size) {
    count += work->trial.tried[i / size] = work->suspect[i / size] =
        splitting->kind[i] == RBAMG_FINE &&
        (all || (is_near_softer(work->system, i, softest) &&
                 rbamg_flow_target(rbamg_row_of(&like->A->local, i), like->inverse_diagonal[i]) >
                     RBAMG_DOMINANT_ROW));
  }
  return count;
}

/* The squared error at a node, in the norm of its diagonal block, on average over the vectors. */
static double test_error(const tester *work, const rbamg_csr *P, const rbamg_near_null *coarse,
                         int first) {
  const int size = work->system->nodes->size;
  double(*errors)[RBAMG_TEST_VECTORS] = (void *)work->errors;
  for (int r = 0; r < size; r++) {
    for (int which = 0; which < RBAMG_TEST_VECTORS; which++) {
      errors[r][which] =
          rbamg_near_null_vector(&work->tests, which)[first + r] -
          rbamg_row_dot(rbamg_row_of(P, first + r), rbamg_near_null_vector(coarse, which));
    }
  }
  double sum = 0;
  for (int r = 0; r < size; r++) {
    const rbamg_row row = rbamg_row_of(&work->system->T->A->local, first + r);
    const double scale = rbamg_definite_scale(work->system->T, first + r);
    for (int k = 0; k < row.length; k++) {
      const int c = row.column[k] - first;
      for (int which = 0; c >= 0 && c < size && which < RBAMG_TEST_VECTORS; which++) {
        sum += errors[r][which] * (scale * row.value[k]) * errors[c][which];
      }
    }
  }
  return sum / RBAMG_TEST_VECTORS;
}

/* Collective. Ends the trial of the nodes that pass. */
static bool measure_misses(rbamg_pool *scratch, const tester *work,
                           const rbamg_splitting *splitting) {
  const rbamg_propagator *like = work->system->like;
  const int size = work->system->nodes->size;
  rbamg_sparse flowed, P;
  rbamg_near_null coarse;
  for (int first = 0; first < like->A->local.rows; first += size) {
    memset(work->tried + first, work->trial.tried[first / size], (size_t)size);
  }
  rbamg_mark_read_rows(like->A, work->tried, work->read);
  if (!rbamg_flow_in_part(scratch, like, splitting, work->flow, work->read, &flowed) ||
      !rbamg_fit_weights(scratch, work->system, splitting, RBAMG_FIT_BY_LEAST_CHANGE, &work->trial,
                         &flowed, &P, &coarse) ||
      !rbamg_inject(scratch, splitting, &work->tests, &P.columns, &coarse)) {
    return false;
  }
  for (int first = 0, node = 0; first < P.local.rows; first += size, node++) {
    const double miss = work->trial.tried[node]
                            ? test_error(work, &P.local, &coarse, first) / MOST_ERROR +
                                  work->trial.misfit[node] / MOST_MISFIT
                            : 0;
    work->trial.tried[node] = miss > 1;
    for (int i = first; i < first + size; i++) {
      work->miss[i] = miss > 1 ? miss : 0;
    }
  }
  rbamg_halo_update(&like->A->columns, work->miss, sizeof *work->miss);
  return true;
}

/* Whether a strong neighbour is missed by more. Its promotion may serve both. */
static bool yields(const tester *work, int first) {
  const rbamg_propagator *like = work->system->like;
  double strongest = 0;
  double strongest_rival = 0;
  for (int i = first; i < first + work->system->nodes->size; i++) {
    const rbamg_row row = rbamg_row_of(&like->A->local, i);
    for (int k = 0; k < row.length; k++) {
      const double t = -like->inverse_diagonal[i] * row.value[k];
      strongest = rbamg_larger(strongest, t);
      if (work->miss[row.column[k]] > work->miss[first]) {
        strongest_rival = rbamg_larger(strongest_rival, t);
      }
    }
  }
  return strongest_rival > STRONG_SHARE * strongest;
}

/* Collective. Returns their number on all ranks. */
static double flag_worst_nodes(const tester *work, const rbamg_splitting *splitting) {
  const rbamg_sparse *A = work->system->like->A;
  const int size = work->system->nodes->size;
  double count = 0;
  for (int first = 0; first < A->local.rows; first += size) {
    const bool promotes = work->trial.tried[first / size] && !yields(work, first);
    memset(work->flags + first, promotes || splitting->kind[first] == RBAMG_COARSE, (size_t)size);
    count += promotes;
  }
  return rbamg_reduced(A->columns.network, RBAMG_SUM, count);
}

static bool is_beside_promoted(const tester *work, const rbamg_splitting *splitting, int i) {
  const rbamg_row row = rbamg_row_of(&work->system->like->A->local, i);
  bool found = false;
  for (int k = 0; k < row.length; k++) {
    found |= work->miss[row.column[k]] > 0 && splitting->kind[row.column[k]] == RBAMG_COARSE;
  }
  return found;
}

/* The flow ends at a new coarse node, so its neighbours can lose the nodes beyond it. */
static void choose_next_trials(const tester *work, const rbamg_splitting *splitting) {
  const int size = work->system->nodes->size;
  for (int first = 0, node = 0; first < work->system->like->A->local.rows; first += size, node++) {
    work->trial.tried[node] =
        work->suspect[node] && splitting->kind[first] == RBAMG_FINE &&
        (work->trial.tried[node] || is_beside_promoted(work, splitting, first));
  }
}

static bool promote_in_rounds(rbamg_pool *pool, const tester *work, rbamg_splitting *splitting) {
  for (int round = 0; round < MOST_ROUNDS; round++) {
    rbamg_pool scratch = rbamg_pool_open(pool->context);
    if (!rbamg_pool_close_after(&scratch, measure_misses(&scratch, work, splitting))) {
      return false;
    }
    if (flag_worst_nodes(work, splitting) == 0) {
      break;
    }
    if (round > 0) {
      rbamg_pool_release(pool, splitting->kind);
      rbamg_pool_release(pool, splitting->order);
    }
    if (!rbamg_splitting_from_flags(pool, &work->system->T->A->columns, work->flags, splitting)) {
      return false;
    }
    choose_next_trials(work, splitting);
  }
  return true;
}

bool rbamg_promote_missed_nodes(rbamg_pool *pool, const rbamg_fitted_system *system,
                                const rbamg_flow_settings *flow, bool at_all_nodes,
                                const rbamg_splitting *given, rbamg_splitting *promoted) {
  const rbamg_halo *halo = &system->T->A->columns;
  const size_t size = (size_t)system->nodes->size;
  const size_t nodes = halo->layout.owned / size;
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  tester work = {.system = system,
                 .flow = flow,
                 .trial = {RBAMG_NEW(&scratch, bool, nodes), RBAMG_NEW(&scratch, double, nodes)},
                 .suspect = RBAMG_NEW(&scratch, bool, nodes),
                 .tried = RBAMG_NEW(&scratch, bool, halo->layout.owned),
                 .read = RBAMG_NEW(&scratch, bool, rbamg_halo_size(halo)),
                 .miss = RBAMG_NEW(&scratch, double, rbamg_halo_size(halo)),
                 .errors = rbamg_node_work(&scratch, size * RBAMG_TEST_VECTORS),
                 .flags = RBAMG_NEW(&scratch, signed char, halo->layout.owned)};
  *promoted = *given;
  bool sound = rbamg_agree(pool);
  if (sound &&
      rbamg_reduced(halo->network, RBAMG_SUM, choose_suspects(&work, given, at_all_nodes)) > 0) {
    sound = rbamg_make_test_vectors(&scratch, system->T, system->nodes, &work.tests) &&
            promote_in_rounds(pool, &work, promoted);
  }
  return rbamg_pool_close_after(&scratch, sound);
}
