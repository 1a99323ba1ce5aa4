/* A system's rows ordered by node, with a row of a diagonal matrix for each one that a node lacks.
 */
#ifndef RBAMG_CORE_PADDING_H
#define RBAMG_CORE_PADDING_H

#include "core/sparse.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { RBAMG_ADDED_ROW = -1 };

typedef struct {
  int node_size;
  rbamg_layout given, padded;
  int *places;  /* of the given rows among the padded ones */
  int *origins; /* of the padded rows, or RBAMG_ADDED_ROW */
} rbamg_padding;

/* Added rows get a zero. */
void rbamg_pad_vector(const rbamg_padding *padding, const double *given,
                      double *padded /* [out] */);

/* Collective. */
bool rbamg_pad_matrix(rbamg_pool *pool, const rbamg_padding *padding, const rbamg_sparse *A,
                      rbamg_sparse *padded /* [out] */);

/* Collective. The transfers of the padded matrix, with the given rows on their fine side. */
bool rbamg_unpad_prolongator(rbamg_pool *pool, const rbamg_padding *padding, const rbamg_sparse *P,
                             rbamg_sparse *unpadded /* [out] */);
bool rbamg_unpad_restriction(rbamg_pool *pool, const rbamg_padding *padding, const rbamg_sparse *R,
                             rbamg_sparse *unpadded /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
