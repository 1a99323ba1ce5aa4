// The C++ entry points move or scale a copy of some matrices, and the caller must not be able to
// tell, except by the speed.
#include "core/memory.h"
#include "helpers.hpp"
#include "muelu/errors.hpp"
#include "muelu/factories/matrix_bridge.hpp"

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Tpetra_Core.hpp>

#include <functional>
#include <numeric>
#include <random>

namespace RBAMG {
namespace {

using Add = std::function<void(GO column, double value)>;
using Rows = std::function<void(GO row, const Add &add)>;

// This rank's strip of whole nodes, from id 1 on.
std::vector<GO> stripOf(GO nodes, int size) {
  const RCP<const Comm> comm = Tpetra::getDefaultComm();
  const GO first = nodes * comm->getRank() / comm->getSize();
  const GO end = nodes * (comm->getRank() + 1) / comm->getSize();
  std::vector<GO> ids((end - first) * size);
  std::iota(ids.begin(), ids.end(), first * size + 1);
  return ids;
}

// The rows count from 0, and their ids from 1.
RCP<TpetraMatrix> assembled(const std::vector<GO> &ids, const Rows &rows) {
  const auto map = Teuchos::rcp(
      new TpetraMap(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), ids.data(),
                    static_cast<LO>(ids.size()), 1, Tpetra::getDefaultComm()));
  RCP<TpetraMatrix> A = Teuchos::rcp(new TpetraMatrix(map, 25));
  for (const GO id : ids) {
    std::vector<GO> columns;
    std::vector<double> values;
    rows(id - 1, [&](GO column, double value) {
      columns.push_back(column + 1);
      values.push_back(value);
    });
    A->insertGlobalValues(id, columns, values);
  }
  A->fillComplete();
  return A;
}

// Large enough on each rank to be renumbered.
GO scatteredSide() {
  return std::lround(std::sqrt(45000 * Tpetra::getDefaultComm()->getSize()));
}

RCP<TpetraMatrix> scattered(double wind, GO rowWithoutDiagonal = -1) {
  const GO side = scatteredSide();
  std::vector<GO> ids = stripOf(side * side, 1);
  std::shuffle(ids.begin(), ids.end(), std::mt19937(1));
  return assembled(ids, [&](GO row, const Add &add) {
    const GO columns[] = {row, row - 1, row + 1, row - side, row + side};
    const bool inside[] = {row != rowWithoutDiagonal, row % side > 0, row % side < side - 1,
                           row >= side, row < side * (side - 1)};
    const double values[] = {4 + wind, -1 - wind, -1, -1, -1};
    for (int k = 0; k < 5; k++) {
      if (inside[k]) {
        add(columns[k], values[k]);
      }
    }
  });
}

// Plane elasticity by differences. Each rank lists one displacement and then the other.
RCP<TpetraMatrix> byEquation(double stiffness, GO side = 40) {
  std::vector<GO> ids = stripOf(side * side, 2);
  std::stable_partition(ids.begin(), ids.end(), [](GO id) { return id % 2 == 1; });
  return assembled(ids, [&](GO row, const Add &add) {
    const GO node = row / 2, field = row % 2;
    for (int k = 0; k < 9; k++) {
      const GO dx = k % 3 - 1, dy = k / 3 - 1, x = node % side + dx, y = node / side + dy;
      if (x < 0 || y < 0 || x >= side || y >= side) {
        continue;
      }
      const GO first = 2 * (y * side + x);
      if (dx * dy != 0) {
        add(first + 1 - field, -stiffness * static_cast<double>(dx * dy) / 4);
      } else {
        const bool along = (field == 0 ? dx : dy) != 0;
        add(first + field, k == 4 ? 4 + 2 * stiffness : along ? -1 - stiffness : -1);
      }
    }
  });
}

// Mildly enough for the fields to be found, so that the rows are both moved and scaled.
RCP<TpetraMatrix> scaledFields(double value) {
  RCP<TpetraMatrix> A = byEquation(10 * value);
  TpetraVectors scale = roughVectors(A->getRowMap());
  for (double &entry : scale.getDataNonConst(0)) {
    entry = std::exp(0.2 * entry);
  }
  A->leftScale(*scale.getVector(0));
  A->rightScale(*scale.getVector(0));
  return A;
}

// Upwind DG with bilinear nodal elements, in a wind of (1, across).
RCP<TpetraMatrix> discontinuous(double across) {
  const GO side = 25;
  const double mass[2][2] = {{2, 1}, {1, 2}}, own[2][2] = {{0.5, 0.5}, {-0.5, 0.5}};
  return assembled(stripOf(side * side, 4), [&](GO row, const Add &add) {
    const GO element = row / 4, x = row % 2, y = row / 2 % 2;
    for (int c = 0; c < 4; c++) {
      const double ofX = mass[y][c / 2], ofY = across * mass[x][c % 2];
      add(element * 4 + c, own[x][c % 2] * ofX + own[y][c / 2] * ofY);
      if (element % side > 0 && x == 0 && c % 2 == 1) {
        add((element - 1) * 4 + c, -ofX);
      }
      if (element >= side && y == 0 && c / 2 == 1) {
        add((element - side) * 4 + c, -ofY);
      }
    }
  });
}

// Two fields, joined by a mixed derivative. The first node has only one row, and ranks cut others.
RCP<TpetraMatrix> partialNode(double coupling, GO brokenRow = -1) {
  const GO side = 40;
  return assembled(stripOf(2 * side * side - 1, 1), [&](GO row, const Add &add) {
    const GO node = (row + 1) / 2;
    for (int k = 0; k < 18; k++) {
      const GO dx = k / 2 % 3 - 1, dy = k / 6 - 1, x = node % side + dx, y = node / side + dy;
      const GO column = 2 * (y * side + x) + k % 2 - 1;
      const bool like = (column - row) % 2 == 0;
      const double diagonal = row == brokenRow ? NAN : 8;
      if (x >= 0 && x < side && y < side && column >= 0) {
        add(column, column == row ? diagonal : like ? -1 : coupling * static_cast<double>(dx * dy));
      }
    }
  });
}

// Biquadratic elements in a hierarchical basis. Each rank lists its vertices first.
RCP<TpetraMatrix> hierarchical(double anisotropy, GO side = 49) {
  // On a line, odd points are vertices. Entries are by the row's parity and the step, from -2 on.
  const double stiffness[2][5] = {{0, 0, 16. / 3, 0, 0}, {-1, 0, 2, 0, -1}};
  const double mass[2][5] = {{0, 1. / 3, 8. / 15, 1. / 3, 0},
                             {1. / 6, 1. / 3, 2. / 3, 1. / 3, 1. / 6}};
  std::vector<GO> ids = stripOf(side * side, 1);
  std::stable_partition(ids.begin(), ids.end(), [&](GO id) {
    return (id - 1) % side % 2 == 1 && (id - 1) / side % 2 == 1;
  });
  return assembled(ids, [&](GO row, const Add &add) {
    const GO x = row % side, y = row / side;
    for (int k = 0; k < 25; k++) {
      const int dx = k % 5, dy = k / 5;
      const GO toX = x + dx - 2, toY = y + dy - 2;
      if (toX >= 0 && toY >= 0 && toX < side && toY < side &&
          mass[x % 2][dx] * mass[y % 2][dy] > 0) {
        add(toY * side + toX, anisotropy * stiffness[x % 2][dx] * mass[y % 2][dy] +
                                  mass[x % 2][dx] * stiffness[y % 2][dy]);
      }
    }
  });
}

std::string faultOf(const std::function<void()> &call) {
  try {
    call();
  } catch (const Error &error) {
    return error.what();
  }
  return "none";
}

struct Case {
  const char *name;
  RCP<TpetraMatrix> (*matrix)(double parameter);
  int mostIterations;
};

const Case cases[] = {{"scattered", [](double wind) { return scattered(wind); }, 10},
                      {"byEquation", [](double value) { return byEquation(10 * value); }, 20},
                      {"scaledFields", scaledFields, 20},
                      {"discontinuous", discontinuous, 8},
                      {"partialNode", [](double value) { return partialNode(value); }, 12},
                      {"hierarchical", [](double value) { return hierarchical(value); }, 12}};

ParameterList asGiven() {
  return flat().set("rbamg: renumber", false).set("number of equations", 1);
}

RCP<TpetraMatrix> operatorOf(const Preconditioner &M, int level, const char *name) {
  return asTpetra(*levelOf(M, level).Get<RCP<XpetraMatrix>>(name));
}

TpetraVectors times(const TpetraOperator &op, const TpetraVectors &x) {
  EXPECT_TRUE(op.getDomainMap()->isSameAs(*x.getMap()));
  TpetraVectors y(op.getRangeMap(), 1);
  op.apply(x, y);
  return y;
}

void expectHierarchyOf(const RCP<TpetraMatrix> &A, const Preconditioner &M) {
  EXPECT_EQ(operatorOf(M, 0, "A"), A);
  const RCP<TpetraMatrix> coarse = operatorOf(M, 1, "A");
  // This is zero at the rows that padding has added, which RAP lacks.
  const TpetraVectors x = times(*operatorOf(M, 1, "R"), roughVectors(A->getRangeMap()));
  const TpetraVectors RAPx =
      times(*operatorOf(M, 1, "R"), times(*A, times(*operatorOf(M, 1, "P"), x)));
  EXPECT_LE(relativeDistance(RAPx, times(*coarse, x)), 1e-12);
  const TpetraVectors b = roughVectors(A->getRangeMap());
  EXPECT_LE(relativeDistance(applied(Preconditioner(M.GetHierarchy()), b), applied(M, b)), 1e-4);
}

class Arranged : public testing::TestWithParam<Case> {};

TEST_P(Arranged, ShowsAHierarchyOfTheCallersMatrix) {
  const RCP<TpetraMatrix> A = GetParam().matrix(0.6);
  const RCP<Preconditioner> M = create(A, flat());
  EXPECT_LE(iterations(*A, *M), GetParam().mostIterations);
  expectHierarchyOf(A, *M);
  const TpetraVectors b = roughVectors(A->getRangeMap(), 2);
  const TpetraVectors last = applied(*M, *b.getVector(1));
  EXPECT_EQ(relativeDistance(*applied(*M, b).getVector(1), last), 0);
  EXPECT_GT(relativeDistance(applied(*create(A, asGiven()), *b.getVector(1)), last), 1e-4);
}

TEST_P(Arranged, FollowsBothReuseFunctions) {
  const RCP<TpetraMatrix> A = GetParam().matrix(0.6);
  const RCP<TpetraMatrix> next = GetParam().matrix(0.65);
  const TpetraVectors b = roughVectors(next->getRangeMap());
  for (const std::string type : {"none", "RP", "full"}) {
    SCOPED_TRACE(type);
    const RCP<Preconditioner> ours = create(A, flat().set("reuse: type", type));
    const RCP<Preconditioner> stock = create(A, flat().set("reuse: type", type));
    const RCP<TpetraMatrix> coarse = operatorOf(*ours, 1, "A");
    RBAMG::ReuseTpetraPreconditioner(next, *ours);
    MueLu::ReuseTpetraPreconditioner(next, *stock);
    EXPECT_EQ(operatorOf(*ours, 1, "A") == coarse, type == "full");
    EXPECT_EQ(relativeDistance(applied(*stock, b), applied(*ours, b)), 0);
    EXPECT_LE(iterations(*next, *ours), 2 * GetParam().mostIterations);
    if (type != "full") {
      expectHierarchyOf(next, *ours);
      expectHierarchyOf(next, *stock);
    }
  }
}

void expectReleasedLevelsToActAlike(const RCP<TpetraMatrix> &A, const RCP<TpetraMatrix> &next,
                                    const ParameterList &list) {
  const long before = rbamg_live_allocations();
  const RCP<Preconditioner> kept = create(A, list);
  const long ofKept = rbamg_live_allocations() - before;
  const RCP<Preconditioner> M = create(A, ParameterList(list).set("rbamg: keep levels", "off"));
  EXPECT_LT(rbamg_live_allocations() - before - ofKept, ofKept);
  EXPECT_EQ(M->GetHierarchy()->GetNumLevels(), 1);
  const auto b = Teuchos::rcp(new TpetraVectors(roughVectors(A->getRangeMap())));
  EXPECT_EQ(relativeDistance(applied(*M, *b), applied(*kept, *b)), 0);
  MueLu::ReuseTpetraPreconditioner(next, *M);
  EXPECT_EQ(relativeDistance(applied(*M, *b), applied(*create(next, list), *b)), 0);
  RBAMG::ReuseTpetraPreconditioner(A, *M);
  const auto twice = [&](const Preconditioner &of) {
    const auto x = Teuchos::rcp(new TpetraVectors(b->getMap(), 1));
    of.GetHierarchy()->Iterate(*Xpetra::toXpetra(b), *Xpetra::toXpetra(x), 2, true);
    return *x;
  };
  EXPECT_LE(relativeDistance(twice(*M), twice(*kept)), 1e-4);
}

TEST_P(Arranged, CanReleaseItsLevels) {
  const RCP<TpetraMatrix> A = GetParam().matrix(0.6);
  const RCP<TpetraMatrix> next = GetParam().matrix(0.65);
  expectReleasedLevelsToActAlike(A, next, flat());
  expectReleasedLevelsToActAlike(A, next, asGiven());
  const ParameterList reusing = flat().set("rbamg: keep levels", "off").set("reuse: type", "RP");
  expectHierarchyOf(A, *create(A, reusing));
}

INSTANTIATE_TEST_SUITE_P(EntryPoint, Arranged, testing::ValuesIn(cases),
                         [](const auto &info) { return info.param.name; });

TEST(Arrangement, FieldsHalveTheIterationsOfElasticity) {
  const RCP<TpetraMatrix> A = byEquation(6, 60);
  EXPECT_LE(2 * iterations(*A, *create(A, flat())), iterations(*A, *create(A, asGiven())));
}

TEST(Arrangement, SlowErrorsAreFittedOnRequestAndAnewWithoutReuse) {
  const ParameterList fitting = flat().set("rbamg: fit slow errors", "on");
  const RCP<TpetraMatrix> A = byEquation(6), next = byEquation(9);
  const RCP<Preconditioner> M = create(A, fitting);
  EXPECT_GT(operatorOf(*M, 1, "P")->getGlobalNumEntries(),
            1.5 * operatorOf(*create(A, flat()), 1, "P")->getGlobalNumEntries());
  EXPECT_LE(iterations(*A, *M), 25);
  expectHierarchyOf(A, *M);
  MueLu::ReuseTpetraPreconditioner(next, *M);
  const TpetraVectors b = roughVectors(next->getRangeMap());
  EXPECT_EQ(relativeDistance(applied(*M, b), applied(*create(next, fitting), b)), 0);
}

TEST(Arrangement, PatchesFollowTheValuesThroughEitherReuse) {
  for (const char *choice : {"on", "alone"}) {
    for (const char *keep : {"auto", "off"}) {
      const ParameterList list =
          flat().set("rbamg: patches", choice).set("rbamg: keep levels", keep);
      const RCP<TpetraMatrix> A = byEquation(6), next = byEquation(9);
      const RCP<Preconditioner> M = create(A, list);
      EXPECT_EQ(iterations(*A, *M), 1);
      MueLu::ReuseTpetraPreconditioner(next, *M);
      EXPECT_EQ(iterations(*next, *M), 1);
      RBAMG::ReuseTpetraPreconditioner(A, *M);
      EXPECT_EQ(iterations(*A, *M), 1);
    }
  }
}

TEST(Arrangement, IterateKeepsTheSettingsOfTheCycle) {
  const RCP<TpetraMatrix> A = byEquation(6);
  for (const ParameterList &list :
       {flat().set("cycle type", "W").set("W cycle start level", 1),
        flat().set("coarse grid correction scaling factor", 0.5),
        flat().set("smoother: pre or post", "post"), flat().set("coarse: type", "RELAXATION")}) {
    expectHierarchyOf(A, *create(A, list));
  }
}

TEST(Arrangement, TheHierarchyOutlivesItsOperatorAndImprovesAGuess) {
  const RCP<TpetraMatrix> A = discontinuous(0.6);
  const RCP<Hierarchy> hierarchy = create(A, flat())->GetHierarchy();
  const auto b = Teuchos::rcp(new TpetraVectors(roughVectors(A->getRangeMap())));
  const auto x = Teuchos::rcp(new TpetraVectors(*b, Teuchos::Copy));
  hierarchy->Iterate(*Xpetra::toXpetra(b), *Xpetra::toXpetra(x), 12);
  EXPECT_LE(relativeDistance(applied(*A, *x), *b), 1e-8);
}

TEST(Arrangement, NearNullVectorsMoveWithTheRows) {
  const RCP<TpetraMatrix> A = scattered(0);
  const auto signs = Teuchos::rcp(new TpetraVectors(roughVectors(A->getRowMap())));
  for (double &entry : signs->getDataNonConst(0)) {
    entry = entry < 0 ? -1 : 1;
  }
  A->leftScale(*signs->getVector(0));
  A->rightScale(*signs->getVector(0));
  ParameterList list = flat();
  list.sublist("user data").set("Nullspace", Xpetra::toXpetra(signs));
  EXPECT_LE(iterations(*A, *create(A, list)), 10);
}

TEST(Arrangement, ReuseTakesAnotherSize) {
  const RCP<Preconditioner> M = create(byEquation(6), flat());
  for (const GO side : {70, 8, 40}) {
    const RCP<TpetraMatrix> next = byEquation(6, side);
    RBAMG::ReuseTpetraPreconditioner(next, *M);
    const RCP<Preconditioner> fresh = create(next, flat());
    EXPECT_EQ(M->GetHierarchy()->GetNumLevels(), fresh->GetHierarchy()->GetNumLevels());
    EXPECT_EQ(iterations(*next, *M), iterations(*next, *fresh));
  }
}

TEST(Arrangement, MueLusReuseTakesAnotherNumberOfLevels) {
  const RCP<Preconditioner> M = create(byEquation(6), flat());
  const RCP<TpetraMatrix> smaller = byEquation(6, 18);
  const int before = M->GetHierarchy()->GetNumLevels();
  MueLu::ReuseTpetraPreconditioner(smaller, *M);
  EXPECT_LT(M->GetHierarchy()->GetNumLevels(), before);
  expectHierarchyOf(smaller, *M);
  const RCP<TpetraMatrix> larger = byEquation(6, 70);
  MueLu::ReuseTpetraPreconditioner(larger, *M);
  EXPECT_EQ(iterations(*larger, *M), iterations(*larger, *create(larger, flat())));
}

TEST(Arrangement, VerticesFormTheNextLevelOfEachNewMatrix) {
  const RCP<Preconditioner> M = create(hierarchical(1), flat());
  EXPECT_EQ(operatorOf(*M, 1, "A")->getGlobalNumRows(), 24U * 24U);
  RBAMG::ReuseTpetraPreconditioner(hierarchical(1, 61), *M);
  EXPECT_EQ(operatorOf(*M, 1, "A")->getGlobalNumRows(), 30U * 30U);
}

TEST(Arrangement, APaddedSystemNamesTheCallersRow) {
  const RCP<TpetraMatrix> faulty = partialNode(1, 3000);
  const std::string name = "row 3001 (counting from 1)";
  EXPECT_HAS(faultOf([&] { create(faulty, flat()); }), name);
  const RCP<Preconditioner> M = create(partialNode(1), flat().set("reuse: type", "RP"));
  EXPECT_HAS(faultOf([&] { RBAMG::ReuseTpetraPreconditioner(faulty, *M); }), name);
}

TEST(Arrangement, AFailedSetupNamesTheCallersRowAndCanBeRepeated) {
  const RCP<TpetraMatrix> A = scattered(0.6);
  const GO row = scatteredSide() * (scatteredSide() - 2) + 7;
  const RCP<TpetraMatrix> faulty = scattered(0.6, row);
  const std::string name = "row " + std::to_string(row + 1) + " (counting from 1)";
  EXPECT_HAS(faultOf([&] { create(faulty, flat()); }), name);
  const RCP<Preconditioner> M = create(A, flat().set("reuse: type", "RP"));
  EXPECT_HAS(faultOf([&] { RBAMG::ReuseTpetraPreconditioner(faulty, *M); }), name);
  EXPECT_HAS(faultOf([&] { applied(*M, roughVectors(A->getRangeMap())); }), "last setup failed");
  RBAMG::ReuseTpetraPreconditioner(A, *M);
  expectHierarchyOf(A, *M);
}

} // namespace
} // namespace RBAMG
