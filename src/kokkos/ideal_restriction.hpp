// The restriction of a level whose fine points have only coarse neighbours: it needs no dual flow.
#ifndef RBAMG_KOKKOS_IDEAL_RESTRICTION_HPP
#define RBAMG_KOKKOS_IDEAL_RESTRICTION_HPP

#include "kokkos/flow.hpp"

namespace RBAMG::portable {

// Collective. Whether each fine row has only coarse neighbours, and P keeps them all.
template <class On>
bool reducesExactly(const Propagator<On> &T, const signed char *kind, const rbamg_csr &P) {
  const rbamg_csr A = T.A.csr();
  const auto inexact = KOKKOS_LAMBDA(int i) {
    const rbamg_row row = rbamg_row_of(&A, i);
    int coarse = 0;
    for (int k = 0; k < row.length; k++) {
      coarse += kind[row.column[k]] == RBAMG_COARSE;
    }
    return kind[i] != RBAMG_COARSE &&
           (coarse + 1 != row.length || coarse != rbamg_row_of(&P, i).length);
  };
  return T.halo->largest(On::largest("RBAMG exact reduction", A.rows, inexact)) == 0;
}

// Collective. A sorted row for each own coarse point, with the columns of A. The scale may be null.
template <class On>
Matrix<On> idealRestriction(const Propagator<On> &T, const signed char *kind, const double *scale) {
  const rbamg_csr A = T.A.csr();
  CoarseColumns coarse;
  const auto indices = numberCoarsePoints(*T.halo, kind, coarse);
  const auto points = uninitialized<On, int>(coarse.owned);
  const auto lengths = uninitialized<On, int>(coarse.owned);
  const auto inverses = uninitialized<On, double>(T.halo->size());
  const int *index = indices.data();
  int *point = points.data();
  int *length = lengths.data();
  double *inverse = inverses.data();
  copy<On>(A.rows, T.inverseDiagonal.data(), inverse);
  update(*T.halo, inverse);
  On::forEach(
      "RBAMG coarse points", A.rows, KOKKOS_LAMBDA(int i) {
        if (index[i] >= 0) {
          point[index[i]] = i;
        }
      });
  const Matrix<On> roomy = matrixWithRoom<On>(
      coarse.owned, KOKKOS_LAMBDA(int c) { return rbamg_row_of(&A, point[c]).length; });
  const rbamg_csr out = roomy.csr();
  On::forEach(
      "RBAMG ideal restriction", out.rows, KOKKOS_LAMBDA(int c) {
        const int i = point[c];
        int *column = out.column + out.start[c];
        double *value = out.value + out.start[c];
        length[c] = rbamg_ideal_restriction_row(rbamg_row_of(&A, i), i, scale ? scale[i] : 1, kind,
                                                inverse, column, value);
        rbamg_sort_row(length[c], column, value);
      });
  return compact<On>(out, length);
}

} // namespace RBAMG::portable
#endif
