/* Systems of equations: a node is `size` consecutive rows, which one rank owns. */
#ifndef RBAMG_CORE_NODES_H
#define RBAMG_CORE_NODES_H

#include "core/splitting.h"
#include "kernels/accumulator.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int size;
  /* Of each own node's diagonal block; for a singular one, of its diagonal entries. */
  double *inverse;
  int first_singular_row; /* this rank's first row that neither of these can relax, or -1 */
  int *equation;          /* of each own row and ghost */
  double *damping;        /* of each own node in Gauss-Seidel; may be NULL */
} rbamg_nodes;

static inline const double *rbamg_inverse_block(const rbamg_nodes *nodes, int first_row) {
  return nodes->inverse + (size_t)first_row * nodes->size;
}

/* Leaves in the sums row i of the matrix multiplied by the inverse blocks, or by their transposes.
 * Returns its number of touched columns. */
int rbamg_scaled_row(const rbamg_csr *matrix, const rbamg_nodes *nodes, int i, bool transposed,
                     rbamg_accumulator sums);

/* Of each own index and ghost. NULL after a fault. */
int *rbamg_equations_of(rbamg_pool *pool, const rbamg_halo *halo, int size);

/* Collective. Each rank must own whole nodes. */
bool rbamg_nodes_create(rbamg_pool *pool, const rbamg_propagator *T, int size,
                        rbamg_nodes *nodes /* [out] */);

/* Collective. Whether the diagonal entries are too poor an image of the blocks to derive a
 * propagator from. They are where one is zero, where they are only the real parts of complex
 * numbers, and where their reciprocals are far from the diagonals of the inverse blocks. */
bool rbamg_needs_block_scaling(const rbamg_propagator *T, const rbamg_nodes *nodes);

/* Collective. The entries that join like equations, of A or, if `scaled`, of A with its rows
 * multiplied by the inverse blocks. The result shares the halo of A. *exchanges is whether it
 * allows for an exchange between them. */
bool rbamg_like_couplings(rbamg_pool *pool, const rbamg_sparse *A, const rbamg_nodes *nodes,
                          bool scaled, rbamg_sparse *like /* [out] */, bool *exchanges /* [out] */);

/* Collective. Splits whole nodes, by the mean over their equations of a propagator that joins like
 * equations only. */
bool rbamg_split_nodes(rbamg_pool *pool, const rbamg_propagator *like, int size,
                       const rbamg_splitting_settings *settings,
                       rbamg_splitting *splitting /* [out] */);

/* Collective. R times the inverse blocks, with sorted rows. `coarse` is how those are spread. */
bool rbamg_restrict_scaled_rows(rbamg_pool *pool, const rbamg_sparse *R, const rbamg_layout *coarse,
                                const rbamg_nodes *nodes, rbamg_sparse *product /* [out] */);

#ifdef __cplusplus
}
#endif
#endif
