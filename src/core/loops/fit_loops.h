/* The loop over nodes that fits their weights to near-null vectors. */
#ifndef RBAMG_CORE_LOOPS_FIT_LOOPS_H
#define RBAMG_CORE_LOOPS_FIT_LOOPS_H

#include "core/row_builder.h"
#include "core/slices.h"
#include "core/weight_fit.h"

/* A node tries at most this many further coarse nodes. */
enum { RBAMG_MOST_CANDIDATES = 8 };

/* A product with A takes this many vectors at once. */
enum { RBAMG_FIT_LANES = 2 * RBAMG_LANES };

static inline size_t rbamg_fit_width(int vectors) {
  return (size_t)(vectors + RBAMG_FIT_LANES - 1) / RBAMG_FIT_LANES * RBAMG_FIT_LANES;
}

/* One thread's work on one node. */
typedef struct {
  int *listed; /* its coarse nodes */
  int *place;  /* of each coarse node in that list, counted from 1; 0 between nodes */
  struct {
    double *weight; /* of each coarse node; 0 between nodes */
    int *node;
  } candidates;
  double *weights, *ease, *directions; /* as in rbamg_node_fit */
  double *gathered;                    /* one coarse vector at its columns */
  double *products;                    /* of its rows with the fine vectors */
  double *targets;                     /* each vector after one sweep */
  double *target;                      /* a copy of one */
  double *blocks;                      /* for linking */
} rbamg_fit_room;

typedef struct {
  const rbamg_propagator *T, *like;
  const rbamg_near_null *vectors;
  rbamg_fit_method method;
  const rbamg_nodes *nodes;
  const signed char *kind;
  const rbamg_fit_trial *trial; /* may be NULL */
  rbamg_overlap P;
  const int *column_of; /* each column of P, among columns of whole nodes */
  const double *fine;   /* rbamg_fit_width values for each row and ghost */
  rbamg_near_null coarse;
  rbamg_fit_room rooms[RBAMG_MOST_THREADS];
} rbamg_fit_level;

typedef struct {
  const rbamg_fit_level *level;
  rbamg_fit_room room;
  int size, first;
  int count; /* of listed coarse nodes */
} rbamg_fit_node;

/* A row writer. */
bool rbamg_write_fitted_rows(void *level, int first, int end, int thread,
                             const rbamg_row_store *store);

#endif
