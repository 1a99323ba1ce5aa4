/* How a set of indices is spread over the ranks, and which of the others' indices this rank sees.
 * The core numbers indices from 0 in rank order, whatever their ids in Tpetra. */
#ifndef RBAMG_CORE_HALO_H
#define RBAMG_CORE_HALO_H

#include "core/pool.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int owned;
  int64_t first, total;
  const int64_t *bounds; /* rank r owns the ids from bounds[r] up to bounds[r + 1] */
} rbamg_layout;

enum { RBAMG_LARGEST_ITEM = 8 }; /* bytes */

typedef struct {
  rbamg_layout layout;
  int ghosts;
  int64_t *ghost_ids;
  /* The rest is set by rbamg_halo_connect. */
  const rbamg_network *network;
  rbamg_plan *plan; /* NULL on a single rank */
  int sends;
  int *sent;     /* the owned index behind each item sent */
  int *received; /* the ghost, counted from 0, behind each item received */
  char *buffer;  /* room for each item sent, then for each received; any exchange may use it */
} rbamg_halo;

/* Collective. */
bool rbamg_layout_create(rbamg_pool *pool, int owned, rbamg_layout *layout /* [out] */);

/* A copy whose bounds belong to the pool. */
rbamg_layout rbamg_layout_copy(rbamg_pool *pool, const rbamg_layout *layout);

/* The same ids on fewer ranks, if those that own any have fewer than the minimum on average. */
rbamg_layout rbamg_layout_gathered(rbamg_pool *pool, const rbamg_layout *layout, int minimum_rows);

static inline bool rbamg_layout_owns(const rbamg_layout *layout, int64_t id) {
  return id >= layout->first && id < layout->first + layout->owned;
}

static inline int rbamg_halo_size(const rbamg_halo *halo) {
  return halo->layout.owned + halo->ghosts;
}

static inline int64_t rbamg_halo_id(const rbamg_halo *halo, int index) {
  return index < halo->layout.owned ? halo->layout.first + index
                                    : halo->ghost_ids[index - halo->layout.owned];
}

/* The second part of the buffer, which a single rank does not have. */
static inline void *rbamg_ghosts_buffer(const rbamg_halo *halo) {
  return halo->buffer + (size_t)halo->sends * RBAMG_LARGEST_ITEM;
}

/* Gives each id its local index, adding those that the halo lacks as further ghosts in rising
 * order. The halo must then be connected again before it is used for an exchange. */
bool rbamg_halo_include(rbamg_pool *pool, rbamg_halo *halo, size_t count, const int64_t *ids,
                        int *indices /* [out] */);

/* Collective. Prepares the exchanges, and agrees on any earlier fault. */
bool rbamg_halo_connect(rbamg_pool *pool, rbamg_halo *halo);

/* A connected halo's exchanges, without its ghosts' ids, in a copy that may outlive it. */
bool rbamg_halo_copy(rbamg_pool *pool, const rbamg_halo *source, rbamg_halo *copy /* [out] */);

/* Collective. Connects a halo with a layout and a ghost count through a plan that exists already,
 * and finds the ids of its ghosts. */
bool rbamg_halo_adopt(rbamg_pool *pool, rbamg_halo *halo, rbamg_plan *plan, int sends,
                      const int *sent, const int *received);

/* Collective. Fills the ghost part of an array from the owners. Items have at most 8 bytes. */
void rbamg_halo_update(const rbamg_halo *halo, void *values, size_t item_bytes);

/* Collective. Adds the ghost part of an array to the owners' entries. */
void rbamg_halo_accumulate(const rbamg_halo *halo, double *values);

#ifdef __cplusplus
}
#endif
#endif
