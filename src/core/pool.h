/* Ownership and failure in the core.
 *
 * Arrays belong to a pool and go when it is closed. A failure is recorded in the pool's context
 * and stays there, so a function may allocate several arrays and check once. A collective function
 * returns the same answer on every rank: it calls rbamg_agree between anything that can fail and
 * its next communication. Such calls set the pace on many ranks, so a short exchange may come
 * first if a faulty rank can take part in it with nothing to say. */
#ifndef RBAMG_CORE_POOL_H
#define RBAMG_CORE_POOL_H

#include "core/network.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  RBAMG_NO_FAULT,
  RBAMG_FAULT_MATRIX,
  RBAMG_FAULT_SETUP,
  RBAMG_FAULT_MEMORY
} rbamg_fault;

typedef struct {
  rbamg_network network;
  rbamg_fault fault;
  char text[400];
} rbamg_context;

typedef struct {
  rbamg_context *context;
  struct rbamg_pool_entry *entries;
} rbamg_pool;

static inline rbamg_pool rbamg_pool_open(rbamg_context *context) {
  const rbamg_pool pool = {context, NULL};
  return pool;
}

static inline const rbamg_network *rbamg_network_of(const rbamg_pool *pool) {
  return &pool->context->network;
}

/* Whether this rank is free of faults. */
static inline bool rbamg_sound(const rbamg_pool *pool) {
  return pool->context->fault == RBAMG_NO_FAULT;
}

/* Collective. Whether all ranks are free of faults; if not, all get the lowest rank's fault. */
bool rbamg_agree(rbamg_pool *pool);

/* Collective. The same, and in the same call the sum of a value over the ranks. */
bool rbamg_agree_and_sum(rbamg_pool *pool, double *value /* [in,out] */);

/* Collective. The same, and in the same call whether a condition holds on all ranks. */
static inline bool rbamg_agree_and_test(rbamg_pool *pool, bool *holds /* [in,out] */) {
  double exceptions = *holds ? 0 : 1;
  const bool sound = rbamg_agree_and_sum(pool, &exceptions);
  *holds = exceptions == 0;
  return sound;
}

/* Records the first fault of this rank. */
void rbamg_raise(rbamg_pool *pool, rbamg_fault fault, const char *format, ...);

/* Releases everything in the pool, which stays usable. */
void rbamg_pool_close(rbamg_pool *pool);

/* Closes a scratch pool and hands on the outcome of the work that used it. */
static inline bool rbamg_pool_close_after(rbamg_pool *scratch, bool outcome) {
  rbamg_pool_close(scratch);
  return outcome;
}

/* NULL, with a fault, on failure. */
void *rbamg_pool_allocate(rbamg_pool *pool, size_t count, size_t item_bytes);
void *rbamg_pool_allocate_zeroed(rbamg_pool *pool, size_t count, size_t item_bytes);
#define RBAMG_NEW(pool, type, count) ((type *)rbamg_pool_allocate(pool, count, sizeof(type)))
#define RBAMG_NEW_ZEROED(pool, type, count)                                                        \
  ((type *)rbamg_pool_allocate_zeroed(pool, count, sizeof(type)))

/* Room for count items, of which only about the first `expected` will be touched. */
void *rbamg_pool_reserve(rbamg_pool *pool, size_t count, size_t expected, size_t item_bytes);
#define RBAMG_RESERVE(pool, type, count, expected)                                                 \
  ((type *)rbamg_pool_reserve(pool, count, expected, sizeof(type)))

/* The moved array; on failure the old one, with a fault. */
void *rbamg_pool_resize(rbamg_pool *pool, void *array, size_t count, size_t item_bytes);

/* Releases one array early. */
void rbamg_pool_release(rbamg_pool *pool, const void *array);

/* Gives the pool an object to destroy. On failure it is destroyed at once, with a fault. */
void rbamg_pool_adopt(rbamg_pool *pool, void *object, void (*destroy)(void *));

#ifdef __cplusplus
}
#endif
#endif
