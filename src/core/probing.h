/* The dense operators of a small level, found by applying its relaxation to one column at a time:
 * P' for an M that is not diagonal, and what the exact scheme needs. All functions are collective.
 */
#ifndef RBAMG_CORE_PROBING_H
#define RBAMG_CORE_PROBING_H

#include "core/history.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_MOST_PROBED_ROWS = 1000 };

/* (I - K^k)^-1 for the whole level, stored by columns on every rank. */
typedef struct {
  const double *entries;
  double *whole; /* work: one entry for each row of the whole level */
} rbamg_resolvent;

/* I - Q K^k Q† for the whole level, stored by columns, on every rank. */
void rbamg_probe_unresolved(const rbamg_dynamics *dynamics, double *entries /* [out] */);

/* P' = P + Q (I + K + ... + K^(k-1)) H. With a resolvent before the series, it is the ideal P. */
bool rbamg_probe_prolongation(rbamg_pool *pool, const rbamg_dynamics *dynamics,
                              const rbamg_resolvent *resolvent, rbamg_sparse *result /* [out] */);

/* k sweeps and the exact scheme's memory, after which the error is in the range of the ideal P. */
void rbamg_relax_exactly(const rbamg_dynamics *dynamics, const rbamg_resolvent *resolvent,
                         bool zero_guess, const double *b, double *x /* [in,out] */,
                         double *history /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
