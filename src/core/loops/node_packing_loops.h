/* The loop over bundles that packs a system's matrix for the fused cycle. */
#ifndef RBAMG_CORE_LOOPS_NODE_PACKING_LOOPS_H
#define RBAMG_CORE_LOOPS_NODE_PACKING_LOOPS_H

#include "core/loops/merged_rows.h"
#include "core/packed_level.h"
#include "core/row_builder.h"

/* A step is written before it is known to count, and with all the lanes of a vector. */
enum { RBAMG_SPARE_STEPS = 4 };

/* One thread's work on one bundle. */
typedef struct {
  rbamg_merge_room room;
  double *lost; /* RBAMG_LANES for each equation: the size of what rounding took */
} rbamg_bundle_draft;

typedef struct {
  const rbamg_relaxation *relaxation;
  const rbamg_sweep_plan *plan;
  const int *visit; /* the place of each row in the sweep */
  const uint16_t *scale;
  rbamg_packed_nodes *nodes; /* gets its blocks and weights */
  rbamg_bundle_draft drafts[RBAMG_MOST_THREADS];
} rbamg_node_packing;

/* A row writer, for the lower and the upper bundles. False also if rounding takes too much. */
bool rbamg_write_bundles(void *packing, int first, int end, int thread,
                         const rbamg_row_store *stores);

#endif
