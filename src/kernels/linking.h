/* The weights of one fine node that carries its own rotations, as in a shell or a frame.
 *
 * Each near-null vector is then fixed by its values at a single node. Blocks are stored row by row.
 */
#ifndef RBAMG_KERNELS_LINKING_H
#define RBAMG_KERNELS_LINKING_H

#include "kernels/block.h"

/* Of a move's diagonal, beside 1. */
#define RBAMG_MOVE_TOLERANCE 1e-6

enum { RBAMG_LINKING_BLOCKS = 3 };

typedef struct {
  int size, count;      /* of a node; of its coarse nodes */
  double *weights;      /* size x (count * size) */
  const double *moves;  /* for each coarse node, the block that takes a rigid motion there */
  const double *target; /* what the weights must make of the moves */
  double *work;         /* RBAMG_LINKING_BLOCKS blocks */
} rbamg_linked_node;

/* The block that takes the vectors' values from `here`, whose inverse is given, to `there`, which
 * becomes the difference. False unless it only adds lever arms, and so has a unit diagonal. */
RBAMG_KERNEL bool rbamg_find_move(int size, const double *here, const double *inverse,
                                  double *there, double *move) {
  for (int k = 0; k < size * size; k++) {
    there[k] -= here[k];
  }
  rbamg_multiply_blocks(size, there, inverse, move);
  bool rigid = true;
  for (int r = 0; r < size; r++) {
    rigid = rigid && fabs(move[r * size + r]) < RBAMG_MOVE_TOLERANCE;
    move[r * size + r] += 1;
  }
  return rigid;
}

RBAMG_KERNEL double *rbamg_weights_from(const rbamg_linked_node *node, int r, int n) {
  return node->weights + ((ptrdiff_t)r * node->count + n) * node->size;
}

RBAMG_KERNEL const double *rbamg_row_of_move(const rbamg_linked_node *node, int n, int r) {
  return node->moves + ((ptrdiff_t)n * node->size + r) * node->size;
}

/* What the weights make of the moves. */
RBAMG_KERNEL void rbamg_sum_moves(const rbamg_linked_node *node, double *RBAMG_RESTRICT sum) {
  const int size = node->size;
  for (int r = 0; r < size; r++) {
    const double *weights = rbamg_weights_from(node, r, 0);
    for (int c = 0; c < size; c++) {
      double total = 0;
      for (int k = 0; k < node->count * size; k++) {
        total += weights[k] * node->moves[k * size + c];
      }
      sum[r * size + c] = total;
    }
  }
}

/* A coarse node's rotation acts over half of its lever arm, and the node's own over the rest. That
 * bends an edge without shearing it, which keeps thin members from locking on coarse levels. */
RBAMG_KERNEL void rbamg_add_half_levers(const rbamg_linked_node *node, int r,
                                        const double *shares) {
  double sum = 0;
  for (int n = 0; n < node->count; n++) {
    sum += rbamg_weights_from(node, r, n)[r];
  }
  for (int n = 0; n < node->count; n++) {
    double *weights = rbamg_weights_from(node, r, n);
    const double share = sum > 0 ? weights[r] : shares[(ptrdiff_t)n * node->size];
    for (int c = 0; c < node->size; c++) {
      weights[c] = share * (c == r ? 1 : -0.5 * rbamg_row_of_move(node, n, r)[c]);
    }
  }
}

/* Turns weights between like equations into ones that meet the target. An equation without any
 * takes `shares`, which has a value for each column. False if they cannot. */
RBAMG_KERNEL bool rbamg_link_weights(const rbamg_linked_node *node, const double *shares) {
  const int size = node->size;
  const ptrdiff_t block = (ptrdiff_t)size * size;
  double *scaling = node->work, *inverse = scaling + block, *column = inverse + block;
  for (int r = 0; r < size; r++) {
    rbamg_add_half_levers(node, r, shares);
  }
  rbamg_sum_moves(node, scaling);
  if (!rbamg_invert_block(size, scaling, inverse, column)) {
    return false;
  }
  rbamg_multiply_blocks(size, node->target, inverse, scaling);
  for (int k = 0; k < node->count * size; k++) {
    for (int r = 0; r < size; r++) {
      column[r] = rbamg_weights_from(node, r, 0)[k];
    }
    for (int r = 0; r < size; r++) {
      double sum = 0;
      for (int c = 0; c < size; c++) {
        sum += scaling[r * size + c] * column[c];
      }
      rbamg_weights_from(node, r, 0)[k] = sum;
    }
  }
  return true;
}

/* Makes the least change after which the weights meet the target again. Measuring it by each
 * equation's `stiffness` makes it independent of the units. False if they cannot. */
RBAMG_KERNEL bool rbamg_restore_target(const rbamg_linked_node *node, const double *stiffness) {
  const int size = node->size;
  const ptrdiff_t block = (ptrdiff_t)size * size;
  double *gram = node->work, *inverse = gram + block, *defect = inverse + block;
  for (int k = 0; k < block; k++) {
    gram[k] = 0;
  }
  for (int k = 0; k < node->count * size; k++) {
    const double *move = node->moves + (ptrdiff_t)k * size;
    for (int r = 0; r < size; r++) {
      const double factor = stiffness[k % size] * move[r];
      for (int c = 0; c < size; c++) {
        gram[r * size + c] += factor * move[c];
      }
    }
  }
  if (!rbamg_invert_block(size, gram, inverse, defect)) {
    return false;
  }
  rbamg_sum_moves(node, defect);
  for (int k = 0; k < block; k++) {
    defect[k] = node->target[k] - defect[k];
  }
  double *multipliers = gram;
  rbamg_multiply_blocks(size, defect, inverse, multipliers);
  for (int r = 0; r < size; r++) {
    for (int k = 0; k < node->count * size; k++) {
      double sum = 0;
      for (int c = 0; c < size; c++) {
        sum += multipliers[r * size + c] * node->moves[k * size + c];
      }
      rbamg_weights_from(node, r, 0)[k] += stiffness[k % size] * sum;
    }
  }
  return true;
}

#endif
