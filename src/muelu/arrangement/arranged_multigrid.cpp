#include "muelu/arrangement/arranged_multigrid.hpp"

#include "muelu/arrangement/row_names.hpp"
#include "muelu/parameters.hpp"
#include "muelu/recycling.hpp"
#include "muelu/slow_errors.hpp"
#include "muelu/thread_scope.hpp"
#include "muelu/user_data.hpp"

#include <MueLu_Hierarchy.hpp>
#include <Teuchos_TimeMonitor.hpp>

namespace RBAMG {
namespace {

// Maps that do not fit are for the factories to refuse. A "Matrix" list refers to global indices.
bool isArrangeable(const RCP<TpetraMatrix> &A, const ParameterList &list) {
  return !list.isSublist("Matrix") && A->getRowMap()->isSameAs(*A->getDomainMap()) &&
         (!hasUserData(list, "Nullspace") ||
          userVectors(list, "Nullspace")->getMap()->isSameAs(*asXpetra(A)->getRowMap()));
}

} // namespace

ArrangedMultigrid::ArrangedMultigrid(const RCP<TpetraMatrix> &A, const ParameterList &list)
    : list_(list), rows_(A) {
  setUp([&] { build(A); });
}

void ArrangedMultigrid::setUp(const std::function<void()> &steps) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewTimer("MueLu setup time"));
  const Recycling recycling;
  const ThreadScope threads(optionValue<int>(list_, "rbamg: threads"));
  try {
    steps();
  } catch (const Error &error) {
    multigrid_.reset();
    if (!usesCopy()) {
      throw;
    }
    const RCP<const TpetraMap> map = rows_.given()->getRowMap();
    const auto idOf = [&](long long row) {
      return rows_.givenId(standIn_ ? standIn_->originalRow(row) : row);
    };
    throw Error(error.cause(),
                withCallersRow(error.what(), *map->getComm(), idOf, map->getIndexBase()));
  } catch (...) {
    multigrid_.reset();
    throw;
  }
}

const RCP<TpetraMatrix> &ArrangedMultigrid::matrixOfHierarchy() const {
  return standIn_ ? standIn_->matrix() : rows_.matrix();
}

void ArrangedMultigrid::build(const RCP<TpetraMatrix> &A) {
  multigrid_.reset();
  standIn_.reset();
  rows_ = MovedCopy(A);
  ParameterList list = list_;
  const Arrangement found = isArrangeable(A, list) ? arrange(rows_, list) : Arrangement{};
  standIn_ = found.standIn;
  const Matrices matrices = matricesFor(list, Matrices::Keep);
  multigrid_.emplace(matrixOfHierarchy(), list, found.splitting, matrices);
  foundData_ =
      found.splitting || (fittingOf(*multigrid_, list, found.splitting) == Fitting::Always &&
                          fitSlowErrors(multigrid_, matrixOfHierarchy(), list, matrices));
  for (const std::string &note : found.notes) {
    levelReport(*multigrid_->hierarchy()->GetLevel(0)).notes.add(note);
  }
  b_ = x_ = Teuchos::null;
}

void ArrangedMultigrid::reuse(const RCP<TpetraMatrix> &A) {
  setUp([&] {
    const RCP<const TpetraMap> before = rows_.given()->getRowMap();
    if (!multigrid_ || valueOr<std::string>(list_, "reuse: type", "none") == "none" ||
        !A->getRowMap()->isSameAs(*before) || !A->getDomainMap()->isSameAs(*before)) {
      build(A);
      return;
    }
    rows_.replace(A);
    standIn_ = standIn_ ? standIn_->ofNewValues(rows_.matrix()) : nullptr;
    multigrid_->reuse(matrixOfHierarchy());
  });
}

void ArrangedMultigrid::apply(const TpetraVectors &B, TpetraVectors &X) {
  Multigrid &levels = multigrid();
  if (usesCopy()) {
    forColumns(B, X, false, [&](const auto &b, const auto &x) { levels.apply(*b, *x); });
  } else {
    levels.apply(B, X);
  }
}

Multigrid &ArrangedMultigrid::multigrid() {
  if (!multigrid_) {
    throw Error(Cause::Setup, "the preconditioner's last setup failed");
  }
  return *multigrid_;
}

RCP<XpetraMatrix> ArrangedMultigrid::operatorOfGiven(int level, const std::string &name) {
  const RCP<XpetraMatrix> matrix = multigrid().operatorOf(name == "A" ? level : level - 1, name);
  if (matrix.is_null() || level > 1 || name == "A") {
    return matrix;
  }
  if (name == "P") {
    return rows_.prolongatorOfGiven(standIn_ ? standIn_->prolongatorOfOriginal(matrix) : matrix);
  }
  return rows_.restrictionOfGiven(standIn_ ? standIn_->restrictionOfOriginal(matrix) : matrix);
}

void ArrangedMultigrid::forColumns(const TpetraVectors &B, TpetraVectors &X, bool readsX,
                                   const SystemWork &work) {
  if (x_.is_null()) {
    const RCP<const TpetraMap> map = rows_.matrix()->getRowMap();
    b_ = Teuchos::rcp(new TpetraVectors(map, 1));
    x_ = Teuchos::rcp(new TpetraVectors(map, 1));
  }
  for (size_t column = 0; column < B.getNumVectors(); column++) {
    rows_.takeVector(B.getData(column).getRawPtr(), b_->getDataNonConst(0).getRawPtr());
    if (readsX) {
      rows_.takeVector(X.getData(column).getRawPtr(), x_->getDataNonConst(0).getRawPtr());
    }
    if (standIn_) {
      standIn_->run(b_->getData(0).getRawPtr(), x_, readsX, work);
    } else {
      work(b_, x_);
    }
    rows_.returnVector(x_->getData(0).getRawPtr(), X.getDataNonConst(column).getRawPtr());
  }
}

} // namespace RBAMG
