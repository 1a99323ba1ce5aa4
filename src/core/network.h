/* The few collective operations that the core asks of its host, which provides them through
 * Tpetra. None of them is called on a single rank, where they may be NULL. */
#ifndef RBAMG_CORE_NETWORK_H
#define RBAMG_CORE_NETWORK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { RBAMG_SUM, RBAMG_MAX, RBAMG_MIN } rbamg_reduction;

/* Forward is from the owner of an index to the ranks that hold it as a ghost. */
typedef enum { RBAMG_FORWARD, RBAMG_REVERSE } rbamg_direction;

/* Who sends what to whom: a Tpetra::Distributor. */
typedef struct rbamg_plan rbamg_plan;

typedef struct {
  int rank, ranks;
  void *host;
  void (*reduce)(void *host, rbamg_reduction reduction, int count, double *values);
  void (*gather)(void *host, int64_t mine, int64_t *all);
  void (*broadcast)(void *host, int root, int bytes, char *data);
  /* Asks the owners, given in rising order, for these ids. The plan keeps the list of the ids that
   * others asked of this rank. NULL on failure. */
  rbamg_plan *(*connect)(void *host, int count, const int64_t *ids, const int *owners, int *sends,
                         const int64_t **sent_ids);
  /* A plan for the same exchanges that may outlive this one. Needs no other rank. NULL on failure.
   */
  rbamg_plan *(*share)(const rbamg_plan *plan);
  void (*disconnect)(void *plan);
  /* Moves one item of the given size for each index. */
  void (*move)(rbamg_plan *plan, rbamg_direction direction, size_t item_bytes, const void *from,
               void *to);
  /* Moves a different number of bytes for each index. */
  void (*move_runs)(rbamg_plan *plan, rbamg_direction direction, const void *from,
                    const size_t *from_bytes, void *to, const size_t *to_bytes);
} rbamg_network;

static inline void rbamg_reduce(const rbamg_network *network, rbamg_reduction reduction, int count,
                                double *values) {
  if (network->ranks > 1) {
    network->reduce(network->host, reduction, count, values);
  }
}

static inline double rbamg_reduced(const rbamg_network *network, rbamg_reduction reduction,
                                   double value) {
  rbamg_reduce(network, reduction, 1, &value);
  return value;
}

static inline bool rbamg_on_any_rank(const rbamg_network *network, bool condition) {
  return rbamg_reduced(network, RBAMG_MAX, condition ? 1 : 0) > 0;
}

#endif
