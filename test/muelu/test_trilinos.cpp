// The C++ entry points, as a Trilinos application meets them.
#include "helpers.hpp"
#include "muelu/errors.hpp"
#include "muelu/factories/identity.hpp"
#include "muelu/factories/level_packing.hpp"
#include "muelu/portable/factories.hpp"
#include "rbamg.h"

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_FactoryFactory.hpp>
#include <RBAMG_FactoryFactory.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>

namespace RBAMG {
namespace {

using StockFactories = MueLu::FactoryFactory<Scalar, LO, GO, Node>;
using Interpreter = MueLu::ParameterListInterpreter<Scalar, LO, GO, Node>;

// A five-point stencil on a square, with its rows dealt out in strips.
RCP<TpetraMatrix> stencil(GO side, double wind = 0, double shift = 0, double centralWind = 0) {
  const auto map = Teuchos::rcp(new TpetraMap(side * side, 0, Tpetra::getDefaultComm()));
  RCP<TpetraMatrix> A = Teuchos::rcp(new TpetraMatrix(map, 5));
  for (const GO row : compat::localElements(*map)) {
    const auto add = [&](bool inside, GO column, double value) {
      if (inside) {
        A->insertGlobalValues(row, 1, &value, &column);
      }
    };
    add(true, row, 4 + wind + shift);
    add(row % side > 0, row - 1, -1 - wind - centralWind);
    add(row % side < side - 1, row + 1, -1 + centralWind);
    add(row >= side, row - side, -1);
    add(row < side * (side - 1), row + side, -1);
  }
  A->fillComplete();
  return A;
}

ParameterList example(const std::string &name) {
  ParameterList list = *Teuchos::getParametersFromXmlFile(RBAMG_EXAMPLE_DIR "/xml/" + name);
  (list.isSublist("Hierarchy") ? list.sublist("Hierarchy") : list).set("verbosity", "none");
  return list;
}

std::string refusal(const ParameterList &list) {
  try {
    create(stencil(20), list);
  } catch (const Error &error) {
    return error.cause() == Cause::Option ? error.what() : "another cause";
  }
  return "accepted";
}

// Each point of the stencil becomes a node of two, which turn into each other.
RCP<TpetraMatrix> rotating(GO side) {
  const RCP<TpetraMatrix> points = stencil(side);
  const auto map = Teuchos::rcp(
      new TpetraMap(2 * side * side, 2 * compat::localRows(*points), 0, points->getComm()));
  RCP<TpetraMatrix> A = Teuchos::rcp(new TpetraMatrix(map, 6));
  for (const GO row : compat::localElements(*map)) {
    const GO x = row / 2 % side, y = row / 2 / side;
    const GO columns[] = {row, row ^ 1, row - 2, row + 2, row - 2 * side, row + 2 * side};
    const bool inside[] = {true, true, x > 0, x != side - 1, y > 0, y != side - 1};
    const double values[] = {4, row % 2 == 0 ? -1.0 : 1.0, -1, -1, -1, -1};
    for (int k = 0; k < 6; k++) {
      A->insertGlobalValues(row, inside[k] ? 1 : 0, values + k, columns + k);
    }
  }
  A->fillComplete();
  return A;
}

TEST(EntryPoint, FindsNodesUnlessTheListHasTheirSize) {
  const RCP<TpetraOperator> A = rotating(40);
  const TpetraVectors b = roughVectors(A->getRangeMap());
  const auto distanceTo = [&](int equations) {
    return relativeDistance(applied(*create(A, flat()), b),
                            applied(*create(A, flat().set("number of equations", equations)), b));
  };
  EXPECT_EQ(distanceTo(2), 0);
  EXPECT_GT(distanceTo(1), 0);
}

TEST(EntryPoint, LeavesOtherListsToMueLu) {
  const RCP<TpetraOperator> A = stencil(50);
  ParameterList list = flat("unsmoothed").set("coarse: type", "RELAXATION");
  const RCP<Preconditioner> ours = create(A, list);
  const RCP<Preconditioner> stock = MueLu::CreateTpetraPreconditioner(A, list);
  const TpetraVectors b = roughVectors(A->getRangeMap());
  EXPECT_EQ(relativeDistance(applied(*ours, b), applied(*stock, b)), 0);
}

TEST(EntryPoint, DefaultsToAMultilevelHierarchyWithTimers) {
  const RCP<TpetraOperator> A = stencil(50, 3);
  const RCP<Preconditioner> M = RBAMG::CreateTpetraPreconditioner(A);
  EXPECT_GE(M->GetHierarchy()->GetNumLevels(), 3);
  EXPECT_LE(iterations(*A, *M), 15);
  EXPECT_FALSE(Teuchos::TimeMonitor::lookupCounter("MueLu setup time").is_null());
}

TEST(EntryPoint, TakesSeveralVectorsFusedOrNot) {
  const RCP<TpetraOperator> A = stencil(40, 1);
  const TpetraVectors b = roughVectors(A->getRangeMap(), 3);
  const RCP<Preconditioner> plain = create(A, flat().set("rbamg: fused cycle", false));
  const TpetraVectors last = applied(*plain, *b.getVector(2));
  EXPECT_LE(relativeDistance(*applied(*plain, b).getVector(2), last), 1e-13);
  EXPECT_LE(relativeDistance(*applied(*create(A, flat()), b).getVector(2), last), 1e-4);
}

TEST(EntryPoint, HonoursTheScalingOfTheCorrection) {
  const RCP<TpetraOperator> A = stencil(40);
  const TpetraVectors b = roughVectors(A->getRangeMap());
  ParameterList list = flat().set("coarse grid correction scaling factor", 0.5);
  const TpetraVectors scaled = applied(*create(A, list), b);
  EXPECT_EQ(relativeDistance(applied(*create(A, list.set("rbamg: fused cycle", false)), b), scaled),
            0);
  EXPECT_GT(relativeDistance(applied(*create(A, flat()), b), scaled), 1e-2);
}

TEST(EntryPoint, ReportsKeysWithoutEffect) {
  testing::internal::CaptureStderr();
  create(stencil(20), flat().set("sa: damping factor", 1.0).set("solver: restart", 9));
  const std::string text = testing::internal::GetCapturedStderr();
  if (Tpetra::getDefaultComm()->getRank() == 0) {
    EXPECT_HAS(text, "\"sa: damping factor\" has no effect");
    EXPECT_HAS(text, "\"solver: restart\" has no effect");
  } else {
    EXPECT_EQ(text, "");
  }
}

TEST(Identity, IsNotFooledByAnAddressThatComesBack) {
  int storage = 0;
  auto first = Teuchos::rcp(&storage, false);
  const Identity identity(first);
  EXPECT_TRUE(identity.is(first));
  first = Teuchos::null;
  EXPECT_FALSE(identity.is(Teuchos::rcp(&storage, false)));
}

TEST(EntryPoint, NamesTheNearestSpelling) {
  EXPECT_HAS(refusal(flat().set("rbamg: sweps", 2)), "did you mean \"rbamg: sweeps\"");
  EXPECT_HAS(refusal(flat().set("max level", 2)), "did you mean \"max levels\"");
  EXPECT_HAS(refusal(flat("RBAMG")), "did you mean \"rbamg\"");
  ParameterList list = example("factories.xml");
  ParameterList &smoother = list.sublist("Factories").sublist("mySmoother");
  smoother.set("rbamg: sweeps", -1);
  EXPECT_HAS(refusal(list), "\"rbamg: sweeps\" cannot be \"-1\"");
  smoother.remove("rbamg: sweeps");
  smoother.set("Spliting", "mySplitting");
  EXPECT_HAS(refusal(list), "of RBAMGSmoother; did you mean \"Splitting\"");
  smoother.set("factory", "RBAMGSmother");
  EXPECT_HAS(refusal(list), "did you mean \"RBAMGSmoother\"");
}

TEST(FlatFormat, AppliesTheSettingsOfALevel) {
  using Smoother = MueLu::SmootherBase<Scalar, LO, GO, Node>;
  ParameterList list = flat().set("smoother: type", "CHEBYSHEV");
  list.sublist("level 1").set("smoother: type", "RBAMG").set("smoother: pre or post", "post");
  const RCP<TpetraOperator> A = stencil(50);
  const RCP<Preconditioner> M = create(A, list);
  const auto smootherOf = [&](int level) {
    return levelOf(*M, level).Get<RCP<Smoother>>("PostSmoother")->description();
  };
  EXPECT_HAS(smootherOf(0), "Chebyshev");
  EXPECT_HAS(smootherOf(1), "RBAMG");
  EXPECT_HAS(smootherOf(2), "Chebyshev");
  EXPECT_FALSE(levelOf(*M, 1).IsAvailable("PreSmoother"));
  EXPECT_LE(iterations(*A, *M), 30);
}

TEST(FlatFormat, TakesOurSmootherBesideAggregation) {
  const RCP<TpetraOperator> A = stencil(50);
  EXPECT_LE(iterations(*A, *create(A, flat("sa").set("smoother: type", "RBAMG"))), 15);
}

TEST(Examples, EveryListSolves) {
  const RCP<TpetraOperator> A = stencil(60, 1);
  for (const char *name : {"rbamg.xml", "muelu_smoother.xml", "factories.xml", "mixed.xml"}) {
    SCOPED_TRACE(name);
    const RCP<Preconditioner> M = create(A, example(name));
    EXPECT_GE(M->GetHierarchy()->GetGlobalNumLevels(), 3);
    EXPECT_LE(iterations(*A, *M), 15);
  }
}

TEST(HierarchyFormat, GivesTheCycleOfTheFlatFormat) {
  const RCP<TpetraOperator> A = stencil(40, 1);
  const TpetraVectors b = roughVectors(A->getRangeMap());
  ParameterList list = example("factories.xml");
  list.sublist("Hierarchy").sublist("All").remove("Splitting");
  EXPECT_EQ(relativeDistance(applied(*create(A, list), b), applied(*create(A, flat()), b)), 0);
}

class OwnFactories : public StockFactories {
public:
  RCP<const MueLu::FactoryBase> BuildFactory(
      const Teuchos::ParameterEntry &entry,
      const std::map<std::string, RCP<const MueLu::FactoryBase>> &factories,
      const std::map<std::string, RCP<MueLu::FactoryManagerBase>> &managers) const override {
    const bool own = entry == Teuchos::ParameterEntry(std::string("OwnRestriction"));
    built += own;
    return StockFactories::BuildFactory(
        own ? Teuchos::ParameterEntry(std::string("TransPFactory")) : entry, factories, managers);
  }

  mutable int built = 0;
};

TEST(HierarchyFormat, ChainsToTheApplicationsFactories) {
  const RCP<TpetraMatrix> A = stencil(40);
  ParameterList list = example("factories.xml");
  list.sublist("Hierarchy").sublist("All").set("R", "OwnRestriction").set("A", "RAPFactory");
  const auto own = Teuchos::rcp(new OwnFactories());
  const Interpreter interpreter(list, A->getComm(), CreateFactoryFactory(RCP<StockFactories>(own)));
  const RCP<Hierarchy> hierarchy = interpreter.CreateHierarchy();
  const RCP<Xpetra::CrsMatrix<Scalar, LO, GO, Node>> crs =
      Teuchos::rcp(new Xpetra::TpetraCrsMatrix<Scalar, LO, GO, Node>(A));
  const RCP<XpetraMatrix> wrapped =
      Teuchos::rcp(new Xpetra::CrsMatrixWrap<Scalar, LO, GO, Node>(crs));
  hierarchy->GetLevel(0)->Set("A", wrapped);
  interpreter.SetupHierarchy(*hierarchy);
  EXPECT_EQ(own->built, 1);
  EXPECT_LE(iterations(*A, Preconditioner(hierarchy)), 10);
}

// The coarsest level stays spread over the ranks, which is where Debian 12's KLU2 goes wrong.
void expectExactCoarseSolve(ParameterList list, int coarseSize) {
  list.set("rbamg: min rows per rank", 0).set("coarse: max size", coarseSize);
  const RCP<Preconditioner> M = create(stencil(50, 2), list);
  MueLu::Level &coarsest = levelOf(*M, M->GetHierarchy()->GetNumLevels() - 1);
  const auto A = coarsest.Get<RCP<XpetraMatrix>>("A");
  EXPECT_GT(compat::localRows(*A), 0U);
  const auto b = Teuchos::rcp(new TpetraVectors(roughVectors(Xpetra::toTpetra(A->getRowMap()))));
  const auto x = Teuchos::rcp(new TpetraVectors(*b, Teuchos::Copy));
  const auto Ax = Teuchos::rcp(new TpetraVectors(b->getMap(), 1));
  for (const bool zeroGuess : {false, true}) {
    coarsest.Get<RCP<MueLu::SmootherBase<Scalar, LO, GO, Node>>>("PreSmoother")
        ->Apply(*Xpetra::toXpetra(x), *Xpetra::toXpetra(b), zeroGuess);
    A->apply(*Xpetra::toXpetra(x), *Xpetra::toXpetra(Ax));
    EXPECT_LE(relativeDistance(*Ax, *b), 1e-12);
  }
}

TEST(CoarseSolver, LeavesNoResidual) {
  for (const int size : {200, 1500}) {
    expectExactCoarseSolve(flat(), size);
    expectExactCoarseSolve(flat().set("coarse: type", "KLU2"), size);
    expectExactCoarseSolve(flat().set("coarse: type", "SuperLU"), size);
    ParameterList list = example("factories.xml");
    list.sublist("Hierarchy").sublist("All").set("CoarseSolver", "DirectSolver");
    expectExactCoarseSolve(list, size);
  }
}

TEST(Reuse, KeepsWhatTheTypeSays) {
  for (const std::string type : {"none", "S", "tP", "RP", "RAP", "full"}) {
    SCOPED_TRACE(type);
    const RCP<Preconditioner> M = create(stencil(40, 1), flat().set("reuse: type", type));
    const auto coarse = [&](const char *name) {
      return levelOf(*M, 1).Get<RCP<XpetraMatrix>>(name);
    };
    const RCP<XpetraMatrix> P = coarse("P");
    const RCP<XpetraMatrix> A = coarse("A");
    const RCP<TpetraMatrix> next = stencil(40, 1.2, 0.01);
    RBAMG::ReuseTpetraPreconditioner(next, *M);
    EXPECT_EQ(coarse("P") == P, type == "RP" || type == "RAP" || type == "full");
    EXPECT_EQ(coarse("A") == A, type == "RAP" || type == "full");
    EXPECT_LE(iterations(*next, *M), 14);
  }
}

TEST(Reuse, KeptPointsOutlastADominantDiagonal) {
  const auto afterALongerStep = [](const ParameterList &list) {
    const RCP<Preconditioner> M = create(stencil(150, 0, 2), list);
    const RCP<TpetraMatrix> next = stencil(150, 0, 0.1);
    RBAMG::ReuseTpetraPreconditioner(next, *M);
    return iterations(*next, *M);
  };
  ParameterList list = flat().set("reuse: type", "tP");
  EXPECT_LE(afterALongerStep(list), 9);
  EXPECT_GE(afterALongerStep(list.set("rbamg: dominance bound", 0.8)), 18);
}

bool hasCoarsePoints(const Preconditioner &M) {
  return levelOf(M, 1).Get<RCP<XpetraMatrix>>("A")->getGlobalNumRows() > 0;
}

TEST(Reuse, StartsAnewAfterAStepWithoutCoarsePoints) {
  const RCP<TpetraMatrix> step = stencil(60, 0, 20, 200), longer = stencil(60, 0, 20, 300);
  const RCP<TpetraMatrix> steady = stencil(60, 1);
  const int ofLonger = iterations(*longer, *create(longer, flat()));
  const int ofSteady = iterations(*steady, *create(steady, flat()));
  for (const std::string type : {"none", "tP", "RP", "full"}) {
    for (const bool stock : {false, true}) {
      SCOPED_TRACE(type + (stock ? " by MueLu" : ""));
      const RCP<Preconditioner> M = create(step, flat().set("reuse: type", type));
      const auto iterationsOn = [&](const RCP<TpetraMatrix> &A) {
        stock ? MueLu::ReuseTpetraPreconditioner(A, *M) : RBAMG::ReuseTpetraPreconditioner(A, *M);
        return iterations(*A, *M);
      };
      EXPECT_EQ(iterationsOn(longer), ofLonger);
      EXPECT_FALSE(hasCoarsePoints(*M));
      EXPECT_LE(iterationsOn(steady), ofSteady + 1);
      const auto P = levelOf(*M, 1).Get<RCP<XpetraMatrix>>("P");
      EXPECT_LE(iterationsOn(stencil(60, 1.1)), ofSteady + 3);
      EXPECT_EQ(levelOf(*M, 1).Get<RCP<XpetraMatrix>>("P") == P, type == "RP" || type == "full");
    }
  }
}

TEST(Reuse, StartsAnewAfterASmallMassMatrix) {
  const RCP<TpetraMatrix> steady = stencil(60);
  for (const std::string type : {"none", "tP", "full"}) {
    const RCP<Preconditioner> M = create(stencil(60, 0, 100), flat().set("reuse: type", type));
    EXPECT_FALSE(hasCoarsePoints(*M)) << type;
    MueLu::ReuseTpetraPreconditioner(steady, *M);
    EXPECT_LE(iterations(*steady, *M), 8) << type;
  }
}

TEST(Reuse, CoarsensADominantDiagonalOnlyToKeepItsOperators) {
  for (const std::string type : {"tP", "RP", "RAP", "full"}) {
    const RCP<Preconditioner> M = create(stencil(150, 0, 2), flat().set("reuse: type", type));
    EXPECT_EQ(hasCoarsePoints(*M), type == "RAP" || type == "full") << type;
  }
}

TEST(Reuse, PacksOnlyWhatHasChanged) {
  for (const std::string type : {"tP", "RP", "RAP"}) {
    SCOPED_TRACE(type);
    const RCP<Preconditioner> M = create(stencil(60, 1), flat().set("reuse: type", type));
    const PackedLevel before = *packedLevelOn(levelOf(*M, 0));
    RBAMG::ReuseTpetraPreconditioner(stencil(60, 1.2, 0.01), *M);
    const PackedLevel after = *packedLevelOn(levelOf(*M, 0));
    EXPECT_EQ(after.ofPlan, before.ofPlan);
    EXPECT_EQ(after.ofTransfers == before.ofTransfers, type != "tP");
    EXPECT_NE(after.ofMatrix, before.ofMatrix);
    // The plan holds the rows' scales, which no longer suit these.
    RBAMG::ReuseTpetraPreconditioner(stencil(60, 1, 1e9), *M);
    EXPECT_NE(packedLevelOn(levelOf(*M, 0))->ofPlan, before.ofPlan);
  }
}

TEST(Reuse, NoticesAnotherPattern) {
  const RCP<TpetraMatrix> plain = stencil(60, 1);
  const RCP<TpetraMatrix> linked = Teuchos::rcp(new TpetraMatrix(plain->getRowMap(), 3));
  const GO last = plain->getRowMap()->getMaxAllGlobalIndex();
  for (const GO row : compat::localElements(*plain->getRowMap())) {
    const GO columns[3] = {row, (row + 2) % (last + 1), last - row};
    const double values[3] = {4, -1, -1};
    linked->insertGlobalValues(row, 3, values, columns);
  }
  linked->fillComplete();
  ParameterList list = flat().set("reuse: type", "RP");
  const RCP<Preconditioner> fused = create(plain, list);
  const RCP<Preconditioner> iterated = create(plain, list.set("rbamg: fused cycle", false));
  const TpetraVectors b = roughVectors(plain->getRangeMap());
  for (const RCP<TpetraMatrix> &next : {linked, plain}) {
    RBAMG::ReuseTpetraPreconditioner(next, *fused);
    RBAMG::ReuseTpetraPreconditioner(next, *iterated);
    EXPECT_LE(relativeDistance(applied(*fused, b), applied(*iterated, b)), 1e-5);
  }
}

TEST(Reuse, FollowsMueLusOwnFunction) {
  const ParameterList list = flat().set("reuse: type", "RP");
  const RCP<Preconditioner> ours = create(stencil(40), list);
  const RCP<Preconditioner> stock = create(stencil(40), list);
  const RCP<TpetraMatrix> next = stencil(40, 0, 1);
  RBAMG::ReuseTpetraPreconditioner(next, *ours);
  MueLu::ReuseTpetraPreconditioner(next, *stock);
  const TpetraVectors b = roughVectors(next->getRangeMap());
  EXPECT_EQ(relativeDistance(applied(*stock, b), applied(*ours, b)), 0);
}

TEST(Reuse, EndsEarlierOnceTheMatrixHasWaves) {
  const RCP<Preconditioner> ours = create(stencil(80), flat());
  const RCP<Preconditioner> stock = create(stencil(80), flat());
  const int allLevels = ours->GetHierarchy()->GetNumLevels();
  const RCP<TpetraMatrix> next = stencil(80, 0, -0.06);
  RBAMG::ReuseTpetraPreconditioner(next, *ours);
  MueLu::ReuseTpetraPreconditioner(next, *stock);
  for (const RCP<Preconditioner> &M : {ours, stock}) {
    EXPECT_LT(M->GetHierarchy()->GetNumLevels(), allLevels);
    EXPECT_LE(iterations(*next, *M), 20);
  }
  RBAMG::ReuseTpetraPreconditioner(stencil(80), *ours);
  EXPECT_EQ(ours->GetHierarchy()->GetNumLevels(), allLevels);
}

TEST(Krylov, ContinuesWhenTheEstimateClaimsTooEarly) {
  // Its first products are slightly wrong, as a recurrence is after heavy rounding.
  struct Drifting : TpetraOperator {
    RCP<const TpetraMap> getDomainMap() const override { return A->getDomainMap(); }
    RCP<const TpetraMap> getRangeMap() const override { return A->getRangeMap(); }
    void apply(const TpetraVectors &x, TpetraVectors &y, Teuchos::ETransp mode, double,
               double) const override {
      A->apply(x, y, mode, calls++ < 2 ? 1.001 : 1, 0);
    }
    RCP<TpetraMatrix> A = stencil(30);
    mutable int calls = 0;
  };
  for (const char *method : {"cg", "gmres", "bicgstab"}) {
    const Drifting drifting;
    const TpetraVectors b = roughVectors(drifting.getRangeMap());
    TpetraVectors x(b.getMap(), 1);
    KrylovSettings settings;
    settings.method = method;
    int claims = 0;
    settings.monitor = [&](int, double estimate) { claims += estimate <= settings.tolerance; };
    const KrylovResult result =
        solveWithKrylov(drifting, *create(drifting.A, flat()), b.getData(0).getRawPtr(),
                        x.getDataNonConst(0).getRawPtr(), settings);
    EXPECT_EQ(result.reason, Reason::Converged);
    EXPECT_GE(claims, 2);
    EXPECT_LE(relativeDistance(applied(*drifting.A, x), b), 1e-8);
  }
}

TEST(Execution, AutoKeepsOnlyASystemOnTheHost) {
  const auto settled = [](int equations, const std::string &execution) {
    const ParameterList list =
        flat().set("number of equations", equations).set("rbamg: execution", execution);
    return portable::withSystemOnHost(list).get<std::string>("rbamg: execution");
  };
  EXPECT_EQ(settled(3, "auto"), "host");
  EXPECT_EQ(settled(1, "auto"), "auto");
  EXPECT_EQ(settled(3, "kokkos"), "kokkos");
}

TEST(CApi, WorksWhereTheHostHasInitializedKokkos) {
  const int64_t offsets[] = {0, 1};
  const int64_t column = 0;
  const double two = 2;
  const rbamg_matrix matrix = {1, nullptr, offsets, &column, &two, 0, RBAMG_REAL};
  double x = 0;
  rbamg_solver *solver = nullptr;
  rbamg_solver_create(MPI_COMM_SELF, &solver);
  rbamg_solver_set_matrix(solver, &matrix);
  EXPECT_EQ(rbamg_solver_solve(solver, 1, &two, &x), RBAMG_SUCCESS);
  rbamg_solver_destroy(&solver);
  EXPECT_DOUBLE_EQ(x, 1);
  EXPECT_TRUE(Kokkos::is_initialized());
}

} // namespace
} // namespace RBAMG
