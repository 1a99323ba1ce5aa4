#include "core/plan_reuse.h"

#include "core/block_relaxation.h"

#include <stdlib.h>

/* Several chains, so that their multiplications overlap. */
static uint64_t with_array(uint64_t hash, const void *array, size_t count, size_t item_bytes) {
  enum { CHAINS = 4 };
  const unsigned char *bytes = array;
  const size_t size = count * item_bytes;
  uint64_t chain[CHAINS] = {1, 2, 3, 4};
  size_t at = 0;
  for (; at + sizeof chain <= size; at += sizeof chain) {
    for (int k = 0; k < CHAINS; k++) {
      uint64_t word;
      memcpy(&word, bytes + at + k * sizeof word, sizeof word);
      chain[k] = rbamg_scramble(chain[k] ^ word);
    }
  }
  for (; at < size; at++) {
    hash = rbamg_scramble(hash ^ bytes[at]);
  }
  for (int k = 0; k < CHAINS; k++) {
    hash = rbamg_scramble(hash ^ chain[k]);
  }
  return rbamg_scramble(hash ^ count);
}

uint64_t rbamg_plan_fingerprint(const rbamg_relaxation *relaxation) {
  const rbamg_csr *A = &relaxation->A->local;
  const rbamg_halo *halo = &relaxation->A->columns;
  const uint64_t node_size = relaxation->blocks ? (uint64_t)relaxation->blocks->nodes->size : 0;
  uint64_t hash = with_array(node_size, A->start + 1, A->rows, sizeof *A->start);
  hash = with_array(hash, A->column, rbamg_csr_entries(A), sizeof *A->column);
  hash = with_array(hash, relaxation->splitting->kind, A->rows, sizeof(signed char));
  hash = with_array(hash, &relaxation->runs, 1, sizeof relaxation->runs);
  return with_array(hash, halo->sent, halo->sends, sizeof *halo->sent);
}

/* A power of two changes no rounding, so an old one serves while it keeps its row within range. */
static bool scales_still_fit(const rbamg_relaxation *relaxation, const rbamg_packed_level *level) {
  enum { MOST_DOUBLINGS = 12, DOUBLING = 16 };
  bool fit = true;
  for (int i = 0; i < level->rows; i++) {
    fit &=
        abs(rbamg_scale_for(relaxation->weight[i]) - level->scale[i]) <= MOST_DOUBLINGS * DOUBLING;
  }
  return fit;
}

rbamg_reusable rbamg_reuse_plan(const rbamg_relaxation *relaxation, bool same_fingerprint,
                                const rbamg_packed_level *level) {
  const rbamg_network *network = relaxation->A->columns.network;
  if (rbamg_on_any_rank(network, !same_fingerprint || !scales_still_fit(relaxation, level))) {
    return RBAMG_KEEP_NOTHING;
  }
  return rbamg_on_any_rank(network, rbamg_mark_guards(relaxation, &level->plan))
             ? RBAMG_KEEP_PLAN
             : RBAMG_KEEP_TRANSFERS_TOO;
}
