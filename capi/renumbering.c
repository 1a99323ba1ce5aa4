#include "renumbering.h"

#include "core/loops/column_set.h"
#include "core/memory.h"
#include "core/sparse.h"
#include "kernels/prefetch.h"

#include <string.h>

bool rbamg_assembly_is_scattered(const rbamg_assembly *assembly) {
  const rbamg_csr A = rbamg_assembly_rows(assembly);
  return rbamg_is_scattered(&A);
}

static bool allocate_like(const rbamg_assembly *from, rbamg_assembly *to) {
  const size_t rows = (size_t)from->rows;
  const size_t entries = from->offsets[rows];
  const bool renumbers = !from->positions;
  size_t given = 0;
  for (int i = 0; i < from->rows; i++) {
    given += rbamg_assembly_given_length(from, i);
  }
  *to = *from;
  to->offsets = rbamg_allocate(rows + 1, sizeof *to->offsets);
  to->columns = rbamg_allocate(entries, sizeof *to->columns);
  to->values = rbamg_allocate(entries, sizeof *to->values);
  to->ghost_ids = rbamg_allocate((size_t)from->ghosts, sizeof *to->ghost_ids);
  to->row_ids = from->row_ids ? rbamg_allocate(rows, sizeof *to->row_ids) : NULL;
  to->given_lengths = rbamg_allocate(rows, sizeof *to->given_lengths);
  to->places = rbamg_allocate(given, sizeof *to->places);
  to->positions = renumbers ? rbamg_allocate(rows, sizeof *to->positions) : NULL;
  to->vectors = renumbers ? rbamg_allocate(2 * rows, sizeof *to->vectors) : NULL;
  return to->offsets && to->columns && to->values && to->ghost_ids &&
         (to->row_ids || !from->row_ids) && to->given_lengths && to->places &&
         (!renumbers || (to->positions && to->vectors));
}

/* The place of each of the distinct columns among them. The outputs are also work for a sort. */
static inline void rank_columns(int length, const int *columns, int *places, int *sorted,
                                double *origins) {
  if (length <= RBAMG_LONGEST_RANKED) {
    for (int first = 0; first < length; first += RBAMG_RANKED_AT_ONCE) {
      rbamg_rank_columns(length, columns, first, places + first);
    }
    return;
  }
  for (int k = 0; k < length; k++) {
    sorted[k] = columns[k];
    origins[k] = k;
  }
  rbamg_sort_row(length, sorted, origins);
  for (int k = 0; k < length; k++) {
    places[(int)origins[k]] = k;
  }
}

/* Reads in the caller's order, which leaves only the writes scattered. */
static void move_rows(const rbamg_assembly *from, const int *moves, int *moved, int *places,
                      rbamg_assembly *to) {
  enum { AHEAD = 8 };
  const rbamg_csr A = rbamg_assembly_rows(from);
  const rbamg_csr out = rbamg_assembly_rows(to);
  size_t given = 0;
  for (int i = 0; i < A.rows; i++) {
    const int position = rbamg_assembly_position(from, i);
    if (position + 2 * AHEAD < A.rows) {
      RBAMG_PREFETCH(out.start + moves[position + 2 * AHEAD], 0);
      const rbamg_row ahead = rbamg_row_of(&out, moves[position + AHEAD]);
      rbamg_prefetch_columns(ahead);
      rbamg_prefetch_values(ahead);
    }
    const rbamg_row row = rbamg_row_of(&A, position);
    int *column = out.column + out.start[moves[position]];
    double *value = out.value + out.start[moves[position]];
    for (int k = 0; k < row.length; k++) {
      moved[k] = row.column[k] < A.rows ? moves[row.column[k]] : row.column[k];
    }
    rank_columns(row.length, moved, places, column, value);
    for (int k = 0; k < row.length; k++) {
      column[places[k]] = moved[k];
      value[places[k]] = row.value[k];
    }
    const bool as_given = from->given_lengths[i] == 0;
    const int length = to->given_lengths[i] = as_given ? row.length : from->given_lengths[i];
    for (int k = 0; k < length; k++, given++) {
      to->places[given] = places[as_given ? k : from->places[given]];
    }
  }
}

static void fill(const rbamg_assembly *from, const int *moves, int *work, size_t room,
                 rbamg_assembly *to) {
  const size_t rows = (size_t)from->rows;
  to->offsets[0] = 0;
  for (size_t i = 0; i < rows; i++) {
    to->offsets[moves[i] + 1] = from->offsets[i + 1] - from->offsets[i];
  }
  for (size_t i = 0; i < rows; i++) {
    to->offsets[i + 1] += to->offsets[i];
  }
  memset(work, 0, room * sizeof *work);
  move_rows(from, moves, work, work + room, to);
  if (to->positions) {
    memcpy(to->positions, moves, rows * sizeof *moves);
  }
  if (to->row_ids) {
    memcpy(to->row_ids, from->row_ids, rows * sizeof *to->row_ids);
  }
}

bool rbamg_assembly_reorder(const rbamg_assembly *from, rbamg_row_order order, int *moves,
                            rbamg_assembly *to) {
  const rbamg_csr A = rbamg_assembly_rows(from);
  for (int i = 0; from->positions && i < from->rows; i++) {
    moves[from->positions[i]] = i;
  }
  const size_t room = (size_t)rbamg_csr_longest_row(&A) + RBAMG_RANKED_AT_ONCE;
  int *work = rbamg_allocate(2 * room, sizeof *work);
  const bool numbered = from->positions || rbamg_number_rows(&A, order, moves);
  const bool sound = allocate_like(from, to) && numbered && work;
  if (sound) {
    fill(from, moves, work, room, to);
    to->order = to->positions ? order : (rbamg_row_order){0};
  } else {
    rbamg_assembly_release(to);
  }
  rbamg_release(work);
  return sound;
}

void rbamg_to_positions(const rbamg_assembly *assembly, const double *from, double *to) {
  for (int i = 0; i < assembly->rows; i++) {
    to[assembly->positions[i]] = from[i];
  }
}

void rbamg_from_positions(const rbamg_assembly *assembly, const double *from, double *to) {
  for (int i = 0; i < assembly->rows; i++) {
    to[i] = from[assembly->positions[i]];
  }
}
