#include "core/general_flow.h"

#include "core/combination.h"

/* The safeguard tries the full step, then its half and its quarter. */
enum { MOST_TRIALS = 3 };

typedef struct {
  const rbamg_sparse *A;
  const double *weight;
  const rbamg_sparse *start;
  const rbamg_dual *dual;
  const rbamg_general_flow_settings *settings;
} flow;

/* A point of the flow, with the pool that holds it. */
typedef struct {
  rbamg_pool pool;
  rbamg_sparse P;
  rbamg_sparse coupling; /* Q H = -Q Q† M A P */
  double defect;
} state;

/* The fine part of base - M A X, in the basis of P. */
static bool relax_columns(rbamg_pool *pool, const flow *work, const rbamg_sparse *P,
                          const rbamg_sparse *base, const rbamg_sparse *X, rbamg_sparse *result) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  rbamg_sparse relaxed;
  rbamg_sparse coarse;
  const rbamg_combination sweep = {base, -work->settings->damping, work->weight, work->A, X};
  const rbamg_combination coarse_part = {NULL, 1, NULL, &work->dual->rows, &relaxed};
  const rbamg_combination fine_part = {&relaxed, -1, NULL,
                                       work->settings->optimal ? P : &work->dual->anchor, &coarse};
  return rbamg_pool_close_after(&scratch,
                                rbamg_sparse_combine(&scratch, sweep, &relaxed) &&
                                    rbamg_sparse_combine(&scratch, coarse_part, &coarse) &&
                                    rbamg_sparse_combine(pool, fine_part, result));
}

static bool measure(const flow *work, state *point) {
  if (!relax_columns(&point->pool, work, &point->P, NULL, &point->P, &point->coupling)) {
    return false;
  }
  const double columns = (double)point->P.columns.layout.total;
  point->defect =
      rbamg_sparse_norm(&point->pool, &point->coupling) / sqrt(rbamg_larger(columns, 1));
  return true;
}

/* Q (I + K + ... + K^(depth-1)) H, by Horner's rule. Only the last sum stays in the empty pool. */
static bool sum_series(rbamg_pool *holder, const flow *work, const state *point,
                       rbamg_sparse *sum) {
  *sum = point->coupling;
  bool sound = true;
  for (int l = 1; sound && l < work->settings->depth; l++) {
    rbamg_pool earlier = *holder;
    *holder = rbamg_pool_open(earlier.context);
    rbamg_sparse relaxed;
    const rbamg_combination next = {&point->coupling, 1, NULL, NULL, &relaxed};
    sound = relax_columns(&earlier, work, &point->P, sum, sum, &relaxed) &&
            rbamg_sparse_combine(holder, next, sum);
    rbamg_pool_close(&earlier);
  }
  return sound;
}

static bool move(const flow *work, const state *from, double length, const rbamg_sparse *direction,
                 state *to) {
  rbamg_pool scratch = rbamg_pool_open(to->pool.context);
  const rbamg_combination moved = {&from->P, length, NULL, NULL, direction};
  rbamg_sparse full;
  return rbamg_pool_close_after(&scratch, rbamg_sparse_combine(&scratch, moved, &full) &&
                                              rbamg_sparsify(&to->pool, &full, work->start,
                                                             &work->settings->pattern, &to->P));
}

static bool step(const flow *work, state *point, rbamg_flow_outcome *outcome) {
  const rbamg_general_flow_settings *settings = work->settings;
  const bool measured =
      settings->safeguard || settings->tolerance > 0 || outcome->steps + 1 < settings->steps;
  rbamg_pool holder = rbamg_pool_open(point->pool.context);
  rbamg_sparse direction;
  bool sound = sum_series(&holder, work, point, &direction);
  outcome->stalled = true;
  for (int trial = 0; sound && outcome->stalled && trial < MOST_TRIALS; trial++) {
    state next = {.pool = rbamg_pool_open(holder.context), .defect = -1};
    sound = move(work, point, ldexp(1, -trial), &direction, &next) &&
            (!measured || measure(work, &next));
    if (sound && (!settings->safeguard || next.defect < RBAMG_TIE_MARGIN * point->defect)) {
      rbamg_pool_close(&point->pool);
      *point = next;
      outcome->stalled = false;
      outcome->steps++;
    } else {
      rbamg_pool_close(&next.pool);
    }
  }
  return rbamg_pool_close_after(&holder, sound);
}

bool rbamg_general_flow(rbamg_pool *pool, const rbamg_sparse *A, const double *weight,
                        const rbamg_sparse *start, const rbamg_dual *dual,
                        const rbamg_general_flow_settings *settings, rbamg_sparse *P,
                        rbamg_flow_outcome *outcome) {
  const flow work = {A, weight, start, dual, settings};
  state point = {.pool = rbamg_pool_open(pool->context), .P = *start, .defect = -1};
  *outcome = (rbamg_flow_outcome){0};
  bool sound = settings->steps == 0 || measure(&work, &point);
  while (sound && outcome->steps < settings->steps && !outcome->stalled &&
         point.defect > settings->tolerance) {
    sound = step(&work, &point, outcome);
  }
  outcome->defect = point.defect;
  if (sound && !(isfinite(point.defect) && isfinite(rbamg_sparse_norm(pool, &point.P)))) {
    rbamg_raise(pool, RBAMG_FAULT_SETUP,
                "the flow overflowed after %d steps: use its safeguard, or a smaller step size",
                outcome->steps);
    sound = false;
  }
  const rbamg_combination copy = {.factor = 1, .right = &point.P};
  return rbamg_pool_close_after(&point.pool, sound && rbamg_sparse_combine(pool, copy, P));
}
