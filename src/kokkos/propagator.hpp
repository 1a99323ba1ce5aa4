// The Jacobi propagator T = I - D^-1 A of one level.
#ifndef RBAMG_KOKKOS_PROPAGATOR_HPP
#define RBAMG_KOKKOS_PROPAGATOR_HPP

#include "kernels/relaxation.h"
#include "kokkos/halo.hpp"
#include "kokkos/sparse.hpp"

#include <memory>

namespace RBAMG::portable {

// A matrix whose columns number the rank's own points, then the halo's ghosts.
template <class On>
struct WithHalo {
  Matrix<On> local;
  std::shared_ptr<const Halo<On>> halo;
};

template <class On>
struct Propagator {
  Matrix<On> A; // numbered as in WithHalo
  std::shared_ptr<const Halo<On>> halo;
  Array<On, double> inverseDiagonal; // of own rows; 0 for a row without a diagonal or with NaN
  bool guarded = false;              // Gauss-Seidel enlarges pivots, and the flows allow for it
  double stretchMark = 0;            // as in kernels/stretching.h
};

template <class On>
Propagator<On> propagatorOf(const Matrix<On> &matrix, std::shared_ptr<const Halo<On>> halo) {
  Propagator<On> T{matrix, std::move(halo), uninitialized<On, double>(matrix.rows)};
  const rbamg_csr A = matrix.csr();
  double *inverseDiagonal = T.inverseDiagonal.data();
  On::forEach(
      "RBAMG diagonal", A.rows, KOKKOS_LAMBDA(int i) {
        const rbamg_row_survey row = rbamg_survey_row(rbamg_row_of(&A, i), i);
        const double inverse = 1 / row.diagonal;
        inverseDiagonal[i] = isfinite(row.magnitude * inverse) ? inverse : 0;
      });
  return T;
}

enum class Fault { NoDiagonal, NotFinite };

// The rank's first row with this fault, or -1.
template <class On>
int firstFaultyRow(const Propagator<On> &T, Fault fault) {
  const rbamg_csr A = T.A.csr();
  const double *inverseDiagonal = T.inverseDiagonal.data();
  const double fromEnd = On::largest(
      "RBAMG faulty rows", A.rows, KOKKOS_LAMBDA(int i) {
        if (inverseDiagonal[i] != 0) {
          return 0;
        }
        const bool finite = isfinite(rbamg_survey_row(rbamg_row_of(&A, i), i).magnitude);
        return finite == (fault == Fault::NoDiagonal) ? A.rows - i : 0;
      });
  return fromEnd > 0 ? A.rows - static_cast<int>(fromEnd) : -1;
}

// Collective. The largest sum of the negative entries of T in a row, by size.
template <class On>
double largestOpposedCoupling(const Propagator<On> &T) {
  const rbamg_csr A = T.A.csr();
  const double *inverseDiagonal = T.inverseDiagonal.data();
  return T.halo->largest(On::largest(
      "RBAMG opposed coupling", A.rows, KOKKOS_LAMBDA(int i) {
        return rbamg_opposed_coupling(rbamg_survey_row(rbamg_row_of(&A, i), i), inverseDiagonal[i]);
      }));
}

// The propagator of the dual flow, given the transpose of diag(scale) A. The scale may be null.
// Decoupled rows have no residual to restrict, and get no weights.
template <class On>
Propagator<On> dualOf(const Propagator<On> &T, const double *scale, const Matrix<On> &adjoint,
                      std::shared_ptr<const Halo<On>> halo) {
  Propagator<On> dual{adjoint, std::move(halo), uninitialized<On, double>(adjoint.rows), T.guarded,
                      T.stretchMark};
  const rbamg_csr A = T.A.csr();
  const double *primal = T.inverseDiagonal.data();
  double *inverseDiagonal = dual.inverseDiagonal.data();
  On::forEach(
      "RBAMG dual diagonal", A.rows, KOKKOS_LAMBDA(int i) {
        const rbamg_row_survey row = rbamg_survey_row(rbamg_row_of(&A, i), i);
        const bool decoupled = row.magnitude == fabs(row.diagonal);
        inverseDiagonal[i] = decoupled ? 0 : primal[i] / (scale ? scale[i] : 1);
      });
  return dual;
}

} // namespace RBAMG::portable
#endif
