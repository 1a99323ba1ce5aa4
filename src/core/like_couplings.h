/* The part of a system that its splitting and its flow follow. */
#ifndef RBAMG_CORE_LIKE_COUPLINGS_H
#define RBAMG_CORE_LIKE_COUPLINGS_H

#include "core/nodes.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The entries that join like equations, as they are. `equation` is of own rows and ghosts. */
bool rbamg_filter_like_couplings(rbamg_pool *pool, const rbamg_csr *A, const int *equation,
                                 int size, rbamg_csr *like /* [out] */);

/* Collective. The entries that join like equations, of A or, if `scaled`, of A with its rows
 * multiplied by the inverse blocks. The result shares the halo of A. *exchanges is whether it
 * allows for an exchange between them. */
bool rbamg_like_couplings(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                          bool scaled, rbamg_sparse *like /* [out] */, bool *exchanges /* [out] */);

/* Collective. The same for a matrix without nodes. `field` is of own rows and ghosts. */
bool rbamg_couplings_within_fields(rbamg_pool *pool, const rbamg_sparse *A,
                                   const signed char *field, int fields,
                                   rbamg_sparse *like /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
