// A host that leaves it to the C API to start Kokkos. That happens once, so each test is a process.
#include <Kokkos_Core.hpp>
#include <gtest/gtest.h>
#include <rbamg.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>
#endif

namespace {

#ifdef KOKKOS_ENABLE_OPENMP
constexpr bool threaded = true;
#else
constexpr bool threaded = false;
#endif

void setThreadsOfHost([[maybe_unused]] int threads) {
#ifdef KOKKOS_ENABLE_OPENMP
  omp_set_num_threads(threads);
#endif
}

int threadsOfKokkosAfterSetMatrix(const char *threadsOption) {
  const int64_t offsets[] = {0, 1}, column = 0;
  const double value = 2;
  const rbamg_matrix matrix = {1, nullptr, offsets, &column, &value, 0, RBAMG_REAL};
  rbamg_solver *solver = nullptr;
  EXPECT_EQ(rbamg_solver_create(MPI_COMM_SELF, &solver), RBAMG_SUCCESS);
  EXPECT_EQ(rbamg_solver_set_option(solver, "rbamg: threads", threadsOption), RBAMG_SUCCESS);
  EXPECT_FALSE(Kokkos::is_initialized());
  EXPECT_EQ(rbamg_solver_set_matrix(solver, &matrix), RBAMG_SUCCESS);
  rbamg_solver_destroy(&solver);
  EXPECT_TRUE(Kokkos::is_initialized());
  return Kokkos::DefaultHostExecutionSpace().concurrency();
}

// Of a chain that is long enough for threads, which relax its parts in another order.
std::vector<double> oneCycle(const char *threadsOption) {
  constexpr int64_t rows = 20000;
  std::vector<int64_t> offsets = {0}, columns;
  std::vector<double> values, b(rows, 1), x(rows);
  for (int64_t i = 0; i < rows; i++) {
    for (int64_t j = std::max<int64_t>(i - 2, 0); j <= std::min(i + 2, rows - 1); j++) {
      columns.push_back(j);
      values.push_back(i == j ? 4 : -1);
    }
    offsets.push_back(static_cast<int64_t>(columns.size()));
  }
  const rbamg_matrix matrix = {rows,          nullptr, offsets.data(), columns.data(),
                               values.data(), 0,       RBAMG_REAL};
  rbamg_solver *solver = nullptr;
  EXPECT_EQ(rbamg_solver_create(MPI_COMM_SELF, &solver), RBAMG_SUCCESS);
  if (threadsOption) {
    EXPECT_EQ(rbamg_solver_set_option(solver, "rbamg: threads", threadsOption), RBAMG_SUCCESS);
  }
  EXPECT_EQ(rbamg_solver_set_matrix(solver, &matrix), RBAMG_SUCCESS);
  EXPECT_EQ(rbamg_solver_apply(solver, 1, b.data(), x.data()), RBAMG_SUCCESS);
  rbamg_solver_destroy(&solver);
  return x;
}

TEST(KokkosStart, OneThreadByDefault) {
  setThreadsOfHost(5);
  EXPECT_EQ(threadsOfKokkosAfterSetMatrix("0"), 1);
#ifdef KOKKOS_ENABLE_OPENMP
  EXPECT_EQ(omp_get_max_threads(), 5);
#endif
}

TEST(KokkosStart, ThreadsOfTheOption) {
  EXPECT_EQ(threadsOfKokkosAfterSetMatrix("3"), threaded ? 3 : 1);
}

TEST(KokkosStart, ThreadsOfTheEnvironment) {
  setenv("OMP_NUM_THREADS", "2", 1);
  setThreadsOfHost(2); // as OpenMP does when it reads that
  EXPECT_EQ(threadsOfKokkosAfterSetMatrix("3"), threaded ? 2 : 1);
  EXPECT_NE(oneCycle("2"), oneCycle("0"));
  EXPECT_EQ(oneCycle(nullptr), oneCycle(threaded ? "2" : "0"));
}

} // namespace

int main(int argc, char **argv) {
  unsetenv("OMP_NUM_THREADS");
  unsetenv("KOKKOS_NUM_THREADS");
  MPI_Init(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
