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
  double damping;                 // of Jacobi
  const double *weight = nullptr; // of Gauss-Seidel, on the device; if null, each row finds its own
};

// Gauss-Seidel numbers the own points by colour. A launch then reads its rows, its weights and its
// right-hand sides as streams, and not a few items from each cache line.
template <class On>
struct ByColour {
  Colouring<On> colouring;
  Array<On, int> place; // of each point
  Matrix<On> A;
  Array<On, double> b; // work
};

template <class On>
ByColour<On> byColour(const Matrix<On> &A, const signed char *kind) {
  const Colouring<On> colouring = colourRows(A, kind);
  const auto places = uninitialized<On, int>(A.rows);
  const int *order = colouring.order.data();
  int *place = places.data();
  On::forEach(
      "RBAMG places", A.rows, KOKKOS_LAMBDA(int k) { place[order[k]] = k; });
  return {colouring, places, reorder<On>(A.csr(), order, place), uninitialized<On, double>(A.rows)};
}

template <class On>
struct Relaxation {
  Method method;
  Propagator<On> T;
  ByColour<On> coloured;     // empty for Jacobi; else the next two follow its numbering
  Array<On, double> weight;  // the diagonal of M
  Array<On, double> iterate; // work: own rows and ghosts
};

template <class On>
Relaxation<On> relaxationOf(const Propagator<On> &T, const signed char *kind,
                            RelaxationSettings settings) {
  Relaxation<On> relaxation{settings.method, T,
                            settings.method == Method::GaussSeidel ? byColour(T.A, kind)
                                                                   : ByColour<On>(),
                            uninitialized<On, double>(T.A.rows), zeros<On, double>(T.halo->size())};
  const int *place = relaxation.coloured.place.data();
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
        } else if (settings.weight) {
          weight[place[i]] = settings.weight[i];
        } else {
          const double opposed =
              guarded ? rbamg_opposed_coupling(rbamg_survey_row(row, i), inverse[i]) : 0;
          const double safe = rbamg_safe_weight(opposed, inverse[i]);
          weight[place[i]] = rbamg_gauss_seidel_weight(row, i, A.rows, kind, safe);
        }
      });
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
void colouredSweep(const Relaxation<On> &relaxation, bool coarse, Side side, bool fromZero) {
  const Colouring<On> &colouring = relaxation.coloured.colouring;
  const rbamg_csr A = relaxation.coloured.A.csr();
  const int *place = relaxation.coloured.place.data();
  const double *b = relaxation.coloured.b.data();
  const double *weight = relaxation.weight.data();
  double *x = relaxation.iterate.data();
  exchange(
      *relaxation.T.halo, KOKKOS_LAMBDA(int i) { return x[place[i]]; },
      KOKKOS_LAMBDA(int g, double value) { x[A.rows + g] = value; });
  for (int step = 0; step < colouring.colours; step++) {
    const int colour = (coarse ? 0 : colouring.colours) +
                       (side == Side::Before ? step : colouring.colours - 1 - step);
    const int first = static_cast<int>(colouring.start[colour]);
    const int count = static_cast<int>(colouring.start[colour + 1] - colouring.start[colour]);
    if (fromZero && step == 0) {
      On::forEach(
          "RBAMG first colour", count,
          KOKKOS_LAMBDA(int k) { x[first + k] = weight[first + k] * b[first + k]; });
      continue;
    }
    On::forEach(
        "RBAMG Gauss-Seidel", count, KOKKOS_LAMBDA(int k) {
          const int p = first + k;
          const rbamg_row row = rbamg_row_of(&A, p);
          RBAMG_PREFETCH(row.value, 2048);
          RBAMG_PREFETCH(row.column, 1024);
          x[p] = rbamg_relax_row(row, p, weight[p], b[p], x);
        });
  }
}

// Collective.
template <class On>
void gaussSeidel(const Relaxation<On> &relaxation, Side side, int sweeps, bool zeroGuess,
                 const double *b, double *x) {
  const int rows = relaxation.T.A.rows;
  const int *place = relaxation.coloured.place.data();
  double *placedB = relaxation.coloured.b.data();
  double *iterate = relaxation.iterate.data();
  On::forEach(
      "RBAMG to colours", rows, KOKKOS_LAMBDA(int i) {
        placedB[place[i]] = b ? b[i] : 0;
        iterate[place[i]] = zeroGuess ? 0 : x[i];
      });
  for (int half = 0; half < 2 * sweeps; half++) {
    colouredSweep(relaxation, (half % 2 == 0) == (side == Side::Before), side,
                  zeroGuess && half == 0);
  }
  On::forEach(
      "RBAMG from colours", rows, KOKKOS_LAMBDA(int i) { x[i] = iterate[place[i]]; });
}

// Collective. With a zero guess, x is not read. Without one, a null b stands for zero, so that a
// sweep applies T.
template <class On>
void relax(const Relaxation<On> &relaxation, Side side, int sweeps, bool zeroGuess, const double *b,
           double *x) {
  const int rows = relaxation.T.A.rows;
  if (relaxation.method == Method::GaussSeidel) {
    gaussSeidel(relaxation, side, sweeps, zeroGuess, b, x);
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
