/* The transpose of one rank's rows. */
#ifndef RBAMG_CORE_TRANSPOSE_H
#define RBAMG_CORE_TRANSPOSE_H

#include "core/sparse.h"

/* Of diag(row_scale) matrix, with sorted rows; row_scale may be NULL. */
bool rbamg_csr_transpose(rbamg_pool *pool, const rbamg_csr *matrix, int columns,
                         const double *row_scale, rbamg_csr *transpose /* [out] */);

#endif
