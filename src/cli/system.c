#include "cli/system.h"

#include "cli/files/matrix_market.h"
#include "cli/node_order.h"
#include "cli/whole_matrix.h"

#include <mpi.h>
#include <unistd.h>

/* Less than any solve needs: a problem refused by it would have been killed for want of memory. */
enum { LEAST_BYTES_PER_ROW = 200 };

static bool partition_rows(const char *name, int64_t rows, int64_t block_size,
                           rbamg_partition *partition, rbamg_message *error) {
  if (rows % block_size != 0) {
    return RBAMG_FAIL(error, "%s: %lld rows are not a multiple of the block size %lld", name,
                      (long long)rows, (long long)block_size);
  }
  *partition = (rbamg_partition){rows / block_size, block_size, false};
  return true;
}

static bool generate_matrix(const rbamg_source *source, int64_t block_size, rbamg_system *system,
                            rbamg_message *error) {
  const char *name = rbamg_problem_name(source->problem);
  if (!partition_rows(name, rbamg_problem_rows(source->problem, source->size), block_size,
                      &system->partition, error)) {
    return false;
  }
  const int64_t first = rbamg_first_row(system->partition, rbamg_rank());
  const int64_t count = rbamg_row_count(system->partition, rbamg_rank());
  const int64_t memory = (int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  const bool fits = memory <= 0 || count <= memory / LEAST_BYTES_PER_ROW;
  return rbamg_ranks_agree(
      (fits && rbamg_problem_generate(source->problem, source->size, first, count, &system->a)) ||
          RBAMG_FAIL(error,
                     "%s: out of memory for %lld rows on one rank; --size counts the points on one "
                     "side of the grid",
                     name, (long long)count),
      error);
}

/* The library renumbers a matrix within each rank by itself, but moves no row to another. */
static bool reorder_matrix(rbamg_system *system, rbamg_message *error) {
  const int ranks = rbamg_rank_count();
  if (rbamg_rank() == 0 && ranks > 1) {
    system->order = rbamg_better_node_order(&system->a, system->partition, ranks);
    if (system->order && !rbamg_order_sparse_rows(system->order, system->partition, &system->a)) {
      free(system->order);
      system->order = NULL;
    }
  }
  return rbamg_scatter_row_ids(system->partition, system->order, &system->row_ids, error);
}

/* The library finds the nodes of a system by itself, provided that no cut or order parts them. */
static rbamg_partition found_nodes(const rbamg_global_rows *a, bool may_reorder) {
  const rbamg_matrix whole = rbamg_whole_matrix(a);
  int found[2] = {1, 1};
  int *const size = found, *const fields = found + 1;
  /* The solver reports what is wrong with a matrix. */
  if (rbamg_rank() == 0 && rbamg_find_block_size(&whole, size) == RBAMG_SUCCESS && *size == 1 &&
      may_reorder) {
    rbamg_find_field_count(&whole, fields);
  }
  MPI_Bcast(found, 2, MPI_INT, 0, MPI_COMM_WORLD);
  const int rows_of_node = *size * *fields;
  return (rbamg_partition){a->rows / rows_of_node, rows_of_node, *fields > 1};
}

static bool read_matrix(const rbamg_source *source, int64_t block_size, bool may_reorder,
                        rbamg_system *system, rbamg_message *error) {
  const char *path = source->matrix;
  rbamg_global_rows *a = &system->a;
  if (!rbamg_ranks_agree(rbamg_rank() != 0 || rbamg_read_sparse(path, a, error), error)) {
    return false;
  }
  rbamg_share_shape(&a->rows, &a->cols, &a->is_complex);
  if (a->rows != a->cols || a->rows == 0) {
    return RBAMG_FAIL(error, "%s: the matrix is %lld x %lld; it must be square and not empty", path,
                      (long long)a->rows, (long long)a->cols);
  }
  if (!partition_rows(path, a->rows, block_size, &system->partition, error)) {
    return false;
  }
  const double start = MPI_Wtime();
  if (block_size == 1 && !source->coordinates && rbamg_rank_count() > 1) {
    system->partition = found_nodes(a, may_reorder);
  }
  const bool arranged = !may_reorder || reorder_matrix(system, error);
  system->order_seconds = MPI_Wtime() - start;
  return arranged && rbamg_scatter_sparse(system->partition, a, error);
}

/* `order` is NULL, or rank 0's order of the nodes. */
static bool reorder_vectors(const int64_t *order, rbamg_partition nodes, rbamg_ordering_way way,
                            rbamg_dense *vectors, rbamg_message *error) {
  return rbamg_ranks_agree(!order || rbamg_order_dense_rows(order, nodes, way, vectors) ||
                               RBAMG_FAIL(error, "out of memory"),
                           error);
}

static bool read_vectors(const char *path, rbamg_partition partition, const int64_t *order,
                         rbamg_dense *vectors, rbamg_message *error) {
  if (!path) {
    return true;
  }
  const int64_t rows = partition.blocks * partition.block_size;
  if (!rbamg_ranks_agree(rbamg_rank() != 0 || rbamg_read_dense(path, rows, vectors, error),
                         error)) {
    return false;
  }
  rbamg_share_shape(&vectors->rows, &vectors->cols, &vectors->is_complex);
  if (vectors->cols == 0) {
    return RBAMG_FAIL(error, "%s: the file has no columns", path);
  }
  return reorder_vectors(order, partition, RBAMG_INTO_ORDER, vectors, error) &&
         rbamg_scatter_dense(partition, vectors, error);
}

static bool read_coordinates(const char *path, rbamg_system *system, rbamg_message *error) {
  const rbamg_partition nodes = {system->partition.blocks, 1, false};
  if (!read_vectors(path, nodes, system->order, &system->coordinates, error)) {
    return false;
  }
  if (system->coordinates.is_complex || system->coordinates.cols > 3) {
    return RBAMG_FAIL(error, "%s: coordinates must be real, in 1 to 3 columns", path);
  }
  return true;
}

static bool make_complex(double **values, int64_t count, bool *is_complex) {
  if (*is_complex) {
    return true;
  }
  double *widened = rbamg_zeros(2 * count, sizeof(double));
  if (!widened) {
    return false;
  }
  for (int64_t k = 0; k < count; k++) {
    widened[2 * k] = (*values)[k];
  }
  free(*values);
  *values = widened;
  *is_complex = true;
  return true;
}

static bool unify_fields(rbamg_system *system) {
  rbamg_global_rows *a = &system->a;
  rbamg_dense *b = &system->b, *modes = &system->near_null;
  return !(a->is_complex || b->is_complex || modes->is_complex) ||
         (make_complex(&a->values, a->offsets[a->rows], &a->is_complex) &&
          make_complex(&b->values, b->rows * b->cols, &b->is_complex) &&
          make_complex(&modes->values, modes->rows * modes->cols, &modes->is_complex));
}

static bool seed_rhs(rbamg_system *system) {
  const rbamg_global_rows *a = &system->a;
  system->b =
      (rbamg_dense){a->rows, 1, a->is_complex,
                    rbamg_zeros(a->rows * rbamg_doubles_per_value(a->is_complex), sizeof(double))};
  if (system->b.values) {
    rbamg_seeded_rhs(a, system->b.values);
  }
  return system->b.values;
}

bool rbamg_system_load(const rbamg_source *source, int64_t block_size, bool may_reorder,
                       rbamg_system *system, rbamg_message *error) {
  *system = (rbamg_system){.partition = {.block_size = 1}};
  return (source->problem ? generate_matrix(source, block_size, system, error)
                          : read_matrix(source, block_size, may_reorder, system, error)) &&
         read_vectors(source->rhs, system->partition, system->order, &system->b, error) &&
         read_vectors(source->near_null, system->partition, system->order, &system->near_null,
                      error) &&
         read_coordinates(source->coordinates, system, error) &&
         rbamg_ranks_agree(((source->rhs || seed_rhs(system)) && unify_fields(system)) ||
                               RBAMG_FAIL(error, "out of memory"),
                           error);
}

bool rbamg_system_gather(const rbamg_system *system, rbamg_dense *x, rbamg_message *error) {
  return rbamg_gather_dense(system->partition, x, error) &&
         reorder_vectors(system->order, system->partition, RBAMG_OUT_OF_ORDER, x, error);
}

void rbamg_system_free(rbamg_system *system) {
  free(system->row_ids);
  free(system->order);
  rbamg_global_rows_free(&system->a);
  rbamg_dense_free(&system->b);
  rbamg_dense_free(&system->coordinates);
  rbamg_dense_free(&system->near_null);
}
