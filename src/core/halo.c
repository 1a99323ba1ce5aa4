#include "core/halo.h"

#include "kernels/row.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  int64_t id;
  int position;
} placed_id;

static int by_id(const void *left, const void *right) {
  const placed_id *a = left;
  const placed_id *b = right;
  return (a->id > b->id) - (a->id < b->id);
}

bool rbamg_layout_create(rbamg_pool *pool, int owned, rbamg_layout *layout) {
  const rbamg_network *network = rbamg_network_of(pool);
  int64_t *bounds = RBAMG_NEW(pool, int64_t, network->ranks + 1);
  if (!rbamg_agree(pool)) {
    return false;
  }
  bounds[0] = 0;
  bounds[1] = owned;
  if (network->ranks > 1) {
    network->gather(network->host, owned, bounds + 1);
  }
  for (int rank = 0; rank < network->ranks; rank++) {
    bounds[rank + 1] += bounds[rank];
  }
  *layout = (rbamg_layout){owned, bounds[network->rank], bounds[network->ranks], bounds};
  return true;
}

rbamg_layout rbamg_layout_copy(rbamg_pool *pool, const rbamg_layout *layout) {
  const size_t count = (size_t)rbamg_network_of(pool)->ranks + 1;
  int64_t *bounds = RBAMG_NEW(pool, int64_t, count);
  rbamg_layout copy = *layout;
  copy.bounds = bounds ? memcpy(bounds, layout->bounds, count * sizeof *bounds) : NULL;
  return copy;
}

rbamg_layout rbamg_layout_gathered(rbamg_pool *pool, const rbamg_layout *layout, int minimum_rows) {
  const rbamg_network *network = rbamg_network_of(pool);
  const int64_t *before = layout->bounds;
  int64_t *bounds = RBAMG_NEW(pool, int64_t, network->ranks + 1);
  int64_t owners = 0;
  for (int rank = 0; rank < network->ranks; rank++) {
    owners += before[rank + 1] > before[rank];
  }
  if (!bounds || layout->total >= owners * minimum_rows) {
    return *layout;
  }
  /* Groups well above the minimum last for the next level too. A short tail joins the last one. */
  const int64_t group_rows = 4 * (int64_t)minimum_rows;
  bounds[0] = 0;
  for (int leader = 0, end = 1; leader < network->ranks; leader = end++) {
    while (
        end < network->ranks && before[end] > before[leader] &&
        (before[end] - before[leader] < group_rows || layout->total - before[end] < minimum_rows)) {
      end++;
    }
    for (int rank = leader; rank < end; rank++) {
      bounds[rank + 1] = before[end];
    }
  }
  const int64_t first = bounds[network->rank];
  return (rbamg_layout){(int)(bounds[network->rank + 1] - first), first, layout->total, bounds};
}

/* The ghosts from `first` on, in rising order. */
static placed_id *sorted_ghosts(rbamg_pool *scratch, const rbamg_halo *halo, int first) {
  placed_id *list = RBAMG_NEW(scratch, placed_id, halo->ghosts - first);
  bool rising = true;
  for (int g = first; list && g < halo->ghosts; g++) {
    list[g - first] = (placed_id){halo->ghost_ids[g], g};
    rising = rising && (g == first || halo->ghost_ids[g - 1] < halo->ghost_ids[g]);
  }
  if (!rising) {
    qsort(list, halo->ghosts - first, sizeof *list, by_id);
  }
  return list;
}

/* A hash table of ghosts, counted from 1. Rows in transit name each id many times. */
typedef struct {
  int *slot;
  size_t mask;
  const int64_t *ids;
} ghost_table;

static int *slot_of(ghost_table table, int64_t id) {
  /* Consecutive ids share a cache line. */
  size_t at = rbamg_scramble((uint64_t)id / 16) + (uint64_t)id % 16;
  while (table.slot[at & table.mask] != 0 && table.ids[table.slot[at & table.mask] - 1] != id) {
    at++;
  }
  return &table.slot[at & table.mask];
}

/* Renumbers the ghosts from `known` on in rising order. */
static void order_new_ghosts(rbamg_pool *scratch, rbamg_halo *halo, int known, size_t count,
                             int *indices) {
  const placed_id *sorted = sorted_ghosts(scratch, halo, known);
  int *moved = RBAMG_NEW(scratch, int, halo->ghosts - known);
  const int first = halo->layout.owned + known;
  if (!rbamg_sound(scratch)) {
    return;
  }
  for (int k = 0; k < halo->ghosts - known; k++) {
    halo->ghost_ids[known + k] = sorted[k].id;
    moved[sorted[k].position - known] = first + k;
  }
  for (size_t k = 0; k < count; k++) {
    indices[k] = indices[k] < first ? indices[k] : moved[indices[k] - first];
  }
}

bool rbamg_halo_include(rbamg_pool *pool, rbamg_halo *halo, size_t count, const int64_t *ids,
                        int *indices) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const int known = halo->ghosts;
  size_t most = (size_t)known;
  for (size_t k = 0; k < count; k++) {
    most += !rbamg_layout_owns(&halo->layout, ids[k]);
  }
  size_t slots = 1;
  while (slots <= most + most / 2) {
    slots *= 2;
  }
  int64_t *ghost_ids = RBAMG_RESERVE(pool, int64_t, most, known);
  const ghost_table table = {RBAMG_NEW_ZEROED(&scratch, int, slots), slots - 1, ghost_ids};
  if (!rbamg_sound(pool)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  for (int g = 0; g < known; g++) {
    ghost_ids[g] = halo->ghost_ids[g];
    *slot_of(table, ghost_ids[g]) = g + 1;
  }
  for (size_t k = 0; k < count; k++) {
    if (rbamg_layout_owns(&halo->layout, ids[k])) {
      indices[k] = (int)(ids[k] - halo->layout.first);
      continue;
    }
    int *slot = slot_of(table, ids[k]);
    if (*slot == 0) {
      ghost_ids[halo->ghosts++] = ids[k];
      *slot = halo->ghosts;
    }
    indices[k] = halo->layout.owned + *slot - 1;
  }
  halo->ghost_ids = rbamg_pool_resize(pool, ghost_ids, halo->ghosts, sizeof *ghost_ids);
  halo->plan = NULL;
  order_new_ghosts(&scratch, halo, known, count, indices);
  return rbamg_pool_close_after(&scratch, rbamg_sound(pool));
}

static void allocate_sends(rbamg_pool *pool, rbamg_halo *halo) {
  halo->sent = RBAMG_NEW(pool, int, halo->sends);
  halo->buffer = rbamg_pool_allocate(pool, (size_t)halo->sends + halo->ghosts, RBAMG_LARGEST_ITEM);
}

static void take_plan(rbamg_pool *pool, rbamg_halo *halo, rbamg_plan *plan) {
  halo->plan = plan;
  if (plan) {
    rbamg_pool_adopt(pool, plan, halo->network->disconnect);
    allocate_sends(pool, halo);
  } else {
    rbamg_raise(pool, RBAMG_FAULT_MEMORY, "out of memory for a communication plan");
  }
}

static bool connect(rbamg_pool *pool, rbamg_pool *scratch, rbamg_halo *halo) {
  const rbamg_network *network = halo->network;
  const placed_id *sorted = rbamg_sound(pool) ? sorted_ghosts(scratch, halo, 0) : NULL;
  int64_t *ids = RBAMG_NEW(scratch, int64_t, halo->ghosts);
  int *owners = RBAMG_NEW(scratch, int, halo->ghosts);
  halo->received = RBAMG_NEW(pool, int, halo->ghosts);
  const int wanted = sorted && rbamg_sound(pool) ? halo->ghosts : 0;
  for (int k = 0, owner = 0; k < wanted; k++) {
    while (sorted[k].id >= halo->layout.bounds[owner + 1]) {
      owner++;
    }
    ids[k] = sorted[k].id;
    owners[k] = owner;
    halo->received[k] = sorted[k].position;
  }
  const int64_t *sent_ids = NULL;
  take_plan(pool, halo,
            network->connect(network->host, wanted, ids, owners, &halo->sends, &sent_ids));
  for (int k = 0; halo->plan && rbamg_sound(pool) && k < halo->sends; k++) {
    halo->sent[k] = (int)(sent_ids[k] - halo->layout.first);
  }
  return rbamg_agree(pool);
}

bool rbamg_halo_connect(rbamg_pool *pool, rbamg_halo *halo) {
  halo->network = rbamg_network_of(pool);
  if (halo->network->ranks == 1) {
    return rbamg_sound(pool);
  }
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  return rbamg_pool_close_after(&scratch, connect(pool, &scratch, halo));
}

bool rbamg_halo_copy(rbamg_pool *pool, const rbamg_halo *source, rbamg_halo *copy) {
  *copy = (rbamg_halo){.layout = rbamg_layout_copy(pool, &source->layout),
                       .ghosts = source->ghosts,
                       .network = rbamg_network_of(pool),
                       .sends = source->sends};
  if (!source->plan) {
    return rbamg_sound(pool);
  }
  take_plan(pool, copy, copy->network->share(source->plan));
  copy->received = RBAMG_NEW(pool, int, copy->ghosts);
  if (!rbamg_sound(pool)) {
    return false;
  }
  memcpy(copy->sent, source->sent, copy->sends * sizeof *copy->sent);
  memcpy(copy->received, source->received, copy->ghosts * sizeof *copy->received);
  return true;
}

static void deliver(const rbamg_halo *halo, char *ghost_values, size_t item_bytes) {
  char *incoming = rbamg_ghosts_buffer(halo);
  halo->network->move(halo->plan, RBAMG_FORWARD, item_bytes, halo->buffer, incoming);
  for (int k = 0; k < halo->ghosts; k++) {
    memcpy(ghost_values + halo->received[k] * item_bytes, incoming + k * item_bytes, item_bytes);
  }
}

bool rbamg_halo_adopt(rbamg_pool *pool, rbamg_halo *halo, rbamg_plan *plan, int sends,
                      const int *sent, const int *received) {
  halo->network = rbamg_network_of(pool);
  halo->plan = plan;
  halo->sends = sends;
  halo->received = RBAMG_NEW(pool, int, halo->ghosts);
  halo->ghost_ids = RBAMG_NEW(pool, int64_t, halo->ghosts);
  allocate_sends(pool, halo);
  if (!rbamg_agree(pool)) {
    return false;
  }
  for (int k = 0; k < halo->ghosts; k++) {
    halo->received[k] = received[k];
  }
  for (int k = 0; k < sends; k++) {
    halo->sent[k] = sent[k];
    ((int64_t *)halo->buffer)[k] = halo->layout.first + sent[k];
  }
  deliver(halo, (char *)halo->ghost_ids, sizeof(int64_t));
  return true;
}

static inline void update(const rbamg_halo *halo, char *values, size_t item_bytes) {
  for (int k = 0; k < halo->sends; k++) {
    memcpy(halo->buffer + k * item_bytes, values + halo->sent[k] * item_bytes, item_bytes);
  }
  deliver(halo, values + halo->layout.owned * item_bytes, item_bytes);
}

void rbamg_halo_update(const rbamg_halo *halo, void *values, size_t item_bytes) {
  if (!halo->plan || halo->sends + halo->ghosts == 0) {
    return;
  }
  /* With the size known to the compiler, the copies of a cycle are single moves. */
  if (item_bytes == sizeof(double)) {
    update(halo, values, sizeof(double));
  } else {
    update(halo, values, item_bytes);
  }
}

void rbamg_halo_accumulate(const rbamg_halo *halo, double *values) {
  if (!halo->plan) {
    return;
  }
  double *outgoing = rbamg_ghosts_buffer(halo);
  double *incoming = (double *)halo->buffer;
  for (int k = 0; k < halo->ghosts; k++) {
    outgoing[k] = values[halo->layout.owned + halo->received[k]];
  }
  halo->network->move(halo->plan, RBAMG_REVERSE, sizeof(double), outgoing, incoming);
  for (int k = 0; k < halo->sends; k++) {
    values[halo->sent[k]] += incoming[k];
  }
}
