// The dense theory as a C++ caller uses it.
#include "theory/theory.hpp"

#include <gtest/gtest.h>

#include <vector>

TEST(DenseTheory, SolvesOnTheCallersArraysAndThrowsTheCause) {
  std::vector<double> entries = {2, -1, 0, -1, 2, -1, 0, -1, 2};
  std::vector<double> rhs = {0, 0, 4};
  const std::vector<int> isCoarse = {0, 1, 0};

  RBAMG::DenseArena arena;
  const rbamg_dense_matrix a = rbamg_dense_view(3, 3, entries.data());
  const auto relaxation =
      rbamg_dense_relaxation_create(arena, a, rbamg_dense_jacobi(arena, a, 0.5));
  const auto basis = rbamg_dense_basis_injection(arena, 3, isCoarse.data());
  const auto model = rbamg_dense_model_create(arena, &relaxation, &basis, basis.p_dual, 2);
  const auto method = rbamg_dense_method_create(arena, &model, RBAMG_DENSE_EXACT);
  const rbamg_dense_matrix x = rbamg_dense_cycle(arena, &method, rbamg_dense_view(3, 1, rhs.data()),
                                                 rbamg_dense_zeros(arena, 3, 1, false));
  arena.check();
  for (int i = 0; i < 3; i++) {
    EXPECT_NEAR(rbamg_dense_real(x, i, 0), i + 1, 1e-14);
  }

  rbamg_dense_inverse(arena, rbamg_dense_zeros(arena, 2, 2, false), "zero");
  EXPECT_THROW(arena.check(), std::runtime_error);
  EXPECT_NO_THROW(arena.check());
}
