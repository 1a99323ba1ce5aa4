#include "core/pool.h"

#include "core/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct rbamg_pool_entry {
  struct rbamg_pool_entry *next;
  void *object;
  void (*destroy)(void *);
} entry;

void rbamg_raise(rbamg_pool *pool, rbamg_fault fault, const char *format, ...) {
  if (!rbamg_sound(pool)) {
    return;
  }
  pool->context->fault = fault;
  va_list arguments;
  va_start(arguments, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): a false alarm of clang-tidy 14 */
  vsnprintf(pool->context->text, sizeof pool->context->text, format, arguments);
  va_end(arguments);
}

bool rbamg_agree(rbamg_pool *pool) {
  rbamg_context *context = pool->context;
  const rbamg_network *network = &context->network;
  const int first =
      (int)rbamg_reduced(network, RBAMG_MIN, rbamg_sound(pool) ? network->ranks : network->rank);
  if (first == network->ranks) {
    return true;
  }
  if (network->ranks > 1) {
    network->broadcast(network->host, first, sizeof context->fault, (char *)&context->fault);
    network->broadcast(network->host, first, sizeof context->text, context->text);
  }
  return false;
}

bool rbamg_agree_and_sum(rbamg_pool *pool, double *value) {
  double sums[2] = {rbamg_sound(pool) ? 0 : 1, *value};
  rbamg_reduce(rbamg_network_of(pool), RBAMG_SUM, 2, sums);
  *value = sums[1];
  return sums[0] == 0 || rbamg_agree(pool);
}

static void raise_out_of_memory(rbamg_pool *pool, size_t count, size_t item_bytes) {
  rbamg_raise(pool, RBAMG_FAULT_MEMORY, "out of memory: rank %d could not allocate %.0f bytes",
              rbamg_network_of(pool)->rank, (double)count * (double)item_bytes);
}

static bool add_entry(rbamg_pool *pool, void *object, void (*destroy)(void *)) {
  entry *added = rbamg_allocate(1, sizeof *added);
  if (!added) {
    destroy(object);
    raise_out_of_memory(pool, 1, sizeof *added);
    return false;
  }
  *added = (entry){pool->entries, object, destroy};
  pool->entries = added;
  return true;
}

void rbamg_pool_adopt(rbamg_pool *pool, void *object, void (*destroy)(void *)) {
  add_entry(pool, object, destroy);
}

void *rbamg_pool_reserve(rbamg_pool *pool, size_t count, size_t expected, size_t item_bytes) {
  void *array = rbamg_reserve(count, expected, item_bytes);
  if (!array) {
    raise_out_of_memory(pool, count, item_bytes);
    return NULL;
  }
  return add_entry(pool, array, rbamg_release) ? array : NULL;
}

void *rbamg_pool_allocate(rbamg_pool *pool, size_t count, size_t item_bytes) {
  return rbamg_pool_reserve(pool, count, count, item_bytes);
}

void *rbamg_pool_allocate_zeroed(rbamg_pool *pool, size_t count, size_t item_bytes) {
  void *array = rbamg_pool_allocate(pool, count, item_bytes);
  return array ? memset(array, 0, count * item_bytes) : NULL;
}

static entry **link_to(rbamg_pool *pool, const void *object) {
  entry **link = &pool->entries;
  while (*link && (*link)->object != object) {
    link = &(*link)->next;
  }
  return link;
}

void *rbamg_pool_resize(rbamg_pool *pool, void *array, size_t count, size_t item_bytes) {
  entry *found = *link_to(pool, array);
  void *moved = found ? rbamg_reallocate(array, count, item_bytes) : NULL;
  if (!moved) {
    raise_out_of_memory(pool, count, item_bytes);
    return array;
  }
  found->object = moved;
  return moved;
}

static void remove_entry(entry **link) {
  entry *removed = *link;
  *link = removed->next;
  removed->destroy(removed->object);
  rbamg_release(removed);
}

void rbamg_pool_release(rbamg_pool *pool, const void *array) {
  entry **link = link_to(pool, array);
  if (*link) {
    remove_entry(link);
  }
}

void rbamg_pool_close(rbamg_pool *pool) {
  while (pool->entries) {
    remove_entry(&pool->entries);
  }
}
