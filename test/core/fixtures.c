#include "fixtures.h"

#include "core/memory.h"
#include "core/product.h"

#include <stdlib.h>

int open_pool(void **state) {
  static rbamg_context context;
  static rbamg_pool pool;
  context = (rbamg_context){.network = {.ranks = 1}};
  pool = rbamg_pool_open(&context);
  *state = &pool;
  return 0;
}

int close_pool(void **state) {
  rbamg_pool_close(*state);
  return rbamg_live_allocations() != 0;
}

long fail_each_allocation(rbamg_pool *pool, bool (*work)(rbamg_pool *attempt, const void *input),
                          const void *input) {
  long successes = 0;
  for (bool done = false; !done; successes++) {
    rbamg_context context = {.network = *rbamg_network_of(pool)};
    rbamg_pool attempt = rbamg_pool_open(&context);
    rbamg_fail_allocation_after(successes);
    done = work(&attempt, input);
    rbamg_fail_allocation_after(-1);
    assert_int_equal(context.fault, done ? RBAMG_NO_FAULT : RBAMG_FAULT_MEMORY);
    rbamg_pool_close(&attempt);
  }
  return successes;
}

double seeded(int seed, int index) {
  return 2 * rbamg_random_of((int64_t)seed * 1000003 + index) - 1;
}

static rbamg_sparse empty_sparse(rbamg_pool *pool, int rows, int columns, size_t capacity) {
  rbamg_sparse matrix = {0};
  assert_true(rbamg_csr_allocate(pool, rows, capacity, &matrix.local));
  assert_true(rbamg_layout_create(pool, columns, &matrix.columns.layout));
  assert_true(rbamg_halo_connect(pool, &matrix.columns));
  return matrix;
}

rbamg_sparse sparse_from_dense(rbamg_pool *pool, int rows, int columns, const double *dense) {
  rbamg_sparse matrix = empty_sparse(pool, rows, columns, (size_t)rows * columns);
  size_t next = 0;
  for (int i = 0; i < rows; i++) {
    for (int j = 0; j < columns; j++) {
      if (dense[i * columns + j] != 0) {
        matrix.local.column[next] = j;
        matrix.local.value[next++] = dense[i * columns + j];
      }
    }
    matrix.local.start[i + 1] = next;
  }
  return matrix;
}

double *dense_from_sparse(rbamg_pool *pool, const rbamg_sparse *matrix) {
  const int columns = matrix->columns.layout.owned;
  double *dense = RBAMG_NEW_ZEROED(pool, double, (size_t)matrix->local.rows *columns);
  for (int i = 0; i < matrix->local.rows; i++) {
    const rbamg_row row = rbamg_row_of(&matrix->local, i);
    for (int k = 0; k < row.length; k++) {
      assert_true(k == 0 || row.column[k - 1] < row.column[k]);
      dense[i * columns + row.column[k]] = row.value[k];
    }
  }
  return dense;
}

rbamg_sparse random_sparse(rbamg_pool *pool, int seed, int rows, int columns, double fill) {
  double *dense = RBAMG_NEW(pool, double, (size_t)rows *columns);
  for (int k = 0; k < rows * columns; k++) {
    dense[k] = fabs(seeded(2 * seed, k)) < fill ? seeded(2 * seed + 1, k) : 0;
  }
  return sparse_from_dense(pool, rows, columns, dense);
}

rbamg_sparse with_nodes(rbamg_pool *pool, const rbamg_sparse *matrix, int size) {
  const rbamg_sparse system =
      empty_sparse(pool, size * matrix->local.rows, size * matrix->columns.layout.owned,
                   rbamg_csr_entries(&matrix->local) * size * size);
  size_t next = 0;
  for (int i = 0; i < system.local.rows; i++) {
    const rbamg_row row = rbamg_row_of(&matrix->local, i / size);
    for (int k = 0; k < size * row.length; k++) {
      if (i % 7 != 0 || k % size != 1) {
        system.local.column[next] = size * row.column[k / size] + k % size;
        system.local.value[next++] = row.value[k / size] * seeded(i, k);
      }
    }
    system.local.start[i + 1] = next;
  }
  return system;
}

rbamg_sparse grid_matrix(rbamg_pool *pool, grid_problem problem) {
  const int n = problem.side;
  rbamg_sparse matrix = empty_sparse(pool, n * n, n * n, (size_t)5 * n * n);
  const int step_x[5] = {0, -1, 0, 1, 0};
  const int step_y[5] = {-1, 0, 0, 0, 1};
  size_t next = 0;
  for (int i = 0; i < n * n; i++) {
    const int x = i % n;
    const int y = i / n;
    const double wind_x = problem.wind * (0.5 - (y + 0.5) / n);
    const double wind_y = problem.wind * ((x + 0.5) / n - 0.5);
    const double scale = exp2(round(problem.row_spread * seeded(1, i)));
    double coupling[5] = {0};
    double diagonal = 0;
    for (int k = 0; k < 5; k++) {
      const int edge = (2 * y + step_y[k] + 1) * (2 * n + 2) + 2 * x + step_x[k] + 1;
      const double inflow = fmax(0, -wind_x * step_x[k] - wind_y * step_y[k]);
      coupling[k] = k == 2 ? 0 : exp2(problem.contrast * seeded(2, edge)) + inflow;
      diagonal += coupling[k];
    }
    for (int k = 0; k < 5; k++) {
      if (x + step_x[k] >= 0 && x + step_x[k] < n && y + step_y[k] >= 0 && y + step_y[k] < n) {
        matrix.local.column[next] = i + step_x[k] + n * step_y[k];
        matrix.local.value[next++] = scale * (k == 2 ? diagonal : -coupling[k]);
      }
    }
    matrix.local.start[i + 1] = next;
  }
  return matrix;
}

static double coupling(stencil_problem problem, int i, int j) {
  const int side = problem.side;
  const int dx = abs(i % side - j % side);
  const int dy = abs(i / side - j / side);
  if (problem.positive > 0 && dx == 2 && dy == 0) {
    return problem.positive;
  }
  const bool crosses = (i / side < problem.wall) != (j / side < problem.wall);
  return -(crosses ? 1e-6 : 1) * pow(dx * dx + dy * dy, -2) *
         (1 + 0.3 * seeded(i + j, abs(i - j))) * (1 + problem.skew * seeded(i, j));
}

rbamg_sparse wide_stencil(rbamg_pool *pool, stencil_problem problem) {
  enum { REACH = 3, STENCIL = (2 * REACH + 1) * (2 * REACH + 1) };
  const int side = problem.side;
  rbamg_sparse matrix = grid_matrix(pool, (grid_problem){.side = side});
  rbamg_csr *A = &matrix.local;
  assert_true(rbamg_csr_allocate(pool, side * side, (size_t)STENCIL * side * side, A));
  size_t next = 0;
  for (int i = 0; i < A->rows; i++) {
    size_t diagonal = 0;
    double sum = 0;
    for (int k = 0; k < STENCIL; k++) {
      const int x = i % side + k % (2 * REACH + 1) - REACH;
      const int y = i / side + k / (2 * REACH + 1) - REACH;
      if (x >= 0 && x < side && y >= 0 && y < side) {
        const int j = A->column[next] = y * side + x;
        diagonal = j == i ? next : diagonal;
        sum += A->value[next++] = j == i ? 0 : problem.scale * coupling(problem, i, j);
      }
    }
    A->value[diagonal] = 1e-3 * problem.scale - sum;
    A->start[i + 1] = next;
  }
  return matrix;
}

rbamg_splitting_settings default_splitting(void) {
  return (rbamg_splitting_settings){RBAMG_GREEDY, 0.2, .promotion_bound = 2};
}

rbamg_flow_settings default_flow(void) {
  return (rbamg_flow_settings){1, {4, 0.28}};
}

static bool coarsen(rbamg_pool *pool, test_level *level, const rbamg_balance *balance) {
  const rbamg_splitting_settings splitting = default_splitting();
  const rbamg_flow_settings flow = default_flow();
  return rbamg_split(pool, &level->T, &splitting, &level->splitting) &&
         rbamg_relaxation_create(pool, &level->T, &level->splitting, RBAMG_GAUSS_SEIDEL, 1,
                                 &level->relaxation) &&
         rbamg_flow(pool, &level->T, &level->splitting, &flow, &level->splitting.coarse_layout,
                    &level->P) &&
         rbamg_restriction(pool, &level->T, &level->splitting, balance, &flow, &level->P,
                           &level->R) &&
         rbamg_coarse_product(pool, &level->R, &level->A, &level->P, 1, &level[1].A) &&
         rbamg_propagator_create(pool, &level[1].A, &level[1].T);
}

bool build_hierarchy(rbamg_pool *pool, const rbamg_sparse *A, rbamg_balance_method method,
                     int sweeps, test_hierarchy *hierarchy) {
  test_level *levels = hierarchy->levels;
  levels[0].A = *A;
  rbamg_balance balance = {0};
  if (!rbamg_propagator_create(pool, &levels[0].A, &levels[0].T) ||
      (method != RBAMG_INVARIANT &&
       !rbamg_test_symmetry(pool, &levels[0].T, NULL, &balance.symmetric)) ||
      (!balance.symmetric &&
       !rbamg_find_balance(pool, &levels[0].T, method, RBAMG_SUCCESSIVE_SWEEPS, &balance))) {
    return false;
  }
  int last = 0;
  for (; levels[last].A.local.rows > 1; last++) {
    assert_true(last + 1 < MOST_LEVELS);
    if (!coarsen(pool, &levels[last], &balance)) {
      return false;
    }
    balance.scale = NULL;
    if (balance.rough &&
        !rbamg_refine_balance(pool, &levels[last + 1].T, RBAMG_SUCCESSIVE_SWEEPS, &balance)) {
      return false;
    }
  }
  hierarchy->count = last + 1;
  rbamg_packed_level *packed = hierarchy->packed;
  bool sound = rbamg_pack_coarsest(pool, &levels[last].A.local, &packed[last]);
  for (int l = last - 1; sound && l >= 0; l--) {
    bool fits = false;
    sound =
        rbamg_plan_level(pool, &levels[l].relaxation, sweeps, &packed[l]) &&
        rbamg_pack_transfers(pool, &levels[l].P, &levels[l].R, &packed[l + 1], &packed[l], &fits) &&
        rbamg_pack_matrix(pool, &levels[l].relaxation, &packed[l], &fits);
    assert_true(fits || !sound);
  }
  hierarchy->cycle = (rbamg_fused_cycle){last + 1, packed, NULL};
  return sound && rbamg_fused_cycle_prepare(pool, &hierarchy->cycle);
}

void apply_fused(const test_hierarchy *hierarchy, const double *b, double *x) {
  const rbamg_packed_level *coarsest = &hierarchy->packed[hierarchy->count - 1];
  rbamg_fused_descend(&hierarchy->cycle, b);
  if (coarsest->rows > 0) {
    coarsest->x[0] = hierarchy->levels[hierarchy->count - 1].T.inverse_diagonal[0] * coarsest->b[0];
  }
  rbamg_fused_ascend(&hierarchy->cycle, x);
}

double bilinear_form(const double *left, const rbamg_sparse *matrix, const double *right) {
  double sum = 0;
  for (int i = 0; i < matrix->local.rows; i++) {
    sum += left[i] * rbamg_row_dot(rbamg_row_of(&matrix->local, i), right);
  }
  return sum;
}

void multiply(const rbamg_sparse *matrix, const double *x, double *y) {
  for (int i = 0; i < matrix->local.rows; i++) {
    y[i] = rbamg_row_dot(rbamg_row_of(&matrix->local, i), x);
  }
}
