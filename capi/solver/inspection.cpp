// What a solver tells its caller: statistics and exports.
#include "../solver.hpp"

#include "../exported_numbering.hpp"
#include "muelu/arrangement/stand_in.hpp"
#include "muelu/errors.hpp"

namespace RBAMG {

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
    const bool patched = multigrid_->isPatched();
    guardSetup(fitsErrors_ ? &Solver::buildWithSameErrors : &Solver::build);
    if (patched && !multigrid_->isPatched()) {
      multigrid_->setPatched(true);
    }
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
  // The caller sees the same hierarchy as one of A itself. Padding goes with the numbering, below.
  if (standIn_ && !padding() && index == 0) {
    matrix = which == RBAMG_OPERATOR_A   ? asXpetra(A_)
             : which == RBAMG_OPERATOR_P ? standIn_->prolongatorOfOriginal(matrix)
                                         : standIn_->restrictionOfOriginal(matrix);
  }
  collectively(*comm_, [&] { exported_ = exportRows(matrix); });
  if (assembly_->positions || padding()) {
    const ExportedNumbering rows(*comm_, *assembly_, padding(), *multigrid_,
                                 index + int{which == RBAMG_OPERATOR_R});
    const ExportedNumbering columns(*comm_, *assembly_, padding(), *multigrid_,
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
  if (assembly_->positions || padding()) {
    ExportedNumbering(*comm_, *assembly_, padding(), *multigrid_, index).translateFlags(splitting);
  }
  const std::size_t width = assembly_->width;
  for (std::size_t i = 0; isCoarse && i < splitting.size() / width; i++) {
    isCoarse[i] = splitting[i * width] != 0;
  }
}

} // namespace RBAMG
