#include "traffic.h"

#include "core/halo.h"

#include <mpi.h>

enum { MOST_LEVELS = 64 };

static rbamg_traffic total;
static int level_count;
static struct {
  int64_t rows;
  rbamg_traffic traffic;
} levels[MOST_LEVELS];

void rbamg_traffic_reset(void) {
  total = (rbamg_traffic){0};
  level_count = 0;
}

rbamg_traffic rbamg_traffic_total(void) {
  return total;
}

/* level_count if there is none. */
static int find_level(int64_t rows) {
  int level = 0;
  while (level < level_count && levels[level].rows != rows) {
    level++;
  }
  return level;
}

rbamg_traffic rbamg_traffic_of_level(int64_t rows) {
  const int level = find_level(rows);
  return level < level_count ? levels[level].traffic : (rbamg_traffic){0};
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap prescribes these names. */
void __real_rbamg_halo_update(const rbamg_halo *halo, void *values, size_t item_bytes);

void __wrap_rbamg_halo_update(const rbamg_halo *halo, void *values, size_t item_bytes) {
  const rbamg_traffic before = total;
  __real_rbamg_halo_update(halo, values, item_bytes);
  const int level = find_level(halo->layout.total);
  if (total.messages == before.messages || level == MOST_LEVELS) {
    return;
  }
  if (level == level_count) {
    levels[level].rows = halo->layout.total;
    levels[level_count++].traffic = (rbamg_traffic){0};
  }
  total.exchanges++;
  levels[level].traffic.exchanges++;
  levels[level].traffic.messages += total.messages - before.messages;
  levels[level].traffic.bytes += total.bytes - before.bytes;
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void count_message(int count, MPI_Datatype type) {
  int item_bytes = 0;
  PMPI_Type_size(type, &item_bytes);
  total.messages++;
  total.bytes += (double)count * item_bytes;
}

#define COUNTED_SEND(name)                                                                         \
  int MPI_##name(const void *data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) { \
    count_message(count, type);                                                                    \
    return PMPI_##name(data, count, type, to, tag, comm);                                          \
  }

COUNTED_SEND(Send)
COUNTED_SEND(Rsend)
COUNTED_SEND(Ssend)

int MPI_Isend(const void *data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request *request) {
  count_message(count, type);
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the lists bring their own. */
#define COUNTED_COLLECTIVE(name, parameters, arguments)                                            \
  int MPI_##name parameters {                                                                      \
    total.collectives++;                                                                           \
    return PMPI_##name arguments;                                                                  \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

typedef MPI_Datatype type;

COUNTED_COLLECTIVE(Barrier, (MPI_Comm c), (c))
COUNTED_COLLECTIVE(Bcast, (void *data, int n, type t, int root, MPI_Comm c), (data, n, t, root, c))
COUNTED_COLLECTIVE(Allreduce, (const void *in, void *out, int n, type t, MPI_Op op, MPI_Comm c),
                   (in, out, n, t, op, c))
COUNTED_COLLECTIVE(Scan, (const void *in, void *out, int n, type t, MPI_Op op, MPI_Comm c),
                   (in, out, n, t, op, c))
COUNTED_COLLECTIVE(Reduce,
                   (const void *in, void *out, int n, type t, MPI_Op op, int root, MPI_Comm c),
                   (in, out, n, t, op, root, c))
COUNTED_COLLECTIVE(Allgather, (const void *in, int n, type t, void *out, int m, type u, MPI_Comm c),
                   (in, n, t, out, m, u, c))
COUNTED_COLLECTIVE(Allgatherv,
                   (const void *in, int n, type t, void *out, const int *m, const int *at, type u,
                    MPI_Comm c),
                   (in, n, t, out, m, at, u, c))
COUNTED_COLLECTIVE(Gather,
                   (const void *in, int n, type t, void *out, int m, type u, int root, MPI_Comm c),
                   (in, n, t, out, m, u, root, c))
COUNTED_COLLECTIVE(Gatherv,
                   (const void *in, int n, type t, void *out, const int *m, const int *at, type u,
                    int root, MPI_Comm c),
                   (in, n, t, out, m, at, u, root, c))
COUNTED_COLLECTIVE(Scatter,
                   (const void *in, int n, type t, void *out, int m, type u, int root, MPI_Comm c),
                   (in, n, t, out, m, u, root, c))
COUNTED_COLLECTIVE(Scatterv,
                   (const void *in, const int *n, const int *at, type t, void *out, int m, type u,
                    int root, MPI_Comm c),
                   (in, n, at, t, out, m, u, root, c))
