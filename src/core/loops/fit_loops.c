#include "core/loops/fit_loops.h"

#include "core/loops/lanes.h"
#include "core/loops/linking_loops.h"
#include "kernels/near_null.h"
#include "kernels/splitting.h"

#define ACCEPTABLE_MISFIT 1e-2

/* A coarse node with a smaller share of the weights lies across a jump of the coefficients. */
#define LEAST_CANDIDATE 2e-3

typedef rbamg_fit_node node;

RBAMG_WITH_FMA_CLONE static void multiply_vectors(rbamg_row row, const double *vectors,
                                                  size_t width, double *products) {
  for (size_t done = 0; done < width; done += RBAMG_FIT_LANES) {
    rbamg_doubles low = {0}, high = {0};
    for (int k = 0; k < row.length; k++) {
      const double *at = vectors + row.column[k] * width + done;
      low += row.value[k] * rbamg_load(at);
      high += row.value[k] * rbamg_load(at + RBAMG_LANES);
    }
    rbamg_store(products + done, low);
    rbamg_store(products + done + RBAMG_LANES, high);
  }
}

static void find_targets(const node *at) {
  const rbamg_fit_level *level = at->level;
  const int size = at->size;
  const size_t width = rbamg_fit_width(level->coarse.count);
  const double *M = rbamg_inverse_block(level->nodes, at->first);
  for (int r = 0; r < size; r++) {
    multiply_vectors(rbamg_row_of(&level->T->A->local, at->first + r), level->fine, width,
                     at->room.products + r * width);
  }
  for (int which = 0; which < level->coarse.count; which++) {
    for (int r = 0; r < size; r++) {
      double change = 0;
      for (int c = 0; c < size; c++) {
        change += M[r * size + c] * at->room.products[c * width + which];
      }
      at->room.targets[which * size + r] = level->fine[(at->first + r) * width + which] - change;
    }
  }
}

static void list(node *at, int coarse_node) {
  at->room.listed[at->count++] = coarse_node;
  at->room.place[coarse_node] = at->count;
}

/* Lists the coarse nodes from which any row of the node interpolates. */
static void list_coarse_nodes(node *at) {
  const rbamg_csr *P = &at->level->P.own;
  at->count = 0;
  for (size_t k = P->start[at->first]; k < P->start[at->first + at->size]; k++) {
    const int coarse_node = at->level->column_of[P->column[k]] / at->size;
    if (at->room.place[coarse_node] == 0) {
      list(at, coarse_node);
    }
  }
}

/* Writes the node's rows densely over its listed coarse nodes. */
static rbamg_node_fit spread_rows(const node *at) {
  const rbamg_fit_room *room = &at->room;
  const int size = at->size;
  const int width = size * at->count;
  memset(room->weights, 0, (size_t)size * width * sizeof *room->weights);
  for (int k = 0; k < width; k++) {
    room->ease[k] = room->candidates.weight[room->listed[k / size]];
  }
  for (int r = 0; r < size; r++) {
    const rbamg_row row = rbamg_row_of(&at->level->P.own, at->first + r);
    for (int k = 0; k < row.length; k++) {
      const int j = at->level->column_of[row.column[k]];
      const int offset = (room->place[j / size] - 1) * size;
      room->weights[r * width + offset + j % size] = row.value[k];
      for (int c = 0; c < size; c++) {
        room->ease[offset + c] += fabs(row.value[k]);
      }
    }
  }
  return (rbamg_node_fit){size, width, room->weights, room->ease, room->directions, 0};
}

static void gather_vector(const node *at, int which) {
  const double *vector = rbamg_near_null_vector(&at->level->coarse, which);
  for (int n = 0; n < at->count; n++) {
    for (int c = 0; c < at->size; c++) {
      at->room.gathered[n * at->size + c] = vector[at->room.listed[n] * at->size + c];
    }
  }
}

/* The square of what the weights miss of the gathered vector, over the mean square of its
 * differences to the node's neighbours. */
static double misfit_of(const node *at, const rbamg_node_fit *fit, int which) {
  const rbamg_propagator *like = at->level->like;
  const size_t width = rbamg_fit_width(at->level->coarse.count);
  const double *vector = at->level->fine + which;
  double missed = 0;
  double variation = 0;
  for (int r = 0; r < at->size; r++) {
    const int i = at->first + r;
    const double target = at->room.targets[which * at->size + r];
    double error = target;
    for (int k = 0; k < fit->columns; k++) {
      error -= fit->weights[r * fit->columns + k] * at->room.gathered[k];
    }
    missed += error * error > RBAMG_DEPENDENT_SHARE * target * target ? error * error : 0;
    const rbamg_row row = rbamg_row_of(&like->A->local, i);
    for (int k = 0; k < row.length; k++) {
      const double difference = vector[row.column[k] * width] - vector[i * width];
      variation += fabs(like->inverse_diagonal[i] * row.value[k]) * difference * difference;
    }
  }
  return variation > 0 ? missed / variation : 0;
}

/* Leaves the fitted weights in the room, and returns the misfit of the vectors passed over. */
static double fit_listed(const node *at) {
  rbamg_node_fit fit = spread_rows(at);
  double misfit = 0;
  for (int which = 0; which < at->level->coarse.count; which++) {
    gather_vector(at, which);
    memcpy(at->room.target, at->room.targets + (size_t)which * at->size, at->size * sizeof(double));
    if (!rbamg_fit_vector(&fit, at->room.gathered, at->room.target)) {
      misfit += misfit_of(at, &fit, which);
    }
  }
  return misfit;
}

/* Weighs the unlisted coarse nodes by one more step of the flow, and returns their number. A
 * negative entry of T counts too: it may be a node's only tie to a third point of its body. */
static int weigh_candidates(const node *at) {
  const rbamg_fit_level *level = at->level;
  double *weight = at->room.candidates.weight;
  int count = 0;
  for (int i = at->first; i < at->first + at->size; i++) {
    const rbamg_row row = rbamg_row_of(&level->like->A->local, i);
    for (int k = 0; k < row.length; k++) {
      const double t = fabs(level->like->inverse_diagonal[i] * row.value[k]);
      const rbamg_row weights = rbamg_overlap_row(&level->P, row.column[k]);
      for (int e = 0; e < weights.length; e++) {
        const int coarse_node = level->column_of[weights.column[e]] / at->size;
        const double term = t * weights.value[e];
        if (at->room.place[coarse_node] == 0 && term > 0) {
          at->room.candidates.node[count] = coarse_node;
          count += weight[coarse_node] == 0;
          weight[coarse_node] += term;
        }
      }
    }
  }
  return count;
}

/* Moves the heaviest of these candidates to the front; of equal ones, the first. */
static int take_heaviest(const double *weight, int *candidates, int count) {
  int best = 0;
  for (int k = 1; k < count; k++) {
    best = RBAMG_TIE_MARGIN * weight[candidates[k]] > weight[candidates[best]] ? k : best;
  }
  const int chosen = candidates[best];
  memmove(candidates + 1, candidates, best * sizeof *candidates);
  return candidates[0] = chosen;
}

/* One coarse node cannot tell a rotation, nor two in space. A slender body then converges slowly,
 * since it bends at so little cost that any error in a rotation outweighs it. Returns the misfit
 * that remains. */
static double fit_with_more_nodes(node *at, double misfit) {
  double *weight = at->room.candidates.weight;
  int *candidates = at->room.candidates.node;
  const int count = weigh_candidates(at);
  bool current = true;
  for (int n = 0; n < count && n < RBAMG_MOST_CANDIDATES && misfit > ACCEPTABLE_MISFIT; n++) {
    const int candidate = take_heaviest(weight, candidates + n, count - n);
    if (weight[candidate] < LEAST_CANDIDATE * at->size) {
      break;
    }
    list(at, candidate);
    const double left = fit_listed(at);
    current = left < 0.9 * misfit;
    if (current) {
      misfit = left;
    } else {
      at->room.place[at->room.listed[--at->count]] = 0;
    }
  }
  if (!current) {
    fit_listed(at);
  }
  for (int n = 0; n < count; n++) {
    weight[candidates[n]] = 0;
  }
  return misfit;
}

static bool is_linked(const node *at) {
  if (at->level->method == RBAMG_FIT_BY_LEAST_CHANGE || at->count == 0) {
    return false;
  }
  spread_rows(at);
  return rbamg_link_node(at);
}

/* Returns the misfit. A node without weights is one that relaxation settles. */
static double fit_node(node *at) {
  list_coarse_nodes(at);
  find_targets(at);
  double misfit = is_linked(at) ? 0 : fit_listed(at);
  if (misfit > ACCEPTABLE_MISFIT && at->count > 0) {
    misfit = fit_with_more_nodes(at, misfit);
  }
  for (int n = 0; n < at->count; n++) {
    at->room.place[at->room.listed[n]] = 0;
  }
  return at->count > 0 ? misfit : 0;
}

/* For the node of row i. Only the thread that has a node's first row reports on it. */
static void start_node(node *at, int i) {
  const rbamg_fit_trial *trial = at->level->trial;
  at->first = i - i % at->size;
  at->count = 0;
  const double misfit = !trial || trial->tried[i / at->size] ? fit_node(at) : 0;
  if (trial && i == at->first) {
    trial->misfit[i / at->size] = misfit;
  }
}

static void write_row(const node *at, int r, int *column, double *value) {
  const int width = at->size * at->count;
  for (int k = 0; k < width; k++) {
    column[k] = at->room.listed[k / at->size] * at->size + k % at->size;
    value[k] = at->room.weights[r * width + k];
  }
  rbamg_sort_row(width, column, value);
}

/* A node that the range cuts is fitted whole. */
bool rbamg_write_fitted_rows(void *level, int first, int end, int thread,
                             const rbamg_row_store *store) {
  const rbamg_fit_level *in = level;
  const rbamg_csr out = rbamg_csr_of_store(store);
  node at = {in, in->rooms[thread], in->nodes->size, 0, 0};
  size_t next = 0;
  for (int i = first; i < end; i++) {
    const bool coarse = in->kind[i] == RBAMG_COARSE;
    if (!coarse && (i == first || i % at.size == 0)) {
      start_node(&at, i);
    }
    const size_t length = coarse ? 1 : (size_t)at.size * at.count;
    if (next + length > store->capacity) {
      return false;
    }
    if (coarse) {
      out.column[next] = in->column_of[rbamg_row_of(&in->P.own, i).column[0]];
      out.value[next] = 1;
    } else {
      write_row(&at, i - at.first, out.column + next, out.value + next);
    }
    out.start[i + 1] = next += length;
  }
  return true;
}
