// What an rbamg_solver holds and does. Failures are exceptions, thrown on all ranks together.
#ifndef RBAMG_CAPI_SOLVER_HPP
#define RBAMG_CAPI_SOLVER_HPP

#include "assembly.h"
#include "core/padding.h"
#include "muelu/krylov.hpp"
#include "muelu/multigrid.hpp"
#include "muelu/recycling.hpp"
#include "rbamg.h"
#include "reuse_watch.hpp"
#include "slowness_watch.hpp"

#include <memory>
#include <optional>

namespace RBAMG {

// A failure of the C code, whose text is set already.
struct Failure {
  rbamg_status status;
};

inline void check(rbamg_status status) {
  if (status != RBAMG_SUCCESS) {
    throw Failure{status};
  }
}

class StandIn;

class Solver {
public:
  // Owns the communicator.
  explicit Solver(MPI_Comm comm);

  const Comm &comm() const { return *comm_; }

  // Collective. Throws unless the condition holds on all ranks.
  void require(bool condition, const std::string &text) const;

  void setOptions(const ParameterList &list);
  const char *option(const std::string &name) const;
  void setMatrix(const rbamg_matrix *matrix);
  void updateValues(const double *values);
  void setNearNull(int count, const double *vectors);
  void setCoordinates(int dimensions, const double *coordinates);
  void setSplitting(const int *isCoarse);
  void setMonitor(rbamg_monitor monitor, void *context);

  void setUp();
  rbamg_status solve(int count, const double *b, double *x);
  void apply(int count, const double *r, double *z);

  rbamg_statistics statistics() const;
  rbamg_level_statistics level(int level) const;
  rbamg_matrix exportOperator(int level, rbamg_operator which);
  void exportSplitting(int level, int *isCoarse);

private:
  class Iteration;

  void requireMatrix() const;
  void requireVectors(int count, const double *input, const double *output) const;
  int equations() const;
  ParameterList optionsWithDefaults() const;
  ParameterList listForSetup() const;
  std::string withCallersRow(const std::string &text) const;
  const RCP<TpetraMatrix> &matrixOfHierarchy() const;
  const rbamg_padding *padding() const; // of that matrix, or null
  RCP<const TpetraOperator> preconditioner();
  Splitting arrangeRows(ParameterList &list);
  Matrices matricesOfSetup() const;
  void build();
  void buildWithSameErrors();
  void buildOrReuse();
  void fitErrors();
  void addPatches();
  void removePatches();
  bool mayFallBackOnPatches() const;
  bool blamesRightHandSide();
  void guardSetup(void (Solver::*steps)());
  void setUpAndSummarize(void (Solver::*steps)());
  void setUpWithinSolve(void (Solver::*steps)());
  void setUpForExport();
  void dropHierarchy();
  std::size_t bytesForSolve() const;
  double secondsSince(double start) const; // collective: on the slowest rank
  void changeHierarchy(std::optional<Iteration> &iteration, void (Solver::*steps)());
  KrylovResult goOnWithPatches(std::optional<Iteration> &iteration, const double *b, double *x,
                               const KrylovResult &stalled);
  KrylovResult solveOne(std::optional<Iteration> &iteration, const double *b, double *x);

  RCP<const Comm> comm_;
  ParameterList options_;
  std::vector<std::string> optionNotes_;
  mutable std::string optionText_;
  rbamg_monitor monitor_ = nullptr;
  void *monitorContext_ = nullptr;

  // Each of these uses the memory of the one before.
  std::shared_ptr<rbamg_assembly> assembly_;
  RCP<TpetraMatrix> A_;
  std::shared_ptr<StandIn> standIn_; // null for most matrices
  std::optional<Multigrid> multigrid_;

  RCP<TpetraVectors> nearNull_, coordinates_;
  Splitting splitting_;
  SparePages sparePages_{nullptr, rbamg_release};
  ParameterList listOfHierarchy_;
  bool fitsErrors_ = false;    // its "Nullspace" holds slow errors
  bool patchesFailed_ = false; // on the present values
  ReuseWatch reuseWatch_;
  SlownessWatch slownessWatch_;
  bool upToDate_ = false;
  bool exports_ = false; // from the first export on, setups keep their matrices
  double assemblySeconds_ = 0;

  Summary summary_;
  std::optional<KrylovResult> lastSolve_;
  double setupSeconds_ = 0, solveSeconds_ = 0;
  std::vector<std::string> arrangementNotes_;
  std::string setupNotes_, solveNotes_, notes_, diagnosis_;
  ExportedRows exported_;
};

} // namespace RBAMG
#endif
