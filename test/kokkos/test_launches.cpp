// The launches against the host core, with the rows run in each order of TestLauncher.
#include "core/dual.h"
#include "core/history.h"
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
    require(rbamg_sparse_transpose(&level.pool, &level.A, &level.A.columns.layout, scale.data(),
                                   &adjoint) &&
            rbamg_restriction(&level.pool, &level.hostT, &level.splitting, &balance, &settings, &P,
                              &R) &&
            rbamg_sparse_transpose(&level.pool, &R, &P.columns.layout, nullptr, &Z));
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
struct SameRelaxation {
  SameRelaxation(Sample &level, Method method)
      : device(relaxationOf(level.T, level.kind.data(), {method, 0.7})),
        order(onHost(device.coloured.colouring.order)), coloured(level.splitting) {
    coloured.order = order.data();
    require(rbamg_relaxation_create(&level.pool, &level.hostT, &coloured,
                                    static_cast<rbamg_relaxation_method>(method), 0.7, &host));
  }

  Relaxation<On> device;
  std::vector<int> order;
  rbamg_splitting coloured;
  rbamg_relaxation host{};
};

TEST_P(Launches, SweepsAreTheHosts) {
  for (const Rows &rows : samples()) {
    Sample level(rows);
    const Vector b = seeded(1, level.rows);
    for (const Method method : {Method::GaussSeidel, Method::Jacobi, Method::L1Jacobi}) {
      SameRelaxation M(level, method);
      for (const bool before : {true, false}) {
        Vector x = before ? Vector(level.rows, NAN) : seeded(2, level.rows);
        const Vector actual = relaxed(M.device, before ? Side::Before : Side::After, before, b, x);
        rbamg_relax(&M.host, before ? RBAMG_BEFORE_CORRECTION : RBAMG_AFTER_CORRECTION, 2, before,
                    b.data(), x.data());
        expectClose(actual, x.data());
      }
      std::sort(M.order.begin(), M.order.end());
      EXPECT_EQ(std::adjacent_find(M.order.begin(), M.order.end()), M.order.end());
    }
  }
}

void hostSweep(void *relaxation, bool zeroGuess, const double *b, double *x) {
  rbamg_relax(static_cast<const rbamg_relaxation *>(relaxation), RBAMG_BEFORE_CORRECTION, 1,
              zeroGuess, b, x);
}

TEST_P(Launches, HistoryAndMemoryAreTheHosts) {
  constexpr int depth = 3;
  for (const Rows &rows : {grid(12, 5), irregular(200), grid(1, 0)}) {
    Sample level(rows);
    const rbamg_sparse P = hostFlow(level, flowSettings(1, {4, 0.3}));
    rbamg_dual dual{};
    require(rbamg_dual_of_splitting(&level.pool, &level.splitting, &level.A.columns.layout,
                                    &level.splitting.coarse_layout, &dual));
    expectSame(injection(*level.T.halo, level.kind.data()).P, dual.anchor.local);
    const Basis<On> basis({onDevice(P.local), std::make_shared<Halo<On>>(level.splitting.coarse)},
                          {onDevice(dual.rows.local), level.T.halo});
    const Vector hostB = seeded(1, level.rows);
    const auto b = toDevice<On>(hostB.data(), hostB.size());
    for (const Method method : {Method::GaussSeidel, Method::Jacobi}) {
      SameRelaxation M(level, method);
      rbamg_dynamics host{};
      require(
          rbamg_dynamics_create(&level.pool, {hostSweep, &M.host}, &P, &dual.rows, depth, &host));
      for (const bool zeroGuess : {true, false}) {
        const Vector start = zeroGuess ? Vector(level.rows, NAN) : seeded(2, level.rows);
        Vector expected = start, hostHistory(size_t{depth} * level.splitting.coarse);
        auto x = toDevice<On>(start.data(), start.size());
        const auto history = uninitialized<On, double>(hostHistory.size());
        relaxWithHistory(M.device, basis, depth, zeroGuess, b.data(), x.data(), history.data());
        rbamg_relax_with_history(&host, zeroGuess, hostB.data(), expected.data(),
                                 hostHistory.data());
        expectClose(onHost(history), hostHistory.data());
        addMemory(M.device, basis, depth, history.data(), x.data());
        rbamg_add_memory(&host, hostHistory.data(), expected.data());
        expectClose(onHost(x), expected.data());

        expected = start;
        x = toDevice<On>(start.data(), start.size());
        relaxCompatibly(M.device, basis, depth, zeroGuess, b.data(), x.data());
        rbamg_relax_compatibly(&host, zeroGuess, hostB.data(), expected.data());
        expectClose(onHost(x), expected.data());
      }
    }
  }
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
