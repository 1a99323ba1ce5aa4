/* The flow P <- P + Q (I + K + ... + K^(depth-1)) Q† T P, for T = I - damping M A with a diagonal
 * M. */
#ifndef RBAMG_CORE_GENERAL_FLOW_H
#define RBAMG_CORE_GENERAL_FLOW_H

#include "core/dual.h"
#include "core/pattern.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  bool optimal; /* Q† follows P; else it stays that of the dual's anchor, and the limit is ideal */
  int depth;
  int steps;
  double damping;
  double tolerance; /* stop once the defect is below this */
  bool safeguard;   /* take no step that raises the defect */
  rbamg_pattern pattern;
} rbamg_general_flow_settings;

/* The defect is the Frobenius norm of Q Q† T P over the root of the number of columns. */
typedef struct {
  int steps;
  bool stalled;  /* whether the safeguard ended the flow */
  double defect; /* of the result; -1 if nothing needed it */
} rbamg_flow_outcome;

/* Collective. `weight` is the diagonal of M. */
bool rbamg_general_flow(rbamg_pool *pool, const rbamg_sparse *A, const double *weight,
                        const rbamg_sparse *start, const rbamg_dual *dual,
                        const rbamg_general_flow_settings *settings, rbamg_sparse *P /* [out] */,
                        rbamg_flow_outcome *outcome /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
