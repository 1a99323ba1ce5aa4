#include "muelu/multigrid.hpp"

#include "core/team.h"
#include "muelu/compat.hpp"
#include "muelu/core_matrix.hpp"
#include "muelu/errors.hpp"
#include "muelu/factories/level_packing.hpp"
#include "muelu/factories/matrix_bridge.hpp"
#include "muelu/parameters.hpp"
#include "muelu/recycling.hpp"
#include "muelu/thread_scope.hpp"
#include "muelu/user_data.hpp"

#include <MueLu_Hierarchy.hpp>
#include <MueLu_Level.hpp>
#include <MueLu_SmootherBase.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>

#include <algorithm>
#include <sstream>

namespace RBAMG {
namespace {

using XpetraOperator = Xpetra::Operator<Scalar, LO, GO, Node>;

ParameterList withXpetraData(ParameterList list) {
  for (const char *name : {"Nullspace", "Coordinates"}) {
    if (hasUserData(list, name)) {
      list.sublist("user data").set(name, userVectors(list, name));
    }
  }
  return list;
}

// Patches alone leave MueLu nothing to build.
ParameterList listForMuelu(const ParameterList &given) {
  ParameterList list = withXpetraData(given);
  if (hasPatchesAlone(list) && !isHierarchyFormat(list)) {
    list.set("max levels", 1).set("coarse: type", "none");
    list.remove("rbamg: direct solve max size", false); // which would count as unread
  }
  return list;
}

// An application whose Tpetra runs on OpenMP threads expects its preconditioner to use them too.
int threadsOfTpetra() {
#ifdef KOKKOS_ENABLE_OPENMP
  if (std::is_same_v<Node::execution_space, Kokkos::OpenMP> && rbamg_has_threads()) {
    return std::min<int>(Kokkos::OpenMP().concurrency(), RBAMG_MOST_THREADS);
  }
#endif
  return 1;
}

ParameterList cycleOptionsOf(const ParameterList &list) {
  ParameterList options = optionsFor(list, RBAMG_FOR_CYCLE);
  if (!options.isParameter("rbamg: threads") && threadsOfTpetra() > 1) {
    options.set("rbamg: threads", threadsOfTpetra());
  }
  // The hierarchy does not tell the fused cycle of this factor.
  const std::string key = "coarse grid correction scaling factor";
  if (valueOr(list, key, valueOr(valueOr(list, "Hierarchy", ParameterList()), key, 1.0)) != 1) {
    options.set("rbamg: fused cycle", false);
  }
  return options;
}

// Null on a rank that repartitioning has dropped.
RCP<XpetraMatrix> matrixOf(Hierarchy &hierarchy, int level, const std::string &name) {
  return level < hierarchy.GetNumLevels() ? matrixOn(*hierarchy.GetLevel(level), name)
                                          : Teuchos::null;
}

// The lines of the given rank, on all ranks.
std::vector<std::string> share(const Comm &comm, int root, const std::vector<std::string> &lines) {
  std::string text;
  for (const std::string &line : lines) {
    text += line + '\n';
  }
  int size = static_cast<int>(text.size());
  Teuchos::broadcast(comm, root, 1, &size);
  text.resize(size);
  Teuchos::broadcast(comm, root, size, text.data());
  std::vector<std::string> shared;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    shared.push_back(line);
  }
  return shared;
}

} // namespace

VerbosityScope::VerbosityScope(int verbosity)
    : before_(MueLu::VerboseObject::GetDefaultVerbLevel()) {
  MueLu::VerboseObject::SetDefaultVerbLevel(verbosity);
}

VerbosityScope::~VerbosityScope() {
  MueLu::VerboseObject::SetDefaultVerbLevel(before_);
}

Matrices matricesFor(const ParameterList &list, Matrices usual) {
  const std::string keep = optionValue<std::string>(list, "rbamg: keep levels");
  if (keep == "on" || valueOr<std::string>(list, "reuse: type", "none") != "none") {
    return Matrices::Keep;
  }
  return keep == "off" ? Matrices::Release : usual;
}

// Hierarchy::SetupRe would insist on Iterate's work vectors, and on no more levels than before.
void setUpLevels(Hierarchy &hierarchy, const Managers &managers) {
  hierarchy.DeleteLevelMultiVectors();
  const auto manager = [&](int level) {
    return level >= 0 && level < static_cast<int>(managers.size()) ? managers[level]
                                                                   : Teuchos::null;
  };
  for (int level = 0;
       !hierarchy.Setup(level, manager(level - 1), manager(level), manager(level + 1));) {
    level++;
  }
  hierarchy.ResetDescription();
}

Multigrid::Multigrid(const RCP<TpetraMatrix> &A, const ParameterList &list,
                     const Splitting &splitting, Matrices matrices)
    : cycleOptions_(cycleOptionsOf(list)),
      threads_(optionValue<int>(cycleOptions_, "rbamg: threads")),
      mostGathered_(optionValue<int>(list, "rbamg: direct solve max size")),
      patched_(optionValue<std::string>(list, "rbamg: patches") == "on" || hasPatchesAlone(list)) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewTimer("MueLu setup time"));
  const VerbosityScope untilTheListSpeaks(MueLu::None);
  const Recycling recycling;
  const ThreadScope threads(threads_);
  const bool releases =
      matrices == Matrices::Release && valueOr(cycleOptions_, "rbamg: fused cycle", true);
  built_ = buildHierarchy(asXpetra(A), listForMuelu(list), splitting,
                          releases ? Matrices::Release : Matrices::Keep);
  if (releases) {
    cycle_ = makeCycle(hierarchy(), cycleOptions_, matrices);
    if (cycle_.preconditioner.is_null()) {
      built_ = {};
      built_ = buildHierarchy(asXpetra(A), listForMuelu(list), splitting, Matrices::Keep);
    } else {
      partsOfCycle_ = currentParts();
      released_ = cycle_.fused;
    }
  }
  if (built_.provisional) {
    listOfProvisional_ = listForMuelu(list);
  }
  if (threads_ > 1 && !rbamg_has_threads()) {
    built_.notes.emplace_back("\"rbamg: threads\" has no effect: RBAMG was built without OpenMP");
  }
  cycle();
}

void Multigrid::reuse(const RCP<TpetraMatrix> &A) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewTimer("MueLu setup time"));
  const VerbosityScope scope(verbosity());
  const Recycling recycling;
  const ThreadScope threads(threads_);
  patches_ = {};
  cycle_ = {};
  partsOfCycle_.clear();
  reused_ = true;
  keptParts_ = built_.keepsCoarsePoints && !built_.provisional;
  if (built_.provisional) {
    buildAgain(asXpetra(A));
  } else {
    setUpInPlace(asXpetra(A));
  }
  cycle();
}

void Multigrid::buildAgain(const RCP<XpetraMatrix> &A) {
  std::vector<std::string> notes = std::move(built_.notes);
  built_ = {};
  built_ = buildHierarchy(A, listOfProvisional_, {}, Matrices::Keep);
  built_.notes = std::move(notes);
}

void Multigrid::setUpInPlace(const RCP<XpetraMatrix> &A) {
  A->SetFixedBlockSize(matrixOf(*hierarchy(), 0, "A")->GetFixedBlockSize());
  hierarchy()->GetLevel(0)->Set("A", A);
  hierarchy()->Clear();
  dropDeadPackedLevels(*hierarchy());
  setUpLevels(*hierarchy(), built_.managers);
  hierarchy()->describe(hierarchy()->GetOStream(MueLu::Statistics0), verbosity());
}

// Every setup wraps its matrix anew, and all but a full reuse make new smoothers. Holding them
// keeps their addresses from coming back.
std::vector<RCP<const Teuchos::Describable>> Multigrid::currentParts() const {
  MueLu::Level &finest = *hierarchy()->GetLevel(0);
  std::vector<RCP<const Teuchos::Describable>> parts = {finest.Get<RCP<XpetraOperator>>("A")};
  for (const char *name : {"PreSmoother", "PostSmoother"}) {
    if (finest.IsAvailable(name)) {
      parts.emplace_back(finest.Get<RCP<MueLu::SmootherBase<Scalar, LO, GO, Node>>>(name));
    }
  }
  return parts;
}

Cycle Multigrid::cycle() {
  std::vector<RCP<const Teuchos::Describable>> parts = currentParts();
  if (parts != partsOfCycle_) {
    const ThreadScope threads(threads_);
    patches_ = {};
    cycle_ = {};
    cycle_ = makeCycle(hierarchy(), cycleOptions_);
    partsOfCycle_ = std::move(parts);
  }
  if (patched_ && patches_.preconditioner.is_null()) {
    patch();
  }
  return patched_ ? Cycle{patches_.preconditioner, cycle_.fused, false} : cycle_;
}

void Multigrid::patch() {
  const VerbosityScope scope(verbosity());
  const ThreadScope threads(threads_);
  patches_ = patchCycle(matrixOf(*hierarchy(), 0, "A"),
                        hasPatchesAlone(cycleOptions_) ? Teuchos::null : cycle_.preconditioner,
                        mostGathered_);
  levelReport(*hierarchy()->GetLevel(0)).notes.set("patches", patches_.note);
}

void Multigrid::setPatched(bool patched) {
  patched_ = patched;
  patches_ = {};
  levelReport(*hierarchy()->GetLevel(0)).notes.set("patches", "");
}

void Multigrid::apply(const TpetraVectors &B, TpetraVectors &X) {
  const VerbosityScope scope(verbosity());
  cycle().preconditioner->apply(B, X, Teuchos::NO_TRANS, 1, 0);
}

RCP<const TpetraOperator> fastestOperator(const RCP<TpetraMatrix> &A, int threads) {
  // Ranks may differ in their threads, but must all make the same choice.
  int onlyTpetraHasThreads = 0;
  Teuchos::reduceAll(*A->getComm(), Teuchos::REDUCE_MAX,
                     int{threads == 0 && Node::execution_space().concurrency() > 1},
                     Teuchos::outArg(onlyTpetraHasThreads));
  if (onlyTpetraHasThreads != 0) {
    return A;
  }
  return Teuchos::rcp(new CoreMatrix(asXpetra(A)));
}

Summary Multigrid::summarize() const {
  Hierarchy &levels = *hierarchy();
  const RCP<const Comm> comm = matrixOf(levels, 0, "A")->getRowMap()->getComm();
  Summary summary;
  std::vector<long long> counts; // for each level, whether this rank has rows, and its added ones
  const int inUse = patched_ && !patches_.hasCycle ? 1 : levels.GetNumLevels();
  for (int level = 0; level < inUse; level++) {
    const RCP<XpetraMatrix> A = matrixOf(levels, level, "A");
    const LevelReport &report = levelReport(*levels.GetLevel(level));
    const LevelSize size = A.is_null() ? report.releasedSize.value_or(LevelSize{}) : sizeOf(*A);
    if (size.rows == 0) {
      break;
    }
    summary.levels.push_back({size.rows, size.nonzeros, 0, report.compatibleRate});
    const auto &added = report.isAdded;
    counts.push_back(size.onThisRank);
    counts.push_back(added ? std::count(added->begin(), added->end(), 1) : 0);
    for (const LevelNotes::Note &note : report.notes.all()) {
      summary.notes.push_back("level " + std::to_string(level) + ": " + note.text);
    }
  }
  // Only a rank that no level has dropped knows them all.
  long long deepest = 0;
  const long long depth =
      static_cast<long long>(summary.levels.size()) * comm->getSize() + comm->getRank();
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MAX, depth, Teuchos::outArg(deepest));
  const int count = static_cast<int>(deepest / comm->getSize());
  const int root = static_cast<int>(deepest % comm->getSize());
  summary.levels.resize(count);
  Teuchos::broadcast(*comm, root, count * static_cast<int>(sizeof(LevelSummary)),
                     reinterpret_cast<char *>(summary.levels.data()));
  summary.notes = share(*comm, root, summary.notes);
  counts.resize(2 * summary.levels.size());
  std::vector<long long> sums(counts.size());
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_SUM, 2 * count, counts.data(), sums.data());
  auto sum = sums.begin();
  for (LevelSummary &level : summary.levels) {
    level.ranks = static_cast<int>(*sum++);
    level.rows -= *sum;
    level.nonzeros -= *sum++;
  }
  return summary;
}

RCP<XpetraMatrix> Multigrid::operatorOf(int level, const std::string &name) const {
  if (name == "R" && hierarchy()->GetImplicitTranspose()) {
    throw Error(Cause::Argument, "R is not stored: \"transpose: use implicit\" is on");
  }
  return matrixOf(*hierarchy(), name == "A" ? level : level + 1, name);
}

ExportedRows exportRows(const RCP<XpetraMatrix> &matrix) {
  ExportedRows rows;
  rows.offsets.push_back(0);
  if (matrix.is_null()) {
    return rows;
  }
  const auto rowMap = matrix->getRowMap();
  const auto columnMap = matrix->getColMap();
  for (LO i = 0; i < static_cast<LO>(compat::localRows(*matrix)); i++) {
    Teuchos::ArrayView<const LO> columns;
    Teuchos::ArrayView<const Scalar> values;
    matrix->getLocalRowView(i, columns, values);
    rows.rowIds.push_back(rowMap->getGlobalElement(i));
    for (const LO column : columns) {
      rows.columns.push_back(columnMap->getGlobalElement(column));
    }
    rows.values.insert(rows.values.end(), values.begin(), values.end());
    rows.offsets.push_back(static_cast<std::int64_t>(rows.values.size()));
  }
  return rows;
}

std::vector<signed char> Multigrid::splittingOf(int level) const {
  const RCP<XpetraMatrix> A = matrixOf(*hierarchy(), level, "A");
  if (A.is_null()) {
    return {};
  }
  const std::vector<signed char> &isCoarse = levelReport(*hierarchy()->GetLevel(level)).isCoarse;
  if (isCoarse.size() != compat::localRows(*A)) {
    throw Error(Cause::Argument,
                "level " + std::to_string(level) + " was not split into coarse and fine points");
  }
  return isCoarse;
}

} // namespace RBAMG
