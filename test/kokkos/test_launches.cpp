// The launches against the host core, with the rows run in each order of TestLauncher.
#include "core/relaxation.h"
#include "core/restriction.h"
#include "kokkos/flow.hpp"
#include "kokkos/history.hpp"
#include "kokkos/ideal_restriction.hpp"
#include "kokkos/splitting.hpp"
#include "samples.hpp"

#include <gtest/gtest.h>

namespace RBAMG::portable {
namespace {

class Launches : public testing::TestWithParam<Order> {
  void SetUp() override {
    On::order = GetParam();
    if (On::order == Order::Threads && !On::onHost) {
      GTEST_SKIP() << "host threads cannot reach the device's memory";
    }
  }
};

// Compilers differ in where they fuse a product and a sum.
void expectClose(const Vector &actual, const double *expected) {
  for (size_t i = 0; i < actual.size(); i++) {
    ASSERT_NEAR(actual[i], expected[i], 1e-12 * (1 + fabs(expected[i]))) << "at " << i;
  }
}

void expectSame(const Matrix<On> &actual, const rbamg_csr &expected) {
  const size_t entries = rbamg_csr_entries(&expected);
  ASSERT_EQ(onHost(actual.start), std::vector(expected.start, expected.start + expected.rows + 1));
  ASSERT_EQ(onHost(actual.column), std::vector(expected.column, expected.column + entries));
  expectClose(onHost(actual.value), expected.value);
}

rbamg_flow_settings flowSettings(int steps, rbamg_truncation truncation) {
  rbamg_flow_settings settings{};
  settings.steps = steps;
  settings.truncation = truncation;
  return settings;
}

rbamg_sparse hostFlow(Sample &level, const rbamg_flow_settings &settings) {
  rbamg_sparse P{};
  require(rbamg_flow(&level.pool, &level.hostT, &level.splitting, &settings,
                     &level.splitting.coarse_layout, &P));
  return P;
}

Vector relaxed(const Relaxation<On> &relaxation, Side side, bool zeroGuess, const Vector &b,
               const Vector &start) {
  const auto x = toDevice<On>(start.data(), start.size());
  relax(relaxation, side, 2, zeroGuess, toDevice<On>(b.data(), b.size()).data(), x.data());
  return onHost(x);
}

TEST_P(Launches, PropagatorIsTheHosts) {
  for (const Rows &rows : samples()) {
    const Sample level(rows);
    expectClose(onHost(level.T.inverseDiagonal), level.hostT.inverse_diagonal);
    EXPECT_NEAR(largestOpposedCoupling(level.T), level.hostT.largest_opposed_coupling, 1e-12);
    EXPECT_EQ(firstFaultyRow(level.T, Fault::NoDiagonal), -1);
  }
  for (const double diagonal : {0.0, double{NAN}, double{INFINITY}}) {
    Rows rows = grid(3, 0);
    rows[4][4] = rows[7][7] = diagonal;
    const Sample level(rows);
    EXPECT_EQ(firstFaultyRow(level.T, Fault::NoDiagonal), diagonal == 0 ? 4 : -1);
    EXPECT_EQ(firstFaultyRow(level.T, Fault::NotFinite), diagonal == 0 ? -1 : 4);
  }
}

TEST_P(Launches, SplittingIsTheHosts) {
  for (const Rows &rows : samples()) {
    for (const double bound : {0.0, 0.4}) {
      const Sample level(rows, bound);
      EXPECT_EQ(onHost(split(level.T, 0.25, bound)), onHost(level.kind));
    }
  }
  EXPECT_GT(Sample(irregular(200), 0.4).splitting.coarse,
            Sample(irregular(200), 0).splitting.coarse);
}

TEST_P(Launches, FlowIsTheHosts) {
  for (const Rows &rows : samples()) {
    Sample level(rows);
    for (const rbamg_flow_settings &settings :
         {flowSettings(0, {2, 0.3}), flowSettings(1, {4, 0.3}), flowSettings(3, {1000, 0})}) {
      const Prolongator<On> P =
          flow(level.T, level.kind.data(), settings.steps, settings.truncation);
      EXPECT_EQ(P.columns.owned, level.splitting.coarse);
      expectSame(P.P, hostFlow(level, settings).local);
    }
  }
}

TEST_P(Launches, DualFlowIsTheHosts) {
  const rbamg_flow_settings settings = flowSettings(1, {4, 0.3});
  for (const Rows &rows : samples()) {
    Sample level(rows);
    Vector scale = seeded(3, level.rows);
    for (double &factor : scale) {
      factor += 2;
    }
    rbamg_balance balance{};
    balance.scale = scale.data();
    const rbamg_sparse P = hostFlow(level, settings);
    rbamg_sparse adjoint{}, R{}, Z{};
    require(rbamg_sparse_transpose(&level.pool, &level.A, scale.data(), &adjoint) &&
            rbamg_restriction(&level.pool, &level.hostT, &level.splitting, &balance, &settings, &P,
                              &R) &&
            rbamg_sparse_transpose(&level.pool, &R, nullptr, &Z));
    for (int i = 0; i < level.rows; i++) {
      for (size_t k = Z.local.start[i]; k < Z.local.start[i + 1]; k++) {
        Z.local.value[k] /= scale[i];
      }
    }
    const Propagator<On> dual = dualOf(level.T, toDevice<On>(scale.data(), scale.size()).data(),
                                       onDevice(adjoint.local), level.T.halo);
    expectSame(flow(dual, level.kind.data(), 1, settings.truncation).P, Z.local);
  }
}

TEST_P(Launches, IdealRestrictionIsTheHosts) {
  const rbamg_flow_settings settings = flowSettings(1, {4, 0.3});
  Rows upwind(60);
  for (int i = 0; i < 60; i++) {
    upwind[i][std::max(i - 1, 0)] = -1;
    upwind[i][i] = 1 + 0.01 * i;
  }
  Sample level(upwind), inexact(grid(12, 5));
  const rbamg_sparse P = hostFlow(level, settings);
  const rbamg_balance balance{};
  rbamg_sparse R{};
  require(
      rbamg_restriction(&level.pool, &level.hostT, &level.splitting, &balance, &settings, &P, &R));
  EXPECT_TRUE(reducesExactly(level.T, level.kind.data(), onDevice(P.local).csr()));
  EXPECT_FALSE(reducesExactly(inexact.T, inexact.kind.data(),
                              onDevice(hostFlow(inexact, settings).local).csr()));
  expectSame(idealRestriction(level.T, level.kind.data(), nullptr), R.local);
}

TEST_P(Launches, RenumberingSortsTheRows) {
  Rows rows = irregular(50), mirrored(50);
  std::vector<int> index(50);
  for (int i = 0; i < 50; i++) {
    index[i] = 49 - i;
    for (const auto &[column, value] : rows[i]) {
      mirrored[i][49 - column] = value;
    }
  }
  Sample level(rows);
  expectSame(renumber(level.T.A, toDevice<On>(index.data(), 50).data()),
             level.sparseOf(mirrored, 50).local);
}

TEST_P(Launches, ColoursSeparateRivals) {
  for (const Rows &rows : samples()) {
    const Sample level(rows);
    const std::vector<int> colour = onHost(colourEachKind(level.T.A, level.kind.data()));
    for (int i = 0; i < level.rows; i++) {
      for (const auto &entry : rows[i]) {
        const int j = entry.first;
        ASSERT_TRUE(j == i || level.splitting.kind[j] != level.splitting.kind[i] ||
                    colour[j] != colour[i]);
      }
    }
    On::order = Order::Native;
    EXPECT_EQ(colour, onHost(colourEachKind(level.T.A, level.kind.data())));
    On::order = GetParam();
  }
}

// Multicolour Gauss-Seidel is the host's sequential sweep over the rows in the order of colours.
TEST_P(Launches, SweepsAreTheHosts) {
  for (const Rows &rows : samples()) {
    Sample level(rows);
    const Vector b = seeded(1, level.rows);
    for (const auto &[method, hostMethod] :
         {std::pair(Method::GaussSeidel, RBAMG_GAUSS_SEIDEL),
          std::pair(Method::Jacobi, RBAMG_JACOBI), std::pair(Method::L1Jacobi, RBAMG_L1_JACOBI)}) {
      const Relaxation<On> relaxation =
          relaxationOf(level.T, level.kind.data(), {method, 0.7, true});
      std::vector<int> order = onHost(relaxation.colouring.order);
      rbamg_splitting coloured = level.splitting;
      coloured.order = order.data();
      rbamg_relaxation host{};
      require(
          rbamg_relaxation_create(&level.pool, &level.hostT, &coloured, hostMethod, 0.7, &host));
      for (const bool before : {true, false}) {
        Vector x = before ? Vector(level.rows, NAN) : seeded(2, level.rows);
        const Vector actual =
            relaxed(relaxation, before ? Side::Before : Side::After, before, b, x);
        rbamg_relax(&host, before ? RBAMG_BEFORE_CORRECTION : RBAMG_AFTER_CORRECTION, 2, before,
                    b.data(), x.data());
        expectClose(actual, x.data());
      }
      std::sort(order.begin(), order.end());
      EXPECT_EQ(std::adjacent_find(order.begin(), order.end()), order.end());
    }
  }
}

// With b = 0, the fine part of x + h is what compatible sweeps make of the first fine part while
// the coarse part is held at its last value.
TEST_P(Launches, MemoryCollapsesToCompatibleSweeps) {
  constexpr int sweeps = 3;
  Sample level(grid(12, 5));
  const int coarse = level.splitting.coarse;
  const rbamg_csr P = hostFlow(level, flowSettings(1, {4, 0.3})).local;
  const int *point = level.splitting.order;
  Rows injection(coarse);
  for (int c = 0; c < coarse; c++) {
    injection[c][point[c]] = 1;
  }
  const Basis<On> basis{onDevice(P), onDevice(level.sparseOf(injection, level.rows).local),
                        std::make_shared<Halo<On>>(coarse), level.T.halo};
  const Relaxation<On> jacobi = relaxationOf(level.T, nullptr, {Method::Jacobi, 0.7, false});
  const Vector start = seeded(4, level.rows), zero(level.rows);
  const auto x = toDevice<On>(start.data(), start.size());
  const auto history = relaxWithHistory(jacobi, basis, sweeps, nullptr, x.data());
  const Vector h = onHost(memoryOf(jacobi, basis, history));

  // v plus `sign` times P times the coarse part of w.
  const auto shifted = [&](Vector v, double sign, const Vector &w) {
    for (int i = 0; i < level.rows; i++) {
      for (size_t k = P.start[i]; k < P.start[i + 1]; k++) {
        v[i] += sign * P.value[k] * w[point[P.column[k]]];
      }
    }
    return v;
  };
  rbamg_relaxation host{};
  require(rbamg_relaxation_create(&level.pool, &level.hostT, &level.splitting, RBAMG_JACOBI, 0.7,
                                  &host));
  const Vector last = onHost(x);
  Vector expected = shifted(start, -1, start);
  for (int l = 0; l < sweeps; l++) {
    expected = shifted(expected, 1, last);
    rbamg_relax(&host, RBAMG_BEFORE_CORRECTION, 1, false, zero.data(), expected.data());
    expected = shifted(expected, -1, expected);
  }
  Vector actual = shifted(last, -1, last);
  for (int i = 0; i < level.rows; i++) {
    actual[i] += h[i];
  }
  expectClose(actual, expected.data());
  EXPECT_GT(*std::max_element(h.begin(), h.end()), 1e-3);
}

std::string nameOf(const testing::TestParamInfo<Order> &info) {
  const char *const names[] = {"Native", "Shuffled", "Threads"};
  return names[info.index];
}

INSTANTIATE_TEST_SUITE_P(Rows, Launches,
                         testing::Values(Order::Native, Order::Shuffled, Order::Threads), nameOf);

} // namespace
} // namespace RBAMG::portable

int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return RUN_ALL_TESTS();
}
