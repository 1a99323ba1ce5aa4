// What both examples solve, and how they check it.
#ifndef RBAMG_EXAMPLE_GALERI_PROBLEM_HPP
#define RBAMG_EXAMPLE_GALERI_PROBLEM_HPP

#include <Galeri_XpetraMatrixTypes.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

using Teuchos::RCP;
using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<>;
using Vectors = Tpetra::MultiVector<>;
using Operator = Tpetra::Operator<>;

// Convection-diffusion on a square, upwind.
inline RCP<Matrix> convectionDiffusion(Map::global_ordinal_type side, double wind) {
  const RCP<const Map> map = Teuchos::rcp(new Map(side * side, 0, Tpetra::getDefaultComm()));
  return Galeri::Xpetra::Cross2D<double, int, Map::global_ordinal_type, Map, Matrix>(
      map, side, side, 4 + wind, -1 - wind, -1, -1, -1, Galeri::Xpetra::DIR_ALL);
}

inline double relativeResidual(const Operator &A, const Vectors &x, const Vectors &b) {
  Vectors r(b, Teuchos::Copy);
  A.apply(x, r, Teuchos::NO_TRANS, -1, 1);
  return r.getVector(0)->norm2() / b.getVector(0)->norm2();
}

#endif
