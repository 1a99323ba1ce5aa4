// Jacobi and multicolour Gauss-Seidel sweeps.
#ifndef RBAMG_KOKKOS_RELAXATION_HPP
#define RBAMG_KOKKOS_RELAXATION_HPP

#include "kernels/prefetch.h"
#include "kokkos/colouring.hpp"
#include "kokkos/propagator.hpp"

namespace RBAMG::portable {

// In the order of the choices of "rbamg: relaxation".
enum class Method { GaussSeidel, Jacobi, L1Jacobi };

// Gauss-Seidel visits the colours of the coarse and then of the fine points before the correction,
// and the exact reverse after it.
enum class Side { Before, After };

struct RelaxationSettings {
  Method method;
  double damping; // of Jacobi
};

template <class On>
struct Relaxation {
  Method method;
  Propagator<On> T;
  Array<On, double> weight;  // the diagonal of M
  Array<On, double> iterate; // work: own rows and ghosts
  Colouring<On> colouring;
  Matrix<On> byColour; // A in that order, so that a launch reads its rows as one stream
};

template <class On>
Relaxation<On> relaxationOf(const Propagator<On> &T, const signed char *kind,
                            RelaxationSettings settings) {
  Relaxation<On> relaxation{settings.method,
                            T,
                            uninitialized<On, double>(T.A.rows),
                            zeros<On, double>(T.halo->size()),
                            Colouring<On>(),
                            Matrix<On>()};
  const rbamg_csr A = T.A.csr();
  const double *inverse = T.inverseDiagonal.data();
  const bool guarded = T.guarded;
  double *weight = relaxation.weight.data();
  On::forEach(
      "RBAMG relaxation weights", A.rows, KOKKOS_LAMBDA(int i) {
        const rbamg_row row = rbamg_row_of(&A, i);
        if (settings.method == Method::Jacobi) {
          weight[i] = settings.damping * inverse[i];
        } else if (settings.method == Method::L1Jacobi) {
          weight[i] = rbamg_l1_jacobi_weight(row, i);
        } else {
          const double opposed =
              guarded ? rbamg_opposed_coupling(rbamg_survey_row(row, i), inverse[i]) : 0;
          const double safe = rbamg_safe_weight(opposed, inverse[i]);
          weight[i] = rbamg_gauss_seidel_weight(row, i, A.rows, kind, safe);
        }
      });
  if (settings.method == Method::GaussSeidel) {
    relaxation.colouring = colourRows(T.A, kind);
    relaxation.byColour = reorderRows<On>(A, relaxation.colouring.order.data());
  }
  return relaxation;
}

// Collective.
template <class On>
void jacobiSweep(const Relaxation<On> &relaxation, const double *b, double *x) {
  const rbamg_csr A = relaxation.T.A.csr();
  const double *weight = relaxation.weight.data();
  double *iterate = relaxation.iterate.data();
  copy<On>(A.rows, x, iterate);
  update(*relaxation.T.halo, iterate);
  On::forEach(
      "RBAMG Jacobi", A.rows, KOKKOS_LAMBDA(int i) {
        x[i] = rbamg_relax_row(rbamg_row_of(&A, i), i, weight[i], b ? b[i] : 0, iterate);
      });
}

// Collective. Relaxes the points of one kind in the relaxation's iterate.
template <class On>
void colouredSweep(const Relaxation<On> &relaxation, bool coarse, Side side, const double *b) {
  const Colouring<On> &colouring = relaxation.colouring;
  const rbamg_csr A = relaxation.byColour.csr();
  const int *order = colouring.order.data();
  const double *weight = relaxation.weight.data();
  double *x = relaxation.iterate.data();
  update(*relaxation.T.halo, x);
  for (int step = 0; step < colouring.colours; step++) {
    const int colour = (coarse ? 0 : colouring.colours) +
                       (side == Side::Before ? step : colouring.colours - 1 - step);
    const int first = static_cast<int>(colouring.start[colour]);
    const int count = static_cast<int>(colouring.start[colour + 1] - colouring.start[colour]);
    On::forEach(
        "RBAMG Gauss-Seidel", count, KOKKOS_LAMBDA(int k) {
          const int i = order[first + k];
          const rbamg_row row = rbamg_row_of(&A, first + k);
          RBAMG_PREFETCH(row.value, 2048);
          RBAMG_PREFETCH(row.column, 1024);
          x[i] = rbamg_relax_row(row, i, weight[i], b ? b[i] : 0, x);
        });
  }
}

// Collective. With a zero guess, x is not read. Without one, a null b stands for zero, so that a
// sweep applies T.
template <class On>
void relax(const Relaxation<On> &relaxation, Side side, int sweeps, bool zeroGuess, const double *b,
           double *x) {
  const int rows = relaxation.T.A.rows;
  if (relaxation.method == Method::GaussSeidel) {
    copy<On>(rows, zeroGuess ? nullptr : x, relaxation.iterate.data());
    for (int half = 0; half < 2 * sweeps; half++) {
      colouredSweep(relaxation, (half % 2 == 0) == (side == Side::Before), side, b);
    }
    copy<On>(rows, relaxation.iterate.data(), x);
    return;
  }
  const double *weight = relaxation.weight.data();
  if (zeroGuess) {
    On::forEach(
        "RBAMG first sweep", rows, KOKKOS_LAMBDA(int i) { x[i] = weight[i] * b[i]; });
  }
  for (int sweep = zeroGuess ? 1 : 0; sweep < sweeps; sweep++) {
    jacobiSweep(relaxation, b, x);
  }
}

} // namespace RBAMG::portable
#endif
