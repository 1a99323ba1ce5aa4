// What the tests of the C++ entry points share.
#ifndef RBAMG_TEST_MUELU_HELPERS_HPP
#define RBAMG_TEST_MUELU_HELPERS_HPP

#include "muelu/compat.hpp"
#include "muelu/krylov.hpp"

#include <MueLu_Hierarchy.hpp>
#include <RBAMG_CreateTpetraPreconditioner.hpp>
#include <gtest/gtest.h>

#include <cmath>

namespace RBAMG {

using Preconditioner = MueLu::TpetraOperator<Scalar, LO, GO, Node>;

inline TpetraVectors roughVectors(const RCP<const TpetraMap> &map, int count = 1) {
  TpetraVectors vectors(map, count);
  for (const GO row : compat::localElements(*map)) {
    for (int j = 0; j < count; j++) {
      vectors.replaceGlobalValue(row, j, std::sin(static_cast<double>(row * row + j)));
    }
  }
  return vectors;
}

inline TpetraVectors applied(const TpetraOperator &op, const TpetraVectors &x) {
  TpetraVectors y(x.getMap(), x.getNumVectors());
  op.apply(x, y);
  return y;
}

inline double relativeDistance(const TpetraVectors &x, const TpetraVectors &reference) {
  TpetraVectors difference(x, Teuchos::Copy);
  difference.update(-1, reference, 1);
  return difference.getVector(0)->norm2() / reference.getVector(0)->norm2();
}

inline int iterations(const TpetraOperator &A, const TpetraOperator &preconditioner) {
  const TpetraVectors b = roughVectors(A.getRangeMap());
  TpetraVectors x(A.getDomainMap(), 1);
  const KrylovResult result = solveWithKrylov(A, preconditioner, b.getData(0).getRawPtr(),
                                              x.getDataNonConst(0).getRawPtr(), {});
  EXPECT_LE(relativeDistance(applied(A, x), b), 1e-8);
  return result.iterations;
}

inline ParameterList flat(const char *algorithm = "rbamg") {
  ParameterList list;
  return list.set("multigrid algorithm", algorithm).set("verbosity", "none");
}

inline RCP<Preconditioner> create(const RCP<TpetraOperator> &A, const ParameterList &list) {
  return RBAMG::CreateTpetraPreconditioner(A, list);
}

inline MueLu::Level &levelOf(const Preconditioner &preconditioner, int level) {
  return *preconditioner.GetHierarchy()->GetLevel(level);
}

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

} // namespace RBAMG
#endif
