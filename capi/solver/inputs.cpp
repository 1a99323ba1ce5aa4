// What the caller gives a solver: options, the matrix and its vectors.
#include "../solver.hpp"

#include "../kokkos_start.hpp"
#include "../system_matrix.hpp"
#include "core/vectors.h"
#include "muelu/compat.hpp"
#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"
#include "muelu/xml_list.hpp"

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
    collectively(*comm_,
                 [&] { splitting_ = CoarsePoints{std::vector<signed char>(assembly_->rows)}; });
    for (int i = 0; isCoarse && i < assembly_->rows; i++) {
      splitting_->flags[i] = isCoarse[i / assembly_->width] != 0 ? 1 : 0;
    }
  }
}

void Solver::setMonitor(rbamg_monitor monitor, void *context) {
  monitor_ = monitor;
  monitorContext_ = context;
}

} // namespace RBAMG
