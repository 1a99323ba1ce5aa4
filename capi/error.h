/* The calling thread's error text. */
#ifndef RBAMG_CAPI_ERROR_H
#define RBAMG_CAPI_ERROR_H

#include "rbamg.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Sets the text, as printf would write it, and returns the status. */
#ifdef __GNUC__
__attribute__((format(printf, 2, 3)))
#endif
rbamg_status
rbamg_fail(rbamg_status status, const char *format, ...);

/* Collective. Gives every rank the status and text of the lowest rank that failed. */
rbamg_status rbamg_first_failure(MPI_Comm comm, rbamg_status status);

/* The same, in a form from which a static analyzer sees that a failure stays one. */
static inline rbamg_status rbamg_agree_on_status(MPI_Comm comm, rbamg_status status) {
  const rbamg_status first = rbamg_first_failure(comm, status);
  return first != RBAMG_SUCCESS ? first : status;
}

static inline rbamg_status rbamg_out_of_memory(void) {
  rbamg_fail(RBAMG_ERROR_MEMORY, "out of memory");
  return RBAMG_ERROR_MEMORY;
}

#ifdef __cplusplus
}
#endif
#endif
