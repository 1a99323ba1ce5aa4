/* Rows of stretched finite elements, and of anisotropy that does not follow the mesh.
 *
 * Across the weak direction, such a row has positive and negative entries of T that cancel on
 * smooth error. The positive ones reach a quarter of the row's largest, and more at a boundary or a
 * change of the mesh width. Error is not smooth along them, so they must not pass for strong. */
#ifndef RBAMG_KERNELS_STRETCHING_H
#define RBAMG_KERNELS_STRETCHING_H

#include "kernels/row.h"

/* A level's mark is the size of a negative entry of T that shows such a row, or 0 if none is taken
 * so. Those of a well-shaped mesh are smaller. */
#define RBAMG_STRETCH_MARK 0.07

/* The least share of a marked row's largest entry from which an entry is strong. */
#define RBAMG_STRETCHED_STRONG_SHARE 0.4

/* No entry or weight above this share of its row's largest counts as cancelled. At a free boundary
 * they reach a half. */
#define RBAMG_MOST_CANCELLED_SHARE 0.56

/* A threshold no higher than this asks for precision, and stretching does not raise it. */
#define RBAMG_PRECISE_THRESHOLD 0.1

/* A row of T with a smaller sum has a mass, as in a time step. */
#define RBAMG_LEAST_STEADY_SUM 0.9

/* Diffusion pulls from two sides, and the weaker has at least this share of the stronger. */
#define RBAMG_LEAST_SECOND_SIDE 0.3

/* An entry of T below this marks its row. */
RBAMG_KERNEL double rbamg_marking_entry(double stretch_mark) {
  return stretch_mark > 0 ? -RBAMG_TIE_MARGIN * stretch_mark : -HUGE_VAL;
}

/* The size up to which a marked row's entries count as cancelled, from the sizes of its largest
 * entry and its most negative one. That one stays above it, and so in the flow. */
RBAMG_KERNEL double rbamg_cancelled_size(double largest, double opposed) {
  return rbamg_smaller(RBAMG_MOST_CANCELLED_SHARE * largest, 0.8 * opposed);
}

/* Convection, and a mass beside it, give negative entries too. `largest` and `sum` are of T. */
RBAMG_KERNEL bool rbamg_is_steady_diffusion(rbamg_row row, double inverse_diagonal, double largest,
                                            double sum) {
  const double least = RBAMG_LEAST_SECOND_SIDE * RBAMG_TIE_MARGIN * largest;
  int sides = 0;
  for (int k = 0; k < row.length; k++) {
    sides += -inverse_diagonal * row.value[k] > least;
  }
  return sides > 1 && sum > RBAMG_TIE_MARGIN * RBAMG_LEAST_STEADY_SUM;
}

#endif
