// A solver's hierarchy: built, reused and dropped.
#include "../solver.hpp"

#include "../diagnosis.hpp"
#include "../system_matrix.hpp"
#include "muelu/arrangement/found_nodes.hpp"
#include "muelu/arrangement/row_names.hpp"
#include "muelu/arrangement/stand_in.hpp"
#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"
#include "muelu/slow_errors.hpp"

namespace RBAMG {
namespace {

std::string linesOf(const std::vector<std::string> &lines) {
  std::string text;
  for (const std::string &line : lines) {
    text += line + '\n';
  }
  return text;
}

} // namespace

void Solver::dropHierarchy() {
  multigrid_.reset();
  standIn_.reset();
  listOfHierarchy_ = {};
  upToDate_ = false;
}

// What a typical solve touches: about ten GMRES iterations of two vectors each.
std::size_t Solver::bytesForSolve() const {
  return 24 * sizeof(double) * assembly_->rows;
}

ParameterList Solver::listForSetup() const {
  const int block = equations();
  require(block > 0 && assembly_->rows % block == 0,
          "a rank has " + std::to_string(assembly_->rows / assembly_->width) +
              " rows, which is no multiple of \"number of equations\" (" +
              std::to_string(block / assembly_->width) + ")");
  require(coordinates_.is_null() ||
              coordinates_->getLocalLength() * block == static_cast<std::size_t>(assembly_->rows),
          "\"number of equations\" has changed since the coordinates were given");
  ParameterList list = optionsWithDefaults();
  for (const auto &item : optionsFor(options_, RBAMG_FOR_SOLVER)) {
    list.remove(item.first);
  }
  list.set("number of equations", block);
  if (!nearNull_.is_null()) {
    list.sublist("user data").set("Nullspace", nearNull_);
  }
  if (!coordinates_.is_null()) {
    list.sublist("user data").set("Coordinates", coordinates_);
  }
  if (block == 1 && !splitting_ && !options_.isParameter("number of equations") &&
      leavesRowsToRbamg(list)) {
    list.remove("number of equations"); // which leaves it to be found
  }
  return list;
}

std::string Solver::withCallersRow(const std::string &text) const {
  const rbamg_assembly *local = assembly_.get();
  const auto idOf = [&](long long global) -> long long {
    const long long row = (standIn_ ? standIn_->originalRow(global) : global) - local->first_row;
    return row >= 0 && row < local->rows
               ? rbamg_assembly_row_id(local, rbamg_assembly_row_at(local, static_cast<int>(row)))
               : 0;
  };
  return RBAMG::withCallersRow(
      text, *comm_, idOf, local->row_ids ? std::nullopt : std::optional<long long>(local->base));
}

const RCP<TpetraMatrix> &Solver::matrixOfHierarchy() const {
  return standIn_ ? standIn_->matrix() : A_;
}

const rbamg_padding *Solver::padding() const {
  return standIn_ ? standIn_->padding() : nullptr;
}

RCP<const TpetraOperator> Solver::preconditioner() {
  const RCP<const TpetraOperator> cycle = multigrid_->cycle().preconditioner;
  return standIn_ ? standIn_->around(cycle) : cycle;
}

// Returns the finest level's coarse points, if they are settled.
Splitting Solver::arrangeRows(ParameterList &list) {
  standIn_.reset();
  arrangementNotes_.clear();
  AssembledRows rows(assembly_, A_);
  if (assembly_->width > 1 || splitting_) {
    rows.moveTo({});
    return splitting_;
  }
  const Arrangement found = arrange(rows, list);
  arrangementNotes_ = found.notes;
  standIn_ = found.standIn;
  return found.splitting;
}

Matrices Solver::matricesOfSetup() const {
  return exports_ ? Matrices::Keep : matricesFor(listOfHierarchy_, Matrices::Release);
}

void Solver::build() {
  listOfHierarchy_ = listForSetup();
  multigrid_.reset();
  const Splitting splitting = arrangeRows(listOfHierarchy_);
  multigrid_.emplace(matrixOfHierarchy(), listOfHierarchy_, splitting, matricesOfSetup());
  const Fitting fitting = fittingOf(*multigrid_, listOfHierarchy_, splitting);
  fitsErrors_ = false;
  slownessWatch_ = fitting == Fitting::IfSlow
                       ? SlownessWatch(listOfHierarchy_.get<int>("number of equations"))
                       : SlownessWatch();
  if (fitting == Fitting::Always) {
    fitErrors();
  }
}

void Solver::fitErrors() {
  slownessWatch_ = {};
  fitsErrors_ = fitSlowErrors(multigrid_, matrixOfHierarchy(), listOfHierarchy_, matricesOfSetup());
}

// A caller who has chosen another method, or whose trouble has a plain cause, gets the diagnosis.
bool Solver::mayFallBackOnPatches() const {
  const auto is = [&](const char *name, const char *value) {
    return optionValue<std::string>(options_, name) == value;
  };
  return is("rbamg: patches", "auto") && !multigrid_->isPatched() && !patchesFailed_ &&
         (is("solver: krylov", "auto") || is("solver: krylov", "gmres")) &&
         is("rbamg: relaxation", "gauss-seidel") && hasDefaultLevels(listOfHierarchy_) &&
         followsTheConstrainedFlow(listOfHierarchy_) && !reuseWatch_.keptParts() &&
         !lastLevelExplainsFailure(summary_);
}

// If a sound cycle stalls on a singular matrix, b is outside the range.
bool Solver::blamesRightHandSide() {
  return noteWith(summary_, "is singular") &&
         growthOfError(asXpetra(matrixOfHierarchy()), *multigrid_->cycle().preconditioner) <= 2;
}

void Solver::addPatches() {
  slownessWatch_ = {};
  try {
    multigrid_->setPatched(true);
    multigrid_->cycle();
  } catch (const Error &error) {
    if (error.cause() != Cause::Memory) {
      throw;
    }
    removePatches();
  }
}

void Solver::removePatches() {
  multigrid_->setPatched(false);
  patchesFailed_ = true;
}

void Solver::buildWithSameErrors() {
  multigrid_.emplace(matrixOfHierarchy(), listOfHierarchy_, Splitting{}, matricesOfSetup());
}

void Solver::buildOrReuse() {
  if (!multigrid_ || valueOr<std::string>(options_, "reuse: type", "none") == "none") {
    build();
    return;
  }
  standIn_ = standIn_ ? standIn_->ofNewValues(A_) : nullptr;
  multigrid_->reuse(matrixOfHierarchy());
}

void Solver::guardSetup(void (Solver::*steps)()) {
  try {
    (this->*steps)();
  } catch (const Error &error) {
    multigrid_.reset();
    const std::string text = withCallersRow(error.what());
    dropHierarchy();
    throw Error(error.cause(), text);
  } catch (const std::bad_alloc &) {
    dropHierarchy();
    throw;
  } catch (const Teuchos::Exceptions::InvalidParameter &error) {
    dropHierarchy();
    throw Error(Cause::Option, error.what());
  } catch (const std::exception &error) {
    dropHierarchy();
    throw Error(Cause::Setup, error.what());
  }
}

void Solver::setUpAndSummarize(void (Solver::*steps)()) {
  summary_ = {};
  guardSetup(steps);
  summary_ = multigrid_->summarize();
  notes_ = setupNotes_ = linesOf(optionNotes_) + linesOf(multigrid_->keysWithoutEffect()) +
                         linesOf(arrangementNotes_) + linesOf(summary_.notes);
  reuseWatch_.afterSetup(multigrid_->keptParts() || (fitsErrors_ && multigrid_->wasReused()));
  upToDate_ = true;
}

double Solver::secondsSince(double start) const {
  double longest = 0;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, MPI_Wtime() - start, Teuchos::outArg(longest));
  return longest;
}

void Solver::setUp() {
  requireMatrix();
  if (upToDate_) {
    return;
  }
  const double start = MPI_Wtime();
  const Recycling recycling(sparePages_, bytesForSolve());
  lastSolve_.reset();
  exported_ = {};
  notes_ = diagnosis_ = "";
  solveSeconds_ = 0;
  patchesFailed_ = false;
  setUpAndSummarize(&Solver::buildOrReuse);
  setupSeconds_ = secondsSince(start - assemblySeconds_);
  assemblySeconds_ = 0;
}

// In the middle of a solve, which the caller's exports must outlast.
void Solver::setUpWithinSolve(void (Solver::*steps)()) {
  const double start = MPI_Wtime();
  setUpAndSummarize(steps);
  setupSeconds_ += secondsSince(start);
}

} // namespace RBAMG
