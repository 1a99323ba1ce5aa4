#include "core/field_seeds.h"

enum { MOST = RBAMG_MOST_SEEDED_FIELDS };

/* Of a range's rows. In an irregular mesh, half of them seem to form nodes of two by chance. */
#define LEAST_IN_NODES 0.7

/* Collective. Divides the ranges that are listed by node, as the velocity may be before the
 * pressure. Returns the new number of fields. */
static int divide_ranges(const rbamg_sparse *A, int ranges, int node_size,
                         const signed char *in_node, signed char *field) {
  double lead[MOST] = {0};
  for (int i = 0; i < A->local.rows; i++) {
    if (field[i] != RBAMG_NO_FIELD) {
      lead[field[i]] += (in_node[i] != RBAMG_NO_FIELD) - LEAST_IN_NODES;
    }
  }
  rbamg_reduce(A->columns.network, RBAMG_SUM, MOST, lead);
  int first[MOST + 1] = {0};
  for (int range = 0; range < ranges; range++) {
    first[range + 1] = first[range] + (lead[range] > 0 ? node_size : 1);
  }
  if (first[ranges] > MOST) {
    return ranges;
  }
  for (int i = 0; i < A->local.rows; i++) {
    if (field[i] != RBAMG_NO_FIELD) {
      const int offset = lead[field[i]] > 0 ? in_node[i] : 0;
      field[i] = (signed char)(offset == RBAMG_NO_FIELD ? offset : first[field[i]] + offset);
    }
  }
  return first[ranges];
}

/* Collective. `in_node` is room for own rows. */
static int combine_seeds(rbamg_pool *pool, rbamg_listed_rows rows, signed char *in_node,
                         signed char *field, bool *by_ranges) {
  int ranges = rbamg_seed_by_range(pool, rows, field);
  if (ranges > 1 && !rbamg_fields_are_balanced(rows.A, field, RBAMG_MOST_UNBALANCED)) {
    ranges = 1;
  }
  const int node_size = rbamg_seed_by_node(pool, rows, ranges > 1 ? in_node : field);
  const int count = ranges == 1      ? node_size
                    : node_size == 1 ? ranges
                                     : divide_ranges(rows.A, ranges, node_size, in_node, field);
  *by_ranges = count == ranges;
  return count;
}

int rbamg_seed_fields(rbamg_pool *pool, rbamg_listed_rows rows, signed char *field,
                      bool *by_ranges) {
  signed char *in_node = RBAMG_NEW(pool, signed char, rows.A->local.rows);
  const int count = rbamg_agree(pool) ? combine_seeds(pool, rows, in_node, field, by_ranges) : 1;
  rbamg_pool_release(pool, in_node);
  return count;
}
