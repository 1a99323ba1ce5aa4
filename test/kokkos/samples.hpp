// Small levels, each both as the host core and as the launches see it.
#ifndef RBAMG_TEST_KOKKOS_SAMPLES_HPP
#define RBAMG_TEST_KOKKOS_SAMPLES_HPP

#include "core/splitting.h"
#include "kokkos/propagator.hpp"
#include "orders.hpp"

#include <map>
#include <stdexcept>

namespace RBAMG::portable {

using On = TestLauncher;
using Rows = std::vector<std::map<int, double>>;
using Vector = std::vector<double>;

inline void require(bool succeeded) {
  if (!succeeded) {
    throw std::runtime_error("the host core failed");
  }
}

// In (-1, 1).
inline Vector seeded(int seed, int size) {
  Vector values(size);
  for (int i = 0; i < size; i++) {
    values[i] = 2 * rbamg_random_of(int64_t{seed} * 1000003 + i) - 1;
  }
  return values;
}

// Five-point diffusion, whose weights tie, with upwind convection along one axis.
inline Rows grid(int side, double wind) {
  Rows rows(static_cast<size_t>(side) * side);
  for (int i = 0; i < side * side; i++) {
    rows[i][i] = 4 + wind;
    for (const int j : {i - side, i % side > 0 ? i - 1 : -1, (i + 1) % side > 0 ? i + 1 : -1}) {
      if (j >= 0) {
        rows[i][j] = j == i - 1 ? -1 - wind : -1;
      }
    }
    if (i + side < side * side) {
      rows[i][i + side] = -1;
    }
  }
  return rows;
}

// A time step with central convection along the rows of the grid, whose speed grows from row to
// row.
inline Rows centralStep(int side) {
  Rows rows = grid(side, 0);
  for (int i = 0; i < side * side; i++) {
    const int line = i / side;
    for (auto &[j, value] : rows[i]) {
      value = 0.05 * value + (j == i       ? 1
                              : j == i + 1 ? 0.4 * line
                              : j == i - 1 ? -0.4 * line
                                           : 0.1);
    }
  }
  return rows;
}

// An unsymmetric pattern with entries of both signs, some decoupled rows and one full row.
inline Rows irregular(int size) {
  Rows rows(size);
  for (int i = 0; i < size; i++) {
    const Vector values = seeded(i, i == 1 ? size : i % 9);
    double sum = 0;
    for (int k = 0; k < static_cast<int>(values.size()); k++) {
      const int j = i == 1 ? k : static_cast<int>(rbamg_scramble(i * 10 + k) % size);
      sum += fabs(rows[i][j] = values[k] - 0.6);
    }
    rows[i][i] = sum + 0.01;
  }
  return rows;
}

// More rivals than one word has bits.
inline Rows clique(int size) {
  Rows rows(size);
  for (int i = 0; i < size; i++) {
    for (int j = 0; j < size; j++) {
      rows[i][j] = i == j ? size : -1;
    }
  }
  return rows;
}

inline Matrix<On> onDevice(const rbamg_csr &csr) {
  const size_t entries = rbamg_csr_entries(&csr);
  return {csr.rows, toDevice<On>(csr.start, csr.rows + size_t{1}),
          toDevice<On>(csr.column, entries), toDevice<On>(csr.value, entries)};
}

template <class View>
std::vector<typename View::non_const_value_type> onHost(const View &array) {
  return toHost<On>(array.data(), array.size());
}

struct Sample {
  explicit Sample(const Rows &entries, double promotionBound = 2)
      : rows(static_cast<int>(entries.size())) {
    context.network.ranks = 1;
    A = sparseOf(entries, rows);
    const rbamg_splitting_settings settings{
        RBAMG_INDEPENDENT_SET, 0.25, promotionBound, 0, false, false, 0};
    require(rbamg_propagator_create(&pool, &A, &hostT));
    T = propagatorOf<On>(onDevice(A.local), std::make_shared<Halo<On>>(rows));
    T.guarded = hostT.guarded = true;
    T.stretchMark = hostT.stretch_mark = RBAMG_STRETCH_MARK;
    require(rbamg_split(&pool, &hostT, &settings, &splitting));
    kind = toDevice<On>(splitting.kind, rows);
  }
  Sample(const Sample &) = delete;
  Sample &operator=(const Sample &) = delete;
  ~Sample() { rbamg_pool_close(&pool); }

  rbamg_sparse sparseOf(const Rows &entries, int columns) {
    rbamg_sparse matrix{};
    size_t next = 0;
    for (const auto &row : entries) {
      next += row.size();
    }
    require(rbamg_csr_allocate(&pool, static_cast<int>(entries.size()), next, &matrix.local) &&
            rbamg_layout_create(&pool, columns, &matrix.columns.layout) &&
            rbamg_halo_connect(&pool, &matrix.columns));
    next = 0;
    for (size_t i = 0; i < entries.size(); i++) {
      for (const auto &[column, value] : entries[i]) {
        matrix.local.column[next] = column;
        matrix.local.value[next++] = value;
      }
      matrix.local.start[i + 1] = next;
    }
    return matrix;
  }

  int rows;
  rbamg_context context{};
  rbamg_pool pool = rbamg_pool_open(&context);
  rbamg_sparse A{};
  rbamg_propagator hostT{};
  rbamg_splitting splitting{};
  Propagator<On> T;
  Array<On, signed char> kind;
};

// The first has more rows than a batch of the flow on up to four threads.
inline std::vector<Rows> samples() {
  return {grid(34, 0), grid(12, 5), centralStep(20), irregular(200), clique(70), grid(1, 0), {}};
}

} // namespace RBAMG::portable
#endif
