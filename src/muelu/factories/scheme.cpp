#include "muelu/factories/scheme.hpp"

#include "muelu/errors.hpp"
#include "muelu/factories/settings.hpp"
#include "theory/theory.hpp"

#include <MueLu_Level.hpp>
#include <MueLu_SmootherBase.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_MultiVectorFactory.hpp>

namespace RBAMG {
namespace {

const char *const schemeKey = "RBAMG Scheme";

void sweepOnce(void *relaxation, bool zeroGuess, const double *b, double *x) {
  rbamg_relax(static_cast<const rbamg_relaxation *>(relaxation), RBAMG_BEFORE_CORRECTION, 1,
              zeroGuess, b, x);
}

} // namespace

SmootherSweep::SmootherSweep(const RCP<AnySmoother> &smoother, const RCP<const XpetraMap> &map)
    : smoother_(smoother), b_(Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(map, 1)),
      x_(Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(map, 1)) {}

void SmootherSweep::run(void *context, bool zeroGuess, const double *b, double *x) {
  const SmootherSweep &self = *static_cast<const SmootherSweep *>(context);
  const size_t rows = self.x_->getLocalLength();
  std::copy_n(b, rows, self.b_->getDataNonConst(0).getRawPtr());
  if (zeroGuess) {
    self.x_->putScalar(0);
  } else {
    std::copy_n(x, rows, self.x_->getDataNonConst(0).getRawPtr());
  }
  self.smoother_->Apply(*self.x_, *self.b_, zeroGuess);
  std::copy_n(self.x_->getData(0).getRawPtr(), rows, x);
}

Scheme::Scheme(MueLu::Level &level, const RCP<SplitLevel> &split, const RCP<AnySmoother> &stock,
               const ParameterList &options)
    : kind_(choiceOf<Kind>(options, "rbamg: scheme")),
      depth_(options.get<int>("rbamg: memory depth")),
      postSweeps_(options.get<int>("rbamg: post sweeps")),
      damping_(options.get<double>("rbamg: damping")),
      collapsed_(kind_ == Kind::NonMarkovian &&
                 options.get<std::string>("rbamg: memory form") != "history"),
      split_(split), pool_(split->pool.comm()), basis_(LevelBasis::of(level)) {
  if (!collapsed_ && options.get<std::string>("rbamg: memory form") == "collapsed") {
    throw Error(Cause::Option, "only the non-markovian scheme has a collapsed form");
  }
  const auto rows = split->A.get()->columns.layout.total;
  if (kind_ == Kind::Exact && rows > RBAMG_MOST_PROBED_ROWS) {
    throw Error(Cause::Option, "the exact scheme is dense and takes at most " +
                                   std::to_string(RBAMG_MOST_PROBED_ROWS) + " rows, but level " +
                                   std::to_string(level.GetLevelID()) + " has " +
                                   std::to_string(rows));
  }
  if (stock.is_null()) {
    relaxation_ = split->guide.relaxation(
        pool_, level, choiceOf<rbamg_relaxation_method>(options, "rbamg: relaxation"), damping_);
    sweep_ = {sweepOnce, &relaxation_};
  } else {
    sweep_ = stock_.emplace(stock, split->A.matrix()->getRowMap()).get();
  }
}

RCP<Scheme> Scheme::of(MueLu::Level &level) {
  return level.IsAvailable(schemeKey) ? level.Get<RCP<Scheme>>(schemeKey) : Teuchos::null;
}

void Scheme::keep(MueLu::Level &level, const RCP<Scheme> &scheme) {
  level.Set(schemeKey, scheme);
}

RCP<XpetraMatrix> Scheme::adopt(MueLu::Level &level, const RCP<LevelBasis> &basis,
                                const rbamg_pattern &pattern) {
  if (kind_ == Kind::SemiMarkovian && !hasPostSmoother_) {
    throw Error(Cause::Option, "the semi-markovian scheme adds its memory after the correction, so "
                               "RBAMG's smoother must be the post-smoother too");
  }
  memory_.reset();
  basis_ = basis;
  if (kind_ == Kind::Markovian || kind_ == Kind::SemiMarkovian) {
    return basis->P->matrix();
  }
  const auto pool = std::make_shared<Pool>(pool_.comm());
  return basis->wrap(pool, effectiveProlongator(*pool, level, pattern));
}

rbamg_sparse Scheme::effectiveProlongator(Pool &pool, MueLu::Level &level,
                                          const rbamg_pattern &pattern) {
  const rbamg_sparse *A = split_->A.get();
  const bool diagonal =
      !stock_ && !relaxation_.blocks &&
      (relaxation_.method == RBAMG_JACOBI || relaxation_.method == RBAMG_L1_JACOBI);
  const bool exact = kind_ == Kind::Exact;
  const bool probed = exact || (!diagonal && pattern.rule == RBAMG_KEEP_ALL &&
                                A->columns.layout.total <= RBAMG_MOST_PROBED_ROWS);
  if (level.GetLevelID() == 0 && (exact || !(diagonal || probed))) {
    levelReport(level).notes.add(
        exact ? "the exact scheme is a dense direct method"
              : "M is not diagonal, so P' is approximated with damped Jacobi");
  }
  rbamg_sparse result{};
  if (probed) {
    Memory &parts = memory();
    pool.check(rbamg_probe_prolongation(pool.get(), &parts.dynamics,
                                        exact ? &parts.resolvent : nullptr, &result));
    return result;
  }
  const rbamg_general_flow_settings oneStep = {true, depth_, 1,      diagonal ? 1 : damping_,
                                               0,    false,  pattern};
  rbamg_flow_outcome outcome{};
  pool.check(rbamg_general_flow(pool.get(), A,
                                diagonal ? relaxation_.weight : split_->T.inverse_diagonal,
                                basis_->P->get(), &basis_->dual(), &oneStep, &result, &outcome));
  return result;
}

// Made on first use, because only then is it known whether setup has kept the earlier P.
Scheme::Memory &Scheme::memory() {
  if (memory_) {
    return *memory_;
  }
  if (basis_.is_null()) {
    throw Error(Cause::Option, "a scheme with memory needs the P of RBAMGProlongatorFactory, "
                               "which can start from another factory's");
  }
  auto made = std::make_unique<Memory>(pool_.comm());
  made->pool.check(rbamg_dynamics_create(made->pool.get(), sweep_, basis_->P->get(),
                                         &basis_->dual().rows, depth_, &made->dynamics));
  if (kind_ == Kind::Exact) {
    findResolvent(*made);
  }
  memory_ = std::move(made);
  return *memory_;
}

void Scheme::findResolvent(Memory &parts) const {
  const int rows = static_cast<int>(split_->A.get()->columns.layout.total);
  const size_t count = static_cast<size_t>(rows) * rows;
  double *entries = RBAMG_NEW(parts.pool.get(), double, count);
  parts.resolvent = {entries, RBAMG_NEW(parts.pool.get(), double, rows)};
  parts.pool.check(rbamg_agree(parts.pool.get()));
  rbamg_probe_unresolved(&parts.dynamics, entries);
  collectively(*pool_.comm(), [&] {
    DenseArena arena;
    const rbamg_dense_matrix inverse = rbamg_dense_inverse(
        arena, rbamg_dense_view(rows, rows, entries), "I - K^k of the exact scheme");
    try {
      arena.check();
    } catch (const std::runtime_error &error) {
      throw Error(Cause::Setup, error.what());
    }
    std::copy_n(inverse.values, count, entries);
  });
}

double *Scheme::historyOf(size_t column, size_t columns) {
  Memory &parts = memory();
  const size_t length = static_cast<size_t>(depth_) * parts.dynamics.coarse_rows;
  if (parts.histories < columns) {
    rbamg_pool_release(parts.pool.get(), parts.history);
    parts.histories = 0;
    parts.history = RBAMG_NEW(parts.pool.get(), double, length *columns);
    parts.pool.check(rbamg_agree(parts.pool.get()));
    parts.histories = columns;
  }
  return parts.history + column * length;
}

void Scheme::beforeCorrection(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) {
  for (size_t column = 0; column < X.getNumVectors(); column++) {
    const auto bData = B.getData(column);
    const auto xData = X.getDataNonConst(column);
    const double *b = bData.getRawPtr();
    double *x = xData.getRawPtr();
    if (kind_ == Kind::Markovian) {
      for (int l = 0; l < depth_; l++) {
        sweep_.run(sweep_.context, zeroGuess && l == 0, b, x);
      }
    } else if (collapsed_) {
      rbamg_relax_compatibly(&memory().dynamics, zeroGuess, b, x);
    } else if (kind_ == Kind::SemiMarkovian) {
      double *history = historyOf(column, X.getNumVectors());
      rbamg_relax_with_history(&memory().dynamics, zeroGuess, b, x, history);
    } else if (kind_ == Kind::NonMarkovian) {
      double *history = historyOf(0, 1);
      rbamg_relax_with_history(&memory().dynamics, zeroGuess, b, x, history);
      rbamg_add_memory(&memory().dynamics, history, x);
    } else {
      double *history = historyOf(0, 1);
      rbamg_relax_exactly(&memory().dynamics, &memory().resolvent, zeroGuess, b, x, history);
    }
  }
}

void Scheme::afterCorrection(XpetraVectors &X, const XpetraVectors &B) {
  for (size_t column = 0; column < X.getNumVectors(); column++) {
    const auto b = B.getData(column);
    const auto x = X.getDataNonConst(column);
    if (kind_ == Kind::SemiMarkovian) {
      const double *history = historyOf(column, X.getNumVectors());
      rbamg_add_memory(&memory().dynamics, history, x.getRawPtr());
    }
    for (int l = 0; stock_ && l < postSweeps_; l++) {
      sweep_.run(sweep_.context, false, b.getRawPtr(), x.getRawPtr());
    }
    if (!stock_ && postSweeps_ > 0) {
      rbamg_relax(&relaxation_, RBAMG_AFTER_CORRECTION, postSweeps_, false, b.getRawPtr(),
                  x.getRawPtr());
    }
  }
}

size_t Scheme::entriesSweptOn(rbamg_side side) const {
  const bool semi = kind_ == Kind::SemiMarkovian;
  const int before = kind_ == Kind::Markovian || semi || collapsed_ ? depth_ : 2 * depth_;
  const int after = postSweeps_ + (semi ? depth_ : 0);
  return (side == RBAMG_BEFORE_CORRECTION ? before : after) *
         rbamg_csr_entries(&split_->A.get()->local);
}

double measureCompatibleRate(MueLu::Level &level, const LevelBasis &basis, int sweeps) {
  const RCP<Scheme> scheme = Scheme::of(level);
  const RCP<const XpetraMap> map = basis.P->matrix()->getRowMap();
  std::optional<SmootherSweep> smoother;
  for (const char *name : {"PreSmoother", "PostSmoother"}) {
    if (scheme.is_null() && !smoother && level.IsAvailable(name)) {
      smoother.emplace(level.Get<RCP<AnySmoother>>(name), map);
    }
  }
  if (scheme.is_null() && !smoother) {
    return -1;
  }
  Pool scratch(map->getComm());
  rbamg_dynamics dynamics{};
  scratch.check(rbamg_dynamics_create(scratch.get(), smoother ? smoother->get() : scheme->sweep(),
                                      basis.P->get(), &basis.dual().rows, 1, &dynamics));
  return rbamg_compatible_rate(&dynamics, sweeps);
}

} // namespace RBAMG
