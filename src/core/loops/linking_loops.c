#include "core/loops/linking_loops.h"

#include "core/loops/lanes.h"
#include "core/test_vectors.h"

/* Of the Jacobi step. Thin shells take more iterations from 0.7 on. */
#define DAMPING 0.5

/* Also the target, in the terms of the node's own values. */
RBAMG_INLINE bool find_moves(const rbamg_fit_node *at, int size, double *moves, double *target) {
  const rbamg_fit_level *level = at->level;
  const size_t area = (size_t)size * size;
  double *here = at->room.blocks, *inverse = here + area, *block = inverse + area;
  if (!rbamg_invert_values_at_node(level->vectors, at->first, here, inverse, block)) {
    return false;
  }
  bool rigid = true;
  for (int n = 0; n < at->count && rigid; n++) {
    rbamg_values_at_node(&level->coarse, at->room.listed[n] * size, block);
    rigid = rbamg_find_move(size, here, inverse, block, moves + n * area);
  }
  const rbamg_near_null swept = {size, (size_t)size, at->room.targets};
  rbamg_values_at_node(&swept, 0, block);
  rbamg_multiply_blocks(size, block, inverse, target);
  return rigid;
}

RBAMG_INLINE void add_multiple(int size, double factor, const double *from, double *to) {
  int c = 0;
  for (; c + RBAMG_LANES <= size; c += RBAMG_LANES) {
    rbamg_store(to + c, rbamg_load(to + c) + factor * rbamg_load(from + c));
  }
  for (; c < size; c++) {
    to[c] += factor * from[c];
  }
}

/* A row of AP, at the listed coarse nodes. A fine row of P has whole nodes. */
RBAMG_INLINE void multiply_row(const rbamg_fit_node *at, int size, int i, double *product) {
  const rbamg_overlap P = at->level->P;
  const int *column_of = at->level->column_of, *place = at->room.place;
  const rbamg_row row = rbamg_row_of(&at->level->T->A->local, i);
  memset(product, 0, (size_t)size * at->count * sizeof *product);
  for (int k = 0; k < row.length; k++) {
    const rbamg_row weights = rbamg_overlap_row(&P, row.column[k]);
    for (int e = 0; e < weights.length; e += size) {
      const int j = column_of[weights.column[e]];
      const ptrdiff_t n = place[j / size] - 1;
      if (n >= 0 && weights.length == 1) {
        product[n * size + j % size] += row.value[k];
      } else if (n >= 0) {
        add_multiple(size, row.value[k], weights.value + e, product + n * size);
      }
    }
  }
}

RBAMG_INLINE void relax_weights(const rbamg_fit_node *at, int size) {
  const size_t width = (size_t)size * at->count;
  const double *M = rbamg_inverse_block(at->level->nodes, at->first);
  double *product = at->room.gathered;
  for (int c = 0; c < size; c++) {
    multiply_row(at, size, at->first + c, product);
    for (int r = 0; r < size; r++) {
      add_multiple((int)width, -DAMPING * M[r * size + c], product, at->room.weights + r * width);
    }
  }
}

RBAMG_INLINE bool link_node(const rbamg_fit_node *at, int size) {
  const size_t area = (size_t)size * size;
  double *target = at->room.blocks + RBAMG_LINKING_BLOCKS * area;
  const rbamg_linked_node node = {size,   at->count,      at->room.weights, at->room.directions,
                                  target, at->room.blocks};
  if (!find_moves(at, size, at->room.directions, target)) {
    return false;
  }
  if (at->level->method == RBAMG_FIT_BY_LINKING) {
    return rbamg_link_weights(&node, at->room.ease);
  }
  relax_weights(at, size);
  double *stiffness = at->room.target;
  for (int r = 0; r < size; r++) {
    stiffness[r] = rbamg_definite_scale(at->level->T, at->first + r) /
                   at->level->T->inverse_diagonal[at->first + r];
  }
  return rbamg_restore_target(&node, stiffness);
}

/* The loops of a shell's node get a copy that knows its size. */
__attribute__((flatten)) RBAMG_WITH_FMA_CLONE static bool link_any_node(const rbamg_fit_node *at) {
  return at->size == 6 ? link_node(at, 6) : link_node(at, at->size);
}

bool rbamg_link_node(const rbamg_fit_node *at) {
  return link_any_node(at);
}
