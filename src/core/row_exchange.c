/* The operations of sparse.h that send rows between ranks. */
#include "core/sparse.h"
#include "core/transpose.h"

#include <string.h>

/* Rows in transit, one for each item of a halo, with global column ids. */
typedef struct {
  int rows;
  size_t entries;
  size_t *bytes; /* of each row's ids, and equally of its values */
  int64_t *id;
  double *value;
} parcel;

_Static_assert(sizeof(int64_t) == sizeof(double), "ids and values share their byte counts");
_Static_assert(sizeof(size_t) <= RBAMG_LARGEST_ITEM, "a halo's buffer holds the byte counts");

/* The byte counts lie in the halo's buffer, so that they can travel after a failed allocation. */
static parcel parcel_of_sent(const rbamg_halo *halo) {
  return (parcel){.rows = halo->sends, .bytes = (size_t *)halo->buffer};
}

static parcel parcel_of_ghosts(const rbamg_halo *halo) {
  if (!halo->buffer) { /* a single rank */
    return (parcel){0};
  }
  return (parcel){.rows = halo->ghosts, .bytes = rbamg_ghosts_buffer(halo)};
}

/* After a fault the matrix may be missing. */
static size_t bytes_of_row(const rbamg_pool *pool, const rbamg_csr *matrix, int i) {
  return rbamg_sound(pool) ? rbamg_row_of(matrix, i).length * sizeof(double) : 0;
}

static size_t parcel_length(const parcel *rows, int k) {
  return rows->bytes[k] / sizeof(double);
}

static bool allocate_entries(rbamg_pool *scratch, parcel *rows) {
  rows->entries = 0;
  for (int k = 0; rbamg_sound(scratch) && k < rows->rows; k++) {
    rows->entries += parcel_length(rows, k);
  }
  rows->id = RBAMG_NEW(scratch, int64_t, rows->entries);
  rows->value = RBAMG_NEW(scratch, double, rows->entries);
  return rbamg_sound(scratch);
}

/* Collective; faults from packing are agreed on here. */
static bool ship(rbamg_pool *scratch, const rbamg_halo *halo, rbamg_direction direction,
                 const parcel *out, parcel *in) {
  const rbamg_network *network = rbamg_network_of(scratch);
  *in = direction == RBAMG_FORWARD ? parcel_of_ghosts(halo) : parcel_of_sent(halo);
  if (halo->plan) {
    network->move(halo->plan, direction, sizeof(size_t), out->bytes, in->bytes);
  }
  allocate_entries(scratch, in);
  if (!rbamg_agree(scratch)) {
    return false;
  }
  if (halo->plan) {
    network->move_runs(halo->plan, direction, out->id, out->bytes, in->id, in->bytes);
    network->move_runs(halo->plan, direction, out->value, out->bytes, in->value, in->bytes);
  }
  return true;
}

static parcel pack_sent_rows(rbamg_pool *scratch, const rbamg_sparse *matrix,
                             const rbamg_halo *wanted) {
  parcel out = parcel_of_sent(wanted);
  for (int k = 0; k < out.rows; k++) {
    out.bytes[k] = bytes_of_row(scratch, &matrix->local, wanted->sent[k]);
  }
  if (!allocate_entries(scratch, &out)) {
    return out;
  }
  size_t next = 0;
  for (int k = 0; k < out.rows; k++) {
    const rbamg_row row = rbamg_row_of(&matrix->local, wanted->sent[k]);
    for (int e = 0; e < row.length; e++, next++) {
      out.id[next] = rbamg_halo_id(&matrix->columns, row.column[e]);
      out.value[next] = row.value[e];
    }
  }
  return out;
}

static void unpack_ghost_rows(rbamg_pool *pool, rbamg_pool *scratch, const parcel *in,
                              const rbamg_halo *wanted, rbamg_csr *ghost, rbamg_halo *columns) {
  int *indices = RBAMG_NEW(scratch, int, in->entries);
  if (!rbamg_csr_allocate(pool, in->rows, in->entries, ghost) ||
      !rbamg_halo_include(pool, columns, in->entries, in->id, indices)) {
    return;
  }
  for (int k = 0; k < in->rows; k++) {
    ghost->start[wanted->received[k] + 1] = parcel_length(in, k);
  }
  for (int g = 0; g < in->rows; g++) {
    ghost->start[g + 1] += ghost->start[g];
  }
  size_t next = 0;
  for (int k = 0; k < in->rows; k++) {
    const size_t first = ghost->start[wanted->received[k]];
    const size_t length = parcel_length(in, k);
    memcpy(ghost->column + first, indices + next, length * sizeof(int));
    memcpy(ghost->value + first, in->value + next, length * sizeof(double));
    next += length;
  }
}

bool rbamg_sparse_overlap(rbamg_pool *pool, const rbamg_sparse *matrix, const rbamg_halo *wanted,
                          rbamg_overlap *overlap, rbamg_halo *columns) {
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  overlap->own = matrix->local;
  *columns = matrix->columns;
  const parcel out = pack_sent_rows(&scratch, matrix, wanted);
  parcel in = {0};
  if (!ship(&scratch, wanted, RBAMG_FORWARD, &out, &in)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  unpack_ghost_rows(pool, &scratch, &in, wanted, &overlap->ghost, columns);
  return rbamg_pool_close_after(&scratch, rbamg_agree(pool));
}

static parcel pack_ghost_rows(rbamg_pool *scratch, const rbamg_csr *rows, const rbamg_halo *halo,
                              int64_t first_id) {
  parcel out = parcel_of_ghosts(halo);
  for (int k = 0; k < out.rows; k++) {
    out.bytes[k] = bytes_of_row(scratch, rows, halo->layout.owned + halo->received[k]);
  }
  if (!allocate_entries(scratch, &out)) {
    return out;
  }
  size_t next = 0;
  for (int k = 0; k < out.rows; k++) {
    const rbamg_row row = rbamg_row_of(rows, halo->layout.owned + halo->received[k]);
    for (int e = 0; e < row.length; e++, next++) {
      out.id[next] = first_id + row.column[e];
      out.value[next] = row.value[e];
    }
  }
  return out;
}

/* Appends the entries that other ranks found to their rows, moving the later rows up. */
static void merge_received(rbamg_pool *pool, rbamg_pool *scratch, const parcel *in,
                           const rbamg_halo *halo, rbamg_sparse *transpose) {
  rbamg_csr *local = &transpose->local;
  int *indices = RBAMG_NEW(scratch, int, in->entries);
  int *missing = RBAMG_NEW_ZEROED(scratch, int, local->rows);
  if (!rbamg_csr_resize(pool, local, rbamg_csr_entries(local) + in->entries) ||
      !rbamg_halo_include(pool, &transpose->columns, in->entries, in->id, indices)) {
    return;
  }
  for (int k = 0; k < in->rows; k++) {
    missing[halo->sent[k]] += (int)parcel_length(in, k);
  }
  size_t shift = in->entries;
  size_t block_end = rbamg_csr_entries(local);
  for (int i = local->rows - 1; i >= 0 && shift > 0; i--) {
    const size_t end = local->start[i + 1];
    local->start[i + 1] += shift;
    if (missing[i] > 0) {
      memmove(local->column + end + shift, local->column + end, (block_end - end) * sizeof(int));
      memmove(local->value + end + shift, local->value + end, (block_end - end) * sizeof(double));
      block_end = end;
      shift -= missing[i];
    }
  }
  size_t next = 0;
  for (int k = 0; k < in->rows; k++) {
    const int i = halo->sent[k];
    const size_t length = parcel_length(in, k);
    const size_t place = local->start[i + 1] - missing[i];
    memcpy(local->column + place, indices + next, length * sizeof(int));
    memcpy(local->value + place, in->value + next, length * sizeof(double));
    missing[i] -= (int)length;
    next += length;
    if (missing[i] == 0) {
      const size_t first = local->start[i];
      rbamg_sort_row((int)(local->start[i + 1] - first), local->column + first,
                     local->value + first);
    }
  }
}

bool rbamg_sparse_transpose(rbamg_pool *pool, const rbamg_sparse *matrix, const rbamg_layout *rows,
                            const double *row_scale, rbamg_sparse *transpose) {
  *transpose = (rbamg_sparse){.columns = {.layout = rbamg_layout_copy(pool, rows)}};
  rbamg_pool scratch = rbamg_pool_open(pool->context);
  const rbamg_halo *halo = &matrix->columns;
  rbamg_csr_transpose(pool, &matrix->local, rbamg_halo_size(halo), row_scale, &transpose->local);
  const parcel out =
      pack_ghost_rows(&scratch, &transpose->local, halo, transpose->columns.layout.first);
  parcel in = {0};
  if (!ship(&scratch, halo, RBAMG_REVERSE, &out, &in)) {
    return rbamg_pool_close_after(&scratch, false);
  }
  transpose->local.rows = halo->layout.owned;
  if (in.entries > 0) {
    merge_received(pool, &scratch, &in, halo, transpose);
  }
  rbamg_pool_close(&scratch);
  return rbamg_halo_connect(pool, &transpose->columns);
}
