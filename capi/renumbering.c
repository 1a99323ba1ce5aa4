#include "renumbering.h"

#include "core/loops/row_moves.h"
#include "core/memory.h"
#include "core/sparse.h"

#include <string.h>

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

static void move_rows(const rbamg_assembly *from, rbamg_column_mover mover, rbamg_assembly *to) {
  const rbamg_csr A = rbamg_assembly_rows(from);
  const rbamg_csr out = rbamg_assembly_rows(to);
  size_t given = 0;
  for (int i = 0; i < A.rows; i++) {
    const int position = rbamg_assembly_position(from, i);
    rbamg_prefetch_moves(&out, mover.positions, position);
    rbamg_prefetch_positions(mover, &A, position);
    const rbamg_row row = rbamg_row_of(&A, position);
    const size_t start = out.start[mover.positions[position]];
    rbamg_move_columns(mover, row, out.column + start, out.value + start);
    const bool as_given = from->given_lengths[i] == 0;
    const int length = to->given_lengths[i] = as_given ? row.length : from->given_lengths[i];
    for (int k = 0; k < length; k++, given++) {
      to->places[given] = mover.sorter.places[as_given ? k : from->places[given]];
    }
  }
}

static void fill(const rbamg_assembly *from, const int *moves, rbamg_row_sorter sorter,
                 rbamg_assembly *to) {
  const size_t rows = (size_t)from->rows;
  const rbamg_csr A = rbamg_assembly_rows(from);
  rbamg_move_starts(&A, moves, to->offsets);
  move_rows(from, (rbamg_column_mover){A.rows, moves, sorter}, to);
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
  rbamg_pool work = rbamg_pool_open(&(rbamg_context){0});
  const rbamg_row_sorter sorter =
      rbamg_row_sorter_for(&work, rbamg_csr_longest_row(&A), from->rows + from->ghosts);
  const bool numbered = from->positions || rbamg_number_rows(&A, order, moves);
  const bool sound = allocate_like(from, to) && numbered && rbamg_sound(&work);
  if (sound) {
    fill(from, moves, sorter, to);
    to->order = to->positions ? order : (rbamg_row_order){0};
  } else {
    rbamg_assembly_release(to);
  }
  rbamg_pool_close(&work);
  return sound;
}
