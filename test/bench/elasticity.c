#include "elasticity.h"

enum { CORNERS = 8, NEIGHBOURS = 27 };

static int side_of(int corner, int axis) {
  return corner >> axis & 1;
}

/* The integral over the unit cube of corner a's shape function, derived along axis i, times corner
 * b's, derived along axis j. */
static double gradient_product(int a, int i, int b, int j) {
  double product = 1;
  for (int axis = 0; axis < 3; axis++) {
    const double slope_a = 2 * side_of(a, axis) - 1;
    const double slope_b = 2 * side_of(b, axis) - 1;
    if (axis == i || axis == j) {
      product *= (axis == i ? slope_a : 0.5) * (axis == j ? slope_b : 0.5);
    } else {
      product *= slope_a == slope_b ? 1.0 / 3 : 1.0 / 6;
    }
  }
  return product;
}

static double stiffness(int a, int i, int b, int j) {
  const double poisson = 0.3;
  const double lambda = poisson / ((1 + poisson) * (1 - 2 * poisson));
  const double mu = 0.5 / (1 + poisson);
  double value = lambda * gradient_product(a, i, b, j) + mu * gradient_product(a, j, b, i);
  for (int axis = 0; i == j && axis < 3; axis++) {
    value += mu * gradient_product(a, axis, b, axis);
  }
  return value;
}

/* Sums over the elements around a node. The clamped nodes have x index -1. */
static void gather_row(int64_t size, const int64_t at[3], int i, double row[NEIGHBOURS][3]) {
  for (int a = 0; a < CORNERS; a++) {
    bool exists = true;
    for (int axis = 0; axis < 3; axis++) {
      const int64_t low = at[axis] - side_of(a, axis);
      exists = exists && (low >= 0 || axis == 0) && low + 1 < size;
    }
    for (int b = 0; exists && b < CORNERS; b++) {
      int neighbour = 0;
      for (int axis = 2; axis >= 0; axis--) {
        neighbour = 3 * neighbour + 1 + side_of(b, axis) - side_of(a, axis);
      }
      for (int j = 0; j < 3; j++) {
        row[neighbour][j] += stiffness(a, i, b, j);
      }
    }
  }
}

bool rbamg_elasticity_generate(int64_t size, int64_t first_node, int64_t nodes,
                               rbamg_global_rows *matrix) {
  *matrix = (rbamg_global_rows){.rows = 3 * nodes, .cols = 3 * size * size * size};
  matrix->offsets = rbamg_zeros(matrix->rows + 1, sizeof(int64_t));
  matrix->columns = rbamg_zeros(matrix->rows * 3 * NEIGHBOURS, sizeof(int64_t));
  matrix->values = rbamg_zeros(matrix->rows * 3 * NEIGHBOURS, sizeof(double));
  if (!matrix->offsets || !matrix->columns || !matrix->values) {
    rbamg_global_rows_free(matrix);
    return false;
  }
  int64_t stored = 0;
  for (int64_t r = 0; r < matrix->rows; r++) {
    const int64_t node = first_node + r / 3;
    const int64_t at[3] = {node % size, node / size % size, node / size / size};
    double row[NEIGHBOURS][3] = {{0}};
    gather_row(size, at, (int)(r % 3), row);
    for (int k = 0; k < NEIGHBOURS; k++) {
      const int64_t x = at[0] + k % 3 - 1, y = at[1] + k / 3 % 3 - 1, z = at[2] + k / 9 - 1;
      const bool is_free = x >= 0 && x < size && y >= 0 && y < size && z >= 0 && z < size;
      for (int j = 0; is_free && j < 3; j++) {
        matrix->columns[stored] = 3 * (x + size * (y + size * z)) + j;
        matrix->values[stored++] = row[k][j];
      }
    }
    matrix->offsets[r + 1] = stored;
  }
  return true;
}

void rbamg_elasticity_modes(int64_t size, int64_t first_node, int64_t nodes, double *modes) {
  const int64_t rows = 3 * nodes;
  for (int64_t r = 0; r < rows; r++) {
    const int64_t node = first_node + r / 3;
    const int64_t at[3] = {node % size, node / size % size, node / size / size};
    const int i = (int)(r % 3);
    for (int axis = 0; axis < 3; axis++) {
      const double turn = i == axis ? 0 : i == (axis + 1) % 3 ? -1 : 1;
      const double arm = i == axis ? 0 : (double)at[3 - i - axis] / (double)size - 0.5;
      modes[axis * rows + r] = i == axis;
      modes[(3 + axis) * rows + r] = turn * arm;
    }
  }
}
