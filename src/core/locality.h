/* Whether a matrix's neighbours lie close together in memory, and a numbering in which they do.
 * Both look at one rank's own rows and columns. */
#ifndef RBAMG_CORE_LOCALITY_H
#define RBAMG_CORE_LOCALITY_H

#include "kernels/row.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Judges by a sample. False also if there is no memory to take it. */
bool rbamg_is_scattered(const rbamg_csr *A);

/* Gives each row its position in a breadth-first search of the nodes. False if memory runs out. */
bool rbamg_number_by_fronts(const rbamg_csr *A, int node_size, int *position /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
