#include "numbering.h"

#include "core/memory.h"
#include "error.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

static uint64_t scramble(int64_t id) {
  const uint64_t product = (uint64_t)id * UINT64_C(0x9E3779B97F4A7C15);
  return product ^ (product >> 32);
}

static int *bucket_of(const rbamg_id_set *set, int64_t id) {
  size_t at = scramble(id) & (set->bucket_count - 1);
  while (set->buckets[at] >= 0 && set->ids[set->buckets[at]] != id) {
    at = (at + 1) & (set->bucket_count - 1);
  }
  return &set->buckets[at];
}

static bool grow(rbamg_id_set *set) {
  const size_t bucket_count = set->bucket_count ? 4 * set->bucket_count : 1024;
  int64_t *ids = rbamg_reallocate(set->ids, bucket_count / 2, sizeof *ids);
  if (!ids) {
    return false;
  }
  set->ids = ids;
  int *buckets = rbamg_allocate(bucket_count, sizeof *buckets);
  if (!buckets) {
    return false;
  }
  memset(buckets, -1, bucket_count * sizeof *buckets);
  rbamg_release(set->buckets);
  set->buckets = buckets;
  set->bucket_count = bucket_count;
  for (int position = 0; position < set->count; position++) {
    *bucket_of(set, ids[position]) = position;
  }
  return true;
}

int rbamg_id_set_add(rbamg_id_set *set, int64_t id) {
  if (set->count == INT_MAX || ((size_t)set->count == set->bucket_count / 2 && !grow(set))) {
    return -1;
  }
  int *bucket = bucket_of(set, id);
  if (*bucket < 0) {
    set->ids[set->count] = id;
    *bucket = set->count++;
  }
  return *bucket;
}

int rbamg_id_set_find(const rbamg_id_set *set, int64_t id) {
  return set->count > 0 ? *bucket_of(set, id) : -1;
}

void rbamg_id_set_release(rbamg_id_set *set) {
  rbamg_release(set->ids);
  rbamg_release(set->buckets);
  *set = (rbamg_id_set){0};
}

/* Each index has a home rank, where its owner's statement meets the others' questions.
 * Tpetra's own directory is not used: it fails on indices that span more than 2^31 a rank. */
typedef struct {
  int64_t id;
  int64_t number; /* the library's index; -1 in a question that has no answer yet */
} record;

static int home_of(int64_t id, int ranks) {
  return (int)((scramble(id) >> 33) % (uint64_t)ranks);
}

static rbamg_status answer(record *records, int count) {
  rbamg_id_set owned = {0};
  int64_t *numbers = rbamg_allocate((size_t)count, sizeof *numbers);
  rbamg_status status = numbers ? RBAMG_SUCCESS : rbamg_out_of_memory();
  for (int k = 0; k < count && status == RBAMG_SUCCESS; k++) {
    if (records[k].number < 0) {
      continue;
    }
    const int known = owned.count;
    const int position = rbamg_id_set_add(&owned, records[k].id);
    if (position < 0) {
      status = rbamg_out_of_memory();
    } else if (position < known) {
      status = rbamg_fail(RBAMG_ERROR_MATRIX, "row %" PRId64 " is given by more than one rank",
                          records[k].id);
    } else {
      numbers[position] = records[k].number;
    }
  }
  for (int k = 0; k < count && numbers && status == RBAMG_SUCCESS; k++) {
    const int position = rbamg_id_set_find(&owned, records[k].id);
    records[k].number = position < 0 ? -1 : numbers[position];
  }
  rbamg_release(numbers);
  rbamg_id_set_release(&owned);
  return status;
}

static int64_t running_sum(int ranks, const int *counts, int *starts) {
  int64_t sum = 0;
  for (int rank = 0; rank < ranks; rank++) {
    starts[rank] = (int)sum;
    sum += counts[rank];
  }
  return sum;
}

/* Sends the records, grouped by home rank, and gets them back answered. */
static rbamg_status ask_homes(MPI_Comm comm, int ranks, record *records, const int *counts,
                              const int *starts, int *home_counts, int *home_starts) {
  MPI_Alltoall(counts, 1, MPI_INT, home_counts, 1, MPI_INT, comm);
  const int64_t arriving = running_sum(ranks, home_counts, home_starts);
  record *arrived = arriving <= INT_MAX ? rbamg_allocate((size_t)arriving, sizeof(record)) : NULL;
  rbamg_status status =
      rbamg_agree_on_status(comm, arrived ? RBAMG_SUCCESS : rbamg_out_of_memory());
  if (status == RBAMG_SUCCESS) {
    MPI_Datatype type;
    MPI_Type_contiguous(2, MPI_INT64_T, &type);
    MPI_Type_commit(&type);
    MPI_Alltoallv(records, counts, starts, type, arrived, home_counts, home_starts, type, comm);
    status = rbamg_agree_on_status(comm, answer(arrived, (int)arriving));
    MPI_Alltoallv(arrived, home_counts, home_starts, type, records, counts, starts, type, comm);
    MPI_Type_free(&type);
  }
  rbamg_release(arrived);
  return status;
}

rbamg_status rbamg_look_up_ghosts(MPI_Comm comm, int rows, const int64_t *row_ids,
                                  int64_t first_row, int ghosts, const int64_t *ghost_ids,
                                  int64_t *found) {
  int ranks = 0;
  MPI_Comm_size(comm, &ranks);
  const size_t each = (size_t)ranks;
  int *counts = rbamg_allocate(5 * each, sizeof *counts);
  record *records = rbamg_allocate((size_t)rows + (size_t)ghosts, sizeof *records);
  rbamg_status status =
      rbamg_agree_on_status(comm, counts && records ? RBAMG_SUCCESS : rbamg_out_of_memory());
  if (status == RBAMG_SUCCESS) {
    int *starts = counts + each;
    int *next = counts + 2 * each;
    memset(counts, 0, each * sizeof *counts);
    for (int i = 0; i < rows; i++) {
      counts[home_of(row_ids[i], ranks)]++;
    }
    for (int g = 0; g < ghosts; g++) {
      counts[home_of(ghost_ids[g], ranks)]++;
    }
    running_sum(ranks, counts, starts);
    memcpy(next, starts, each * sizeof *next);
    for (int i = 0; i < rows; i++) {
      records[next[home_of(row_ids[i], ranks)]++] = (record){row_ids[i], first_row + i};
    }
    for (int g = 0; g < ghosts; g++) {
      found[g] = next[home_of(ghost_ids[g], ranks)]++;
      records[found[g]] = (record){ghost_ids[g], -1};
    }
    status = ask_homes(comm, ranks, records, counts, starts, counts + 3 * each, counts + 4 * each);
    for (int g = 0; g < ghosts; g++) {
      found[g] = records[found[g]].number;
    }
  }
  rbamg_release(counts);
  rbamg_release(records);
  return status;
}
