/* Looks for the nodes of a system in an assembly; rbamg_find_block_size does so in the caller's
 * own arrays. */
#ifndef RBAMG_CAPI_BLOCK_SIZE_H
#define RBAMG_CAPI_BLOCK_SIZE_H

#include "assembly.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Collective. The rows of a node, or 1. */
int rbamg_assembly_block_size(MPI_Comm comm, const rbamg_assembly *assembly);

#ifdef __cplusplus
}
#endif
#endif
