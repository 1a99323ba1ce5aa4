/* Apart from fixtures.h, as only some tests link the allocator's hooks. */
#ifndef RBAMG_TEST_CAPI_FAILED_SETUPS_H
#define RBAMG_TEST_CAPI_FAILED_SETUPS_H

#include "core/memory.h"
#include "fixtures.h"

/* Collective. Fails each of rank 0's allocations from `first` up to `end`, in a setup of its own.
 */
static inline void assert_setups_lack_memory(fixture *f, int first, int end) {
  for (int step = first; step < end; step++) {
    rbamg_fail_allocation_after(rank == 0 ? step : -1);
    assert_fails(rbamg_solver_setup(f->solver), RBAMG_ERROR_MEMORY, "memory");
  }
  rbamg_fail_allocation_after(-1);
}

#endif
