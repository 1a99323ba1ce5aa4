/* Tells from their couplings which unknowns the rows of an incomplete node belong to. */
#ifndef RBAMG_CORE_UNKNOWN_LABELS_H
#define RBAMG_CORE_UNKNOWN_LABELS_H

#include "core/row_groups.h"

/* Collective. Gives each own row that is not settled its unknown. *guessed counts those of all
 * ranks whose couplings did not tell. */
bool rbamg_label_unknowns(rbamg_pool *pool, const rbamg_row_groups *groups /* [in,out] */,
                          double *guessed /* [out] */);

#endif
