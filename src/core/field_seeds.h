/* First guesses at the field of each row, from the order in which the caller has listed the rows.
 * doc/systems.md has the rules.
 *
 * All are collective. They return the number of fields, and 1 if the order is another or after a
 * fault. Rows of which they know nothing get RBAMG_NO_FIELD. */
#ifndef RBAMG_CORE_FIELD_SEEDS_H
#define RBAMG_CORE_FIELD_SEEDS_H

#include "core/field_sums.h"
#include "core/permutation.h"

enum { RBAMG_MOST_SEEDED_FIELDS = RBAMG_MOST_FIELDS - 1 };

typedef struct {
  const rbamg_sparse *A;
  const int *positions; /* of the caller's rows in A, or NULL if they have not moved */
} rbamg_listed_rows;

static inline int rbamg_listed_row(rbamg_listed_rows rows, int given) {
  return rbamg_position_of(rows.positions, given);
}

/* For rows that are listed by node, of which some lack rows. */
int rbamg_seed_by_node(rbamg_pool *pool, rbamg_listed_rows rows, signed char *field /* [out] */);

/* For rows that each rank lists field by field. */
int rbamg_seed_by_range(rbamg_pool *pool, rbamg_listed_rows rows, signed char *field /* [out] */);

/* For either order, and for both at once.
 * *by_ranges is whether ranges alone have told, which are right wherever they do. */
int rbamg_seed_fields(rbamg_pool *pool, rbamg_listed_rows rows, signed char *field /* [out] */,
                      bool *by_ranges /* [out] */);

#endif
