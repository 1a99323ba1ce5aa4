/* The loop over bundles that packs a system's matrix for the fused cycle. */
#ifndef RBAMG_CORE_LOOPS_NODE_PACKING_LOOPS_H
#define RBAMG_CORE_LOOPS_NODE_PACKING_LOOPS_H

#include "core/loops/merged_rows.h"
#include "core/packed_level.h"
#include "core/row_builder.h"

/* One thread's work on one bundle. Arrays of values have RBAMG_LANES for each item. */
typedef struct {
  rbamg_merge_room room;
  double *diagonal; /* by equation */
  double *lost;     /* by equation: the size of what rounding took */
} rbamg_bundle_draft;

typedef struct {
  const rbamg_relaxation *relaxation;
  const rbamg_sweep_plan *plan;
  const int *visit; /* the place of each row's node in the sweep */
  const uint16_t *scale;
  const rbamg_packed_nodes *nodes; /* gets its blocks */
  rbamg_bundle_draft drafts[RBAMG_MOST_THREADS];
} rbamg_node_packing;

/* A row writer, for the lower and the upper bundles. False if rounding takes too much. */
bool rbamg_write_bundles(void *packing, int first, int end, int thread,
                         const rbamg_row_store *stores);

#endif
