#include "solver.hpp"

#include "core/vectors.h"
#include "diagnosis.hpp"
#include "exported_numbering.hpp"
#include "kokkos_start.hpp"
#include "muelu/arrangement/found_nodes.hpp"
#include "muelu/arrangement/row_names.hpp"
#include "muelu/arrangement/scaled_elements.hpp"
#include "muelu/compat.hpp"
#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"
#include "muelu/thread_scope.hpp"
#include "muelu/xml_list.hpp"
#include "system_matrix.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

#include <cmath>

namespace RBAMG {
namespace {

int freeUnlessFinalized(MPI_Comm *comm) {
  int finalized = 0;
  MPI_Finalized(&finalized);
  return finalized ? MPI_SUCCESS : MPI_Comm_free(comm);
}

// Applications keep MueLu's list inside their own.
const ParameterList *innerList(const ParameterList &list) {
  const ParameterList &outer =
      list.isSublist("Preconditioner Types") ? list.sublist("Preconditioner Types") : list;
  for (const char *name : {"RBAMG", "MueLu"}) {
    if (outer.isSublist(name)) {
      return &outer.sublist(name);
    }
  }
  return nullptr;
}

bool allFinite(std::size_t count, const double *values) {
  return std::isfinite(rbamg_largest_magnitude(count, values));
}

std::string linesOf(const std::vector<std::string> &lines) {
  std::string text;
  for (const std::string &line : lines) {
    text += line + '\n';
  }
  return text;
}

} // namespace

Solver::Solver(MPI_Comm comm)
    : comm_(Teuchos::rcp(
          new Teuchos::MpiComm<int>(Teuchos::opaqueWrapper(comm, freeUnlessFinalized)))) {}

void Solver::require(bool condition, const std::string &text) const {
  collectively(*comm_, [&] {
    if (!condition) {
      throw Error(Cause::Argument, text);
    }
  });
}

void Solver::requireMatrix() const {
  if (A_.is_null()) {
    throw Error(Cause::Argument, "the solver has no matrix: call rbamg_solver_set_matrix first");
  }
}

void Solver::requireVectors(int count, const double *input, const double *output) const {
  requireMatrix();
  const int bounds[2] = {count, -std::max(count, 0)};
  int least[2] = {0, 0};
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MIN, 2, bounds, least);
  if (least[0] < 0 || least[0] != -least[1]) {
    throw Error(Cause::Argument, "the number of vectors is negative, or differs between the ranks");
  }
  require(count == 0 || assembly_->rows == 0 || (input && output), "a vector is NULL");
}

void Solver::dropHierarchy() {
  multigrid_.reset();
  elements_.reset();
  upToDate_ = false;
}

// What a typical solve touches: about ten GMRES iterations of two vectors each.
std::size_t Solver::bytesForSolve() const {
  return 24 * sizeof(double) * assembly_->rows;
}

void Solver::setOptions(const ParameterList &list) {
  const ParameterList *inner = innerList(list);
  ParameterList added = withParameterFile(inner ? *inner : list, *comm_);
  ParameterList merged = options_;
  collectively(*comm_, [&] {
    try {
      checkParameters(added);
      merged.setParameters(added);
      checkParameters(merged);
    } catch (const std::logic_error &error) {
      throw Error(Cause::Option, error.what());
    }
  });
  options_ = merged;
  if (inner && list.numParams() > 1) {
    optionNotes_.push_back("only the list \"" + inner->name() +
                           "\" is read; the rest has no effect");
  }
  if (optionsFor(added, RBAMG_FOR_SOLVER).numParams() < added.numParams()) {
    dropHierarchy();
  }
}

void Solver::setMatrix(const rbamg_matrix *matrix) {
  const double start = MPI_Wtime();
  const std::shared_ptr<rbamg_assembly> assembly = newAssembly();
  check(rbamg_assemble(Teuchos::getRawMpiComm(*comm_), matrix, assembly.get()));
  startKokkos(optionValue<int>(options_, "rbamg: threads"));
  const RCP<TpetraMatrix> A = matrixOn(*assembly, comm_);
  dropHierarchy();
  nearNull_ = coordinates_ = Teuchos::null;
  splitting_.reset();
  A_ = A;
  assembly_ = assembly;
  assemblySeconds_ = MPI_Wtime() - start;
}

void Solver::updateValues(const double *values) {
  const double start = MPI_Wtime();
  requireMatrix();
  check(rbamg_assembly_update(Teuchos::getRawMpiComm(*comm_), assembly_.get(), values));
  upToDate_ = false;

  using Values = TpetraMatrix::local_matrix_device_type::values_type;
  const Values current = A_->getLocalMatrixDevice().values;
  if (current.data() != assembly_->values) {
    Kokkos::deep_copy(current, compat::viewOfArray<Values>(assembly_->values, current.extent(0)));
  }
  assemblySeconds_ = MPI_Wtime() - start;
}

ParameterList Solver::optionsWithDefaults() const {
  ParameterList list = options_;
  const ParameterList hierarchy = valueOr(list, "Hierarchy", ParameterList());
  const auto setDefault = [&](const char *name, const auto &value) {
    list.set(name, valueOr(list, name, value));
  };
  setDefault("number of equations",
             valueOr(valueOr(list, "Matrix", ParameterList()), "PDE equations", 1));
  setDefault("verbosity", valueOr<std::string>(hierarchy, "verbosity", "none"));
  if (!isHierarchyFormat(list)) {
    setDefault("multigrid algorithm", std::string("rbamg"));
  }
  return list;
}

const char *Solver::option(const std::string &name) const {
  optionText_ = settingText(optionsWithDefaults(), name);
  return optionText_.c_str();
}

int Solver::equations() const {
  return optionsWithDefaults().get<int>("number of equations") * assembly_->width;
}

void Solver::setNearNull(int count, const double *vectors) {
  requireVectors(count, vectors, vectors);
  const std::size_t rows = assembly_->rows;
  const std::size_t width = assembly_->width;
  require(allFinite(rows * count, vectors), "a near-null vector has an entry that is NaN or Inf");
  RCP<TpetraVectors> copy;
  if (count > 0) {
    collectively(*comm_,
                 [&] { copy = Teuchos::rcp(new TpetraVectors(A_->getRowMap(), width * count)); });
    const auto host = copy->getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (std::size_t j = 0; j < static_cast<std::size_t>(count); j++) {
      const double *v = vectors + j * rows;
      for (std::size_t i = 0; i < rows; i++) {
        host(i, width * j) = v[i];
        if (width == 2) { // i v is near-null too
          host(i, 2 * j + 1) = i % 2 == 0 ? -v[i + 1] : v[i - 1];
        }
      }
    }
  }
  dropHierarchy();
  nearNull_ = copy;
}

void Solver::setCoordinates(int dimensions, const double *coordinates) {
  requireVectors(dimensions, coordinates, coordinates);
  const std::size_t nodes = assembly_->rows / equations();
  require(dimensions <= 3, "coordinates have at most 3 dimensions");
  require(allFinite(nodes * dimensions, coordinates), "a coordinate is NaN or Inf");
  RCP<TpetraVectors> copy;
  if (dimensions > 0) {
    const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
    const auto map = Teuchos::rcp(new TpetraMap(unknown, nodes, 0, comm_));
    collectively(*comm_, [&] { copy = Teuchos::rcp(new TpetraVectors(map, dimensions)); });
    const auto host = copy->getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (std::size_t k = 0; k < nodes * dimensions; k++) {
      host(k % nodes, k / nodes) = coordinates[k];
    }
  }
  dropHierarchy();
  coordinates_ = copy;
}

void Solver::setSplitting(const int *isCoarse) {
  requireMatrix();
  int given = 0;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, isCoarse ? 1 : 0, Teuchos::outArg(given));
  require(!given || isCoarse || assembly_->rows == 0, "is_coarse is NULL on some ranks only");
  dropHierarchy();
  splitting_.reset();
  if (given) {
    collectively(*comm_, [&] { splitting_.emplace(assembly_->rows); });
    for (int i = 0; isCoarse && i < assembly_->rows; i++) {
      (*splitting_)[i] = isCoarse[i / assembly_->width] != 0 ? 1 : 0;
    }
  }
}

void Solver::setMonitor(rbamg_monitor monitor, void *context) {
  monitor_ = monitor;
  monitorContext_ = context;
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
    const long long row = global - local->first_row;
    return row >= 0 && row < local->rows
               ? rbamg_assembly_row_id(local, rbamg_assembly_row_at(local, static_cast<int>(row)))
               : 0;
  };
  return RBAMG::withCallersRow(
      text, *comm_, idOf, local->row_ids ? std::nullopt : std::optional<long long>(local->base));
}

const RCP<TpetraMatrix> &Solver::matrixOfHierarchy() const {
  return elements_ ? elements_->matrix() : A_;
}

RCP<const TpetraOperator> Solver::preconditioner() {
  const RCP<const TpetraOperator> cycle = multigrid_->cycle().preconditioner;
  return elements_ ? elements_->before(cycle) : cycle;
}

void Solver::arrangeRows(ParameterList &list) {
  elements_.reset();
  nodesNote_.clear();
  AssembledRows rows(assembly_, A_);
  if (assembly_->width > 1 || splitting_) {
    rows.moveTo({});
    return;
  }
  const Arrangement found = arrange(rows, list);
  nodesNote_ = found.note;
  if (found.scaledElements > 0) {
    elements_ = std::make_shared<ScaledElements>(A_, found.scaledElements);
  }
}

void Solver::buildOrReuse() {
  try {
    const bool reuses = valueOr<std::string>(options_, "reuse: type", "none") != "none";
    if (multigrid_ && reuses) {
      if (elements_) {
        elements_ = std::make_shared<ScaledElements>(A_, elements_->size());
      }
      multigrid_->reuse(matrixOfHierarchy());
    } else {
      ParameterList list = listForSetup();
      multigrid_.reset();
      arrangeRows(list);
      multigrid_.emplace(matrixOfHierarchy(), list, splitting_,
                         exports_ ? Matrices::Keep : matricesFor(list, Matrices::Release));
    }
  } catch (const Error &error) {
    dropHierarchy();
    throw Error(error.cause(), withCallersRow(error.what()));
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

void Solver::setUp() {
  requireMatrix();
  if (upToDate_) {
    return;
  }
  const double start = MPI_Wtime();
  const Recycling recycling(sparePages_, bytesForSolve());
  summary_ = {};
  lastSolve_.reset();
  exported_ = {};
  notes_ = diagnosis_ = "";
  solveSeconds_ = 0;
  buildOrReuse();
  summary_ = multigrid_->summarize();
  notes_ = setupNotes_ = linesOf(optionNotes_) + linesOf(multigrid_->keysWithoutEffect()) +
                         (nodesNote_.empty() ? "" : nodesNote_ + '\n') + linesOf(summary_.notes);
  upToDate_ = true;
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, assemblySeconds_ + MPI_Wtime() - start,
                     Teuchos::outArg(setupSeconds_));
  assemblySeconds_ = 0;
}

rbamg_status Solver::solve(int count, const double *b, double *x) {
  requireVectors(count, b, x);
  require(b != x || count == 0 || assembly_->rows == 0, "b and x must be different arrays");
  setUp();
  const double start = MPI_Wtime();
  const VerbosityScope verbosity(multigrid_->verbosity());
  const Recycling recycling(sparePages_, bytesForSolve());
  const ThreadScope threads(multigrid_->threads());
  const RCP<const TpetraOperator> cycle = preconditioner();
  const RCP<const TpetraOperator> A = fastestOperator(A_, multigrid_->threads());
  KrylovSettings settings;
  settings.method = optionValue<std::string>(options_, "solver: krylov");
  settings.tolerance = optionValue<double>(options_, "solver: tolerance");
  settings.maxIterations = optionValue<int>(options_, "solver: max iterations");
  settings.restart = optionValue<int>(options_, "solver: restart");
  settings.symmetric = multigrid_->cycle().symmetric && !elements_;
  if (monitor_) {
    settings.monitor = [&](int iteration, double estimate) {
      monitor_(iteration, estimate, monitorContext_);
    };
  }
  lastSolve_.reset();
  notes_ = setupNotes_;
  diagnosis_.clear();
  std::optional<KrylovResult> worst;
  int iterations = 0;
  for (std::size_t j = 0; j < static_cast<std::size_t>(count); j++) {
    const std::size_t first = j * assembly_->rows;
    KrylovResult result;
    inOrderOf(*assembly_, b + first, x + first, true, [&](const double *rhs, double *solution) {
      result = solveWithKrylov(*A, *cycle, rhs, solution, settings);
    });
    if (!result.note.empty()) {
      notes_ += result.note + '\n';
      settings.symmetric = false;
    }
    iterations = std::max(iterations, result.iterations);
    if (!worst || result.relativeResidual > worst->relativeResidual) {
      worst = result;
    }
  }
  Teuchos::reduceAll(*comm_, Teuchos::REDUCE_MAX, MPI_Wtime() - start,
                     Teuchos::outArg(solveSeconds_));
  if (!worst) {
    return RBAMG_SUCCESS;
  }
  if (worst->reason != Reason::Converged) {
    diagnosis_ = diagnose(*worst, summary_);
  }
  worst->iterations = iterations;
  lastSolve_ = worst;
  return diagnosis_.empty() ? RBAMG_SUCCESS : RBAMG_NOT_CONVERGED;
}

void Solver::apply(int count, const double *r, double *z) {
  requireVectors(count, r, z);
  require(r != z || count == 0 || assembly_->rows == 0, "r and z must be different arrays");
  setUp();
  const VerbosityScope verbosity(multigrid_->verbosity());
  sparePages_.reset(); // the caller has a Krylov method of its own
  const int atOnce = assembly_->positions ? 1 : count;
  for (int j = 0; j < count; j += atOnce) {
    const std::size_t first = static_cast<std::size_t>(j) * assembly_->rows;
    inOrderOf(*assembly_, r + first, z + first, false, [&](const double *input, double *output) {
      applyToArrays(*preconditioner(), atOnce, input, output);
    });
  }
}

rbamg_statistics Solver::statistics() const {
  static const rbamg_reason reasons[] = {RBAMG_REASON_CONVERGED, RBAMG_REASON_MAX_ITERATIONS,
                                         RBAMG_REASON_STAGNATED, RBAMG_REASON_BREAKDOWN};
  rbamg_statistics statistics = {};
  statistics.reason =
      lastSolve_ ? reasons[static_cast<int>(lastSolve_->reason)] : RBAMG_REASON_NOT_SOLVED;
  statistics.iterations = lastSolve_ ? lastSolve_->iterations : 0;
  statistics.relative_residual = lastSolve_ ? lastSolve_->relativeResidual : 0;
  statistics.krylov = lastSolve_ ? lastSolve_->method.c_str() : "none";
  statistics.levels = static_cast<int>(summary_.levels.size());
  for (const LevelSummary &level : summary_.levels) {
    const LevelSummary &finest = summary_.levels[0];
    statistics.operator_complexity +=
        static_cast<double>(level.nonzeros) / static_cast<double>(finest.nonzeros);
    statistics.grid_complexity +=
        static_cast<double>(level.rows) / static_cast<double>(finest.rows);
  }
  statistics.setup_seconds = setupSeconds_;
  statistics.solve_seconds = solveSeconds_;
  statistics.notes = notes_.c_str();
  statistics.diagnosis = diagnosis_.c_str();
  return statistics;
}

rbamg_level_statistics Solver::level(int level) const {
  if (level < 0 || level >= static_cast<int>(summary_.levels.size())) {
    throw Error(Cause::Argument, "there is no level " + std::to_string(level) +
                                     ": the last setup built " +
                                     std::to_string(summary_.levels.size()));
  }
  const LevelSummary &summary = summary_.levels[level];
  return {summary.rows, summary.nonzeros, summary.ranks, summary.compatibleRate};
}

// A setup that let go of its matrices is made again, with the same result.
void Solver::setUpForExport() {
  exports_ = true;
  setUp();
  if (!multigrid_->keepsMatrices()) {
    buildOrReuse();
  }
}

rbamg_matrix Solver::exportOperator(int index, rbamg_operator which) {
  require(which == RBAMG_OPERATOR_A || which == RBAMG_OPERATOR_P || which == RBAMG_OPERATOR_R,
          "the operator must be RBAMG_OPERATOR_A, _P or _R");
  setUpForExport();
  RCP<XpetraMatrix> matrix;
  collectively(*comm_, [&] {
    level(index);
    if (which != RBAMG_OPERATOR_A && index + 1 == static_cast<int>(summary_.levels.size())) {
      throw Error(Cause::Argument,
                  "level " + std::to_string(index) + " is the coarsest, and has no P or R");
    }
    matrix = multigrid_->operatorOf(index, std::string(1, "APR"[which]));
  });
  // The caller sees the same hierarchy as one of A itself.
  if (elements_ && index == 0 && which != RBAMG_OPERATOR_P) {
    matrix = which == RBAMG_OPERATOR_A ? asXpetra(A_) : elements_->restrictionOfUnscaled(matrix);
  }
  collectively(*comm_, [&] { exported_ = exportRows(matrix); });
  if (assembly_->positions) {
    const ExportedNumbering rows(*comm_, *assembly_, *multigrid_,
                                 index + int{which == RBAMG_OPERATOR_R});
    const ExportedNumbering columns(*comm_, *assembly_, *multigrid_,
                                    index + int{which == RBAMG_OPERATOR_P});
    rows.translateRows(exported_, columns);
  }
  return {static_cast<std::int64_t>(exported_.rowIds.size()),
          exported_.rowIds.data(),
          exported_.offsets.data(),
          exported_.columns.data(),
          exported_.values.data(),
          0,
          RBAMG_REAL};
}

void Solver::exportSplitting(int index, int *isCoarse) {
  setUpForExport();
  std::vector<signed char> splitting;
  collectively(*comm_, [&] {
    level(index);
    splitting = multigrid_->splittingOf(index);
  });
  require(isCoarse || splitting.empty(), "is_coarse is NULL");
  if (assembly_->positions) {
    ExportedNumbering(*comm_, *assembly_, *multigrid_, index).translateFlags(splitting);
  }
  const std::size_t width = assembly_->width;
  for (std::size_t i = 0; isCoarse && i < splitting.size() / width; i++) {
    isCoarse[i] = splitting[i * width] != 0;
  }
}

} // namespace RBAMG
