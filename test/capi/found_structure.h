/* What must hold for any structure that setup finds in a matrix. */
#ifndef RBAMG_TEST_CAPI_FOUND_STRUCTURE_H
#define RBAMG_TEST_CAPI_FOUND_STRUCTURE_H

#include "failed_setups.h"

typedef struct {
  fixture *(*make)(bool empty_rank_0);
  void (*assert_found)(fixture *f); /* solves too */
} found_structure;

/* Collective. Under each type of reuse, with the values that refill(f, parameter) writes. */
static inline void assert_new_values_keep(found_structure of, void (*refill)(fixture *, double),
                                          double parameter) {
  const char *types[] = {"none", "S", "tP", "RP", "RAP", "full"};
  for (size_t k = 0; k < sizeof types / sizeof *types; k++) {
    fixture *f = of.make(false);
    set(f, "reuse: type", types[k]);
    of.assert_found(f);
    refill(f, parameter);
    assert_ok(rbamg_solver_update_values(f->solver, f->values));
    of.assert_found(f);
    drop_fixture(f);
  }
}

/* Collective. Fails each of that many first allocations. */
static inline void assert_failed_setups_leak_nothing(found_structure of, int steps) {
  const long live = rbamg_live_allocations();
  fixture *f = of.make(false);
  assert_setups_lack_memory(f, 0, steps);
  of.assert_found(f);
  drop_fixture(f);
  assert_int_equal(rbamg_live_allocations(), live);
}

#endif
