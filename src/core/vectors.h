/* The vector kernels of the Krylov methods, on one rank's rows. A basis is count columns that
 * start stride entries apart. Each kernel reads every array once. */
#ifndef RBAMG_CORE_VECTORS_H
#define RBAMG_CORE_VECTORS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

double rbamg_dot(size_t rows, const double *x, const double *y);

/* The largest magnitude, or infinity if an entry is not finite. */
double rbamg_largest_magnitude(size_t rows, const double *x);

/* A power of two that takes the size to about 1, so that scaling rounds nothing. */
double rbamg_exact_scale_for(double size);

/* z = alpha x + beta y. z may be x or y; a vector whose factor is 0 is not read. */
void rbamg_add_scaled(size_t rows, double alpha, const double *x, double beta, const double *y,
                      double *z /* [out] */);

/* The products of each column with x and with y. Returns the product of x with itself. */
double rbamg_project_pair(size_t rows, int count, const double *basis, size_t stride,
                          const double *x, const double *y, double *with_x /* [out] */,
                          double *with_y /* [out] */);

/* y = beta y + the columns times their weights. With beta = 0, y is not read. */
void rbamg_combine(size_t rows, int count, const double *basis, size_t stride,
                   const double *weights, double beta, double *y /* [in,out] */);

enum { RBAMG_MOST_RECOMBINED = 32 };

/* Replaces the first `made` columns of `own` by combinations of its `own_count` columns and those
 * of the basis, whose stride it shares. Each takes a column of own_count + count weights. */
void rbamg_recombine(size_t rows, int own_count, double *own /* [in,out] */, int count,
                     const double *basis, size_t stride, int made, const double *weights);

#ifdef __cplusplus
}
#endif
#endif
