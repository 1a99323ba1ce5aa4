#include "muelu/factories/level_basis.hpp"

#include "core/option_table.h"
#include "muelu/errors.hpp"
#include "muelu/factories/settings.hpp"

#include <MueLu_Level.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_MultiVector.hpp>

namespace RBAMG {
namespace {

const char *const basisKey = "RBAMG Basis";

rbamg_sparse startOf(Pool &scratch, const rbamg_propagator &T, const rbamg_splitting &splitting,
                     const LevelBasis &basis, const ParameterList &options) {
  const auto &name = options.get<std::string>("rbamg: flow start");
  const rbamg_sparse &injection = basis.dual().anchor;
  if (basis.start() || name == "injection") {
    return basis.start() ? *basis.start()->get() : injection;
  }
  rbamg_flow_settings settings = flowSettingsOf(defaultOptions(RBAMG_FOR_PROLONGATOR));
  settings.steps = name == "tentative" ? 0 : settings.steps;
  rbamg_sparse start{};
  scratch.check(
      rbamg_flow(scratch.get(), &T, &splitting, &settings, &injection.columns.layout, &start));
  return start;
}

rbamg_sparse flow(Pool &pool, MueLu::Level &fine, const std::string &name,
                  const rbamg_propagator &T, const rbamg_splitting &splitting,
                  const LevelBasis &basis, const ParameterList &options) {
  if (!namesGeneralFlow(options)) {
    throw Error(Cause::Option, "the flow of " + name +
                                   " starts from another factory's P only with \"rbamg: flow\" "
                                   "set to ideal or optimal");
  }
  Pool scratch(pool.comm());
  const rbamg_sparse start = startOf(scratch, T, splitting, basis, options);
  const rbamg_general_flow_settings settings = {options.get<std::string>("rbamg: flow") ==
                                                    "optimal",
                                                options.get<int>("rbamg: flow depth"),
                                                options.get<int>("rbamg: flow steps"),
                                                options.get<double>("rbamg: flow step size"),
                                                options.get<double>("rbamg: flow tolerance"),
                                                options.get<bool>("rbamg: flow safeguard"),
                                                basis.pattern(options)};
  rbamg_sparse result{};
  rbamg_flow_outcome outcome{};
  pool.check(rbamg_general_flow(pool.get(), T.A, T.inverse_diagonal, &start, &basis.dual(),
                                &settings, &result, &outcome));
  const std::string steps =
      std::to_string(outcome.steps) + " of " + std::to_string(settings.steps) + " steps";
  const std::string ended = "the safeguard ended the flow of " + name;
  levelReport(fine).notes.set(ended, outcome.stalled ? ended + " after " + steps : "");
  if (outcome.defect >= 0) {
    fine.GetOStream(MueLu::Statistics1)
        << "Flow of " << name << ": defect " << outcome.defect << " after " << steps << std::endl;
  }
  return result;
}

} // namespace

LevelBasis::LevelBasis(const SplitLevel &split, const rbamg_layout &coarse)
    : pool_(split.pool.comm()), fineMap_(split.A.matrix()->getRowMap()),
      coarseMap_(mapOf(coarse, pool_.comm())) {
  pool_.check(rbamg_dual_of_splitting(pool_.get(), &split.splitting, &split.A.get()->columns.layout,
                                      &coarse, &dual_));
}

LevelBasis::LevelBasis(const SplitLevel &split, const RCP<XpetraMatrix> &start,
                       const RCP<XpetraVectors> &nullspace)
    : pool_(split.pool.comm()), start_(std::in_place, start),
      fineMap_(split.A.matrix()->getRowMap()), coarseMap_(start->getDomainMap()) {
  if (!start->getRowMap()->isSameAs(*fineMap_)) {
    throw Error(Cause::Option, "the P from which the flow starts must have the row map of A");
  }
  if (!nullspace.is_null()) {
    nullspaceCount_ = static_cast<int>(nullspace->getNumVectors());
    if (nullspaceCount_ > RBAMG_MOST_KEPT_VECTORS ||
        !nullspace->getMap()->isCompatible(*coarseMap_)) {
      throw Error(Cause::Option, "the flow needs a \"Nullspace\" from the factory of its \"P\", of "
                                 "at most " +
                                     std::to_string(RBAMG_MOST_KEPT_VECTORS) + " vectors");
    }
    collectively(*pool_.comm(), [&] {
      for (int a = 0; a < nullspaceCount_; a++) {
        const auto vector = nullspace->getData(a);
        nullspace_.insert(nullspace_.end(), vector.begin(), vector.end());
      }
    });
  }
  pool_.check(rbamg_dual_of_prolongator(pool_.get(), start_->get(), &dual_));
}

RCP<LevelBasis> LevelBasis::of(MueLu::Level &fine) {
  return fine.IsAvailable(basisKey) ? fine.Get<RCP<LevelBasis>>(basisKey) : Teuchos::null;
}

void LevelBasis::keep(MueLu::Level &fine, const RCP<LevelBasis> &basis) {
  fine.Set(basisKey, basis);
}

rbamg_pattern LevelBasis::pattern(const ParameterList &options) const {
  return {choiceOf<rbamg_pattern_rule>(options, "rbamg: flow pattern"),
          flowSettingsOf(options).truncation,
          {nullspaceCount_, static_cast<size_t>(dual_.rows.local.rows), nullspace_.data()}};
}

RCP<XpetraMatrix> LevelBasis::wrap(const std::shared_ptr<Pool> &pool,
                                   const rbamg_sparse &prolongator) const {
  RCP<XpetraMatrix> matrix = wrapMatrix(pool, prolongator, fineMap_, coarseMap_);
  if (start_ && start_->matrix()->IsView("stridedMaps")) {
    matrix->CreateView("stridedMaps", start_->matrix());
  }
  return matrix;
}

bool namesGeneralFlow(const ParameterList &options) {
  return options.get<std::string>("rbamg: flow") != "constrained";
}

RCP<XpetraMatrix> flowProlongator(MueLu::Level &fine, const SplitLevel &split,
                                  const LevelBasis &basis, const ParameterList &options) {
  const auto pool = std::make_shared<Pool>(split.pool.comm());
  return basis.wrap(pool, flow(*pool, fine, "P", split.T, split.splitting, basis, options));
}

rbamg_sparse flowRestriction(Pool &pool, MueLu::Level &fine, const SplitLevel &split,
                             const LevelBasis &basis, const double *scale,
                             const ParameterList &options) {
  Pool scratch(pool.comm());
  const rbamg_layout *rows = &split.A.get()->columns.layout;
  rbamg_sparse adjoint{};
  rbamg_propagator T{};
  scratch.check(rbamg_sparse_transpose(scratch.get(), split.A.get(), rows, scale, &adjoint) &&
                rbamg_propagator_create(scratch.get(), &adjoint, &T));
  const rbamg_sparse Z = flow(scratch, fine, "R", T, split.splitting, basis, options);
  rbamg_sparse R{};
  pool.check(rbamg_sparse_transpose(pool.get(), &Z, rows, scale, &R));
  return R;
}

} // namespace RBAMG
