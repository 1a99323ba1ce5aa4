#include "cli/ranks.h"

#include <mpi.h>
#include <string.h>

/* MPI counts in int, so long arrays travel in pieces. */
enum { PIECE = 1 << 27, ITEM_BYTES = 8 };
_Static_assert(sizeof(double) == ITEM_BYTES, "indices and values travel as items of 8 bytes");

int rbamg_rank(void) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

int rbamg_rank_count(void) {
  int count = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &count);
  return count;
}

int64_t rbamg_first_row(rbamg_partition partition, int rank) {
  const int64_t share = partition.blocks / rbamg_rank_count();
  const int64_t rest = partition.blocks % rbamg_rank_count();
  return (rank * share + (rank < rest ? rank : rest)) * partition.block_size;
}

int64_t rbamg_row_count(rbamg_partition partition, int rank) {
  return rbamg_first_row(partition, rank + 1) - rbamg_first_row(partition, rank);
}

bool rbamg_ranks_agree(bool done, rbamg_message *error) {
  int first_failure = done ? rbamg_rank_count() : rbamg_rank();
  MPI_Allreduce(MPI_IN_PLACE, &first_failure, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (done && first_failure == rbamg_rank_count()) {
    return true;
  }
  MPI_Bcast(error->text, sizeof error->text, MPI_CHAR, first_failure, MPI_COMM_WORLD);
  return false;
}

static bool agree_on_memory(bool allocated, rbamg_message *error) {
  return rbamg_ranks_agree(allocated || RBAMG_FAIL(error, "out of memory on rank %d", rbamg_rank()),
                           error);
}

void rbamg_share_shape(int64_t *rows, int64_t *cols, bool *is_complex) {
  int64_t shape[] = {*rows, *cols, *is_complex};
  MPI_Bcast(shape, 3, MPI_INT64_T, 0, MPI_COMM_WORLD);
  *rows = shape[0];
  *cols = shape[1];
  *is_complex = shape[2];
}

static int piece_bytes(int64_t left) {
  return (int)(left < PIECE ? left : PIECE) * ITEM_BYTES;
}

static void send_items(const void *items, int64_t count, int rank) {
  for (int64_t done = 0; done < count; done += PIECE) {
    MPI_Send((const char *)items + done * ITEM_BYTES, piece_bytes(count - done), MPI_BYTE, rank, 0,
             MPI_COMM_WORLD);
  }
}

static void receive_items(void *items, int64_t count, int rank) {
  for (int64_t done = 0; done < count; done += PIECE) {
    MPI_Recv((char *)items + done * ITEM_BYTES, piece_bytes(count - done), MPI_BYTE, rank, 0,
             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
}

static void *shrink(void *items, int64_t count) {
  void *shorter = realloc(items, (size_t)(count + 1) * ITEM_BYTES);
  return shorter ? shorter : items;
}

static bool send_rows(rbamg_partition partition, rbamg_global_rows *matrix, rbamg_message *error) {
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  for (int rank = 1; rank < rbamg_rank_count(); rank++) {
    const int64_t *offsets = matrix->offsets + rbamg_first_row(partition, rank);
    const int64_t entries = offsets[rbamg_row_count(partition, rank)] - offsets[0];
    send_items(&entries, 1, rank);
  }
  if (!agree_on_memory(true, error)) {
    return false;
  }
  for (int rank = 1; rank < rbamg_rank_count(); rank++) {
    const int64_t *offsets = matrix->offsets + rbamg_first_row(partition, rank);
    const int64_t rows = rbamg_row_count(partition, rank), entries = offsets[rows] - offsets[0];
    send_items(offsets, rows + 1, rank);
    send_items(matrix->columns + offsets[0], entries, rank);
    send_items(matrix->values + offsets[0] * width, entries * width, rank);
  }
  matrix->rows = rbamg_row_count(partition, 0);
  matrix->columns = shrink(matrix->columns, matrix->offsets[matrix->rows]);
  matrix->values = shrink(matrix->values, matrix->offsets[matrix->rows] * width);
  matrix->offsets = shrink(matrix->offsets, matrix->rows + 1);
  return true;
}

static bool receive_rows(rbamg_partition partition, rbamg_global_rows *matrix,
                         rbamg_message *error) {
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  int64_t entries = 0;
  receive_items(&entries, 1, 0);
  matrix->rows = rbamg_row_count(partition, rbamg_rank());
  matrix->offsets = rbamg_zeros(matrix->rows + 1, sizeof(int64_t));
  matrix->columns = rbamg_zeros(entries, sizeof(int64_t));
  matrix->values = rbamg_zeros(entries * width, sizeof(double));
  const bool allocated = matrix->offsets && matrix->columns && matrix->values;
  if (!agree_on_memory(allocated, error) || !allocated) {
    return false;
  }
  receive_items(matrix->offsets, matrix->rows + 1, 0);
  receive_items(matrix->columns, entries, 0);
  receive_items(matrix->values, entries * width, 0);
  for (int64_t row = matrix->rows; row >= 0; row--) {
    matrix->offsets[row] -= matrix->offsets[0];
  }
  return true;
}

bool rbamg_scatter_sparse(rbamg_partition partition, rbamg_global_rows *matrix,
                          rbamg_message *error) {
  if (rbamg_rank_count() == 1) {
    return true;
  }
  return rbamg_rank() == 0 ? send_rows(partition, matrix, error)
                           : receive_rows(partition, matrix, error);
}

bool rbamg_scatter_row_ids(rbamg_partition partition, const int64_t *order, int64_t **ids,
                           rbamg_message *error) {
  const int64_t size = partition.block_size;
  const int64_t rows = rbamg_row_count(partition, rbamg_rank());
  int ordered = order != NULL;
  MPI_Bcast(&ordered, 1, MPI_INT, 0, MPI_COMM_WORLD);
  int64_t *own = *ids = ordered ? rbamg_zeros(rows, sizeof(int64_t)) : NULL;
  if (!ordered || !agree_on_memory(own, error) || !own) {
    return !ordered;
  }
  for (int rank = 1; order && rank < rbamg_rank_count(); rank++) {
    send_items(order + rbamg_first_row(partition, rank) / size,
               rbamg_row_count(partition, rank) / size, rank);
  }
  if (!order) {
    receive_items(own, rows / size, 0);
  }
  const int64_t *blocks = order ? order : own;
  for (int64_t row = rows - 1; row >= 0; row--) {
    own[row] = rbamg_ordered_row(partition, blocks, row) + 1;
  }
  return true;
}

/* Moves one column between its whole form on rank 0 and every rank's part. */
static void move_column(rbamg_partition partition, int64_t width, double *whole, double *part,
                        bool gathers) {
  const int64_t own = rbamg_row_count(partition, rbamg_rank()) * width;
  if (!whole) {
    gathers ? send_items(part, own, 0) : receive_items(part, own, 0);
    return;
  }
  memcpy(gathers ? whole : part, gathers ? part : whole, (size_t)own * sizeof(double));
  for (int rank = 1; rank < rbamg_rank_count(); rank++) {
    double *theirs = whole + rbamg_first_row(partition, rank) * width;
    const int64_t count = rbamg_row_count(partition, rank) * width;
    gathers ? receive_items(theirs, count, rank) : send_items(theirs, count, rank);
  }
}

static bool move_dense(rbamg_partition partition, rbamg_dense *matrix, bool gathers,
                       rbamg_message *error) {
  if (rbamg_rank_count() == 1) {
    return true;
  }
  const bool is_root = rbamg_rank() == 0;
  const int64_t width = rbamg_doubles_per_value(matrix->is_complex);
  const int64_t whole_rows = is_root ? partition.blocks * partition.block_size : 0;
  const int64_t own_rows = rbamg_row_count(partition, rbamg_rank());
  const int64_t new_rows = gathers ? whole_rows : own_rows;
  double *moved = rbamg_zeros(new_rows * matrix->cols * width, sizeof(double));
  if (!agree_on_memory(moved, error) || !moved) {
    free(moved);
    return false;
  }
  double *whole = gathers ? moved : matrix->values, *part = gathers ? matrix->values : moved;
  for (int64_t column = 0; column < matrix->cols; column++) {
    move_column(partition, width, is_root ? whole + column * whole_rows * width : NULL,
                part + column * own_rows * width, gathers);
  }
  free(matrix->values);
  matrix->values = moved;
  matrix->rows = new_rows;
  return true;
}

bool rbamg_scatter_dense(rbamg_partition partition, rbamg_dense *matrix, rbamg_message *error) {
  return move_dense(partition, matrix, false, error);
}

bool rbamg_gather_dense(rbamg_partition partition, rbamg_dense *matrix, rbamg_message *error) {
  return move_dense(partition, matrix, true, error);
}
