/* Completes and corrects a guess at the rows' fields.
 *
 * A field's indicator is a near-null vector. So the rows in doubt relax all indicators, and each
 * takes the field whose value is largest. Deciding at once would fail, since the couplings to
 * another field cancel only when all of them are known. */
#ifndef RBAMG_CORE_FIELD_SPREADING_H
#define RBAMG_CORE_FIELD_SPREADING_H

#include "core/field_sums.h"
#include "core/propagator.h"

/* Collective. `field` is of own rows and ghosts. If the guess is trusted, it is only completed.
 * Rows that no field reaches are left without. */
bool rbamg_spread_fields(rbamg_pool *pool, const rbamg_propagator *T, bool trusted,
                         signed char *field /* [in,out] */);

#endif
