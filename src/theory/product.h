/* Products of dense matrices. */
#ifndef RBAMG_THEORY_PRODUCT_H
#define RBAMG_THEORY_PRODUCT_H

#include "theory/matrix.h"

#ifdef __cplusplus
extern "C" {
#endif

rbamg_dense_matrix rbamg_dense_multiply(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                        rbamg_dense_matrix b);

/* a (b c). */
rbamg_dense_matrix rbamg_dense_multiply3(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                         rbamg_dense_matrix b, rbamg_dense_matrix c);

/* a^exponent x, one factor at a time. */
rbamg_dense_matrix rbamg_dense_apply_power(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                           int exponent, rbamg_dense_matrix x);
rbamg_dense_matrix rbamg_dense_power(rbamg_dense_arena *arena, rbamg_dense_matrix a, int exponent);

/* (I + a + ... + a^(terms - 1)) x. */
rbamg_dense_matrix rbamg_dense_apply_series(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                            int terms, rbamg_dense_matrix x);

/* a b c, with each entry that is only the rounding error of its terms set to 0. For a product
 * that will be inverted: scaling would make such noise look regular. */
rbamg_dense_matrix rbamg_dense_galerkin(rbamg_dense_arena *arena, rbamg_dense_matrix a,
                                        rbamg_dense_matrix b, rbamg_dense_matrix c);

#ifdef __cplusplus
}
#endif
#endif
