#include "muelu/krylov.hpp"

#include "muelu/compat.hpp"
#include "muelu/krylov/columns.hpp"
#include "muelu/krylov/gram_schmidt.hpp"
#include "muelu/krylov/kept_directions.hpp"
#include "muelu/recycling.hpp"

#include <BelosBiCGStabIter.hpp>
#include <BelosBlockFGmresIter.hpp>
#include <BelosCGIter.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosOutputManager.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include <optional>

namespace RBAMG {
namespace {

// Belos's operator type.
struct Action {
  std::function<void(const Columns &, Columns &)> apply;
};

} // namespace
} // namespace RBAMG

template <>
class Belos::OperatorTraits<double, RBAMG::Columns, RBAMG::Action> {
public:
  static void Apply(const RBAMG::Action &action, const RBAMG::Columns &x, RBAMG::Columns &y,
                    ETrans = NOTRANS) {
    action.apply(x, y);
  }
};

namespace RBAMG {
namespace {

using Problem = Belos::LinearProblem<double, Columns, Action>;
using Iteration = Belos::Iteration<double, Columns, Action>;

// Lets a function decide when a Belos iteration ends.
class StopWhen : public Belos::StatusTest<double, Columns, Action> {
public:
  explicit StopWhen(std::function<bool(Iteration &)> ends) : ends_(std::move(ends)) {}

  Belos::StatusType checkStatus(Iteration *iteration) override {
    return status_ = ends_(*iteration) ? Belos::Passed : Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Undefined; }
  void print(std::ostream &out, int) const override { printStatus(out, status_); }

private:
  std::function<bool(Iteration &)> ends_;
  Belos::StatusType status_ = Belos::Undefined;
};

// Belos's iterations run in passes. Each starts from the true residual and ends when its own
// estimate meets the target; the true residual then decides whether another follows.
class Solve {
public:
  Solve(const TpetraOperator &A, const TpetraOperator &preconditioner, const Columns &b,
        const Columns &x, const KrylovSettings &settings)
      : A_(A), preconditioner_(preconditioner), settings_(settings), b_(b), x_(x),
        r_(b.layout(), 1) {}

  KrylovResult run(double normOfB, bool zeroGuess) {
    normOfB_ = normOfB;
    xIsZero_ = zeroGuess;
    target_ = settings_.tolerance * normOfB;
    const bool automatic = settings_.method == "auto";
    result_.method = firstMethod(settings_);
    residual_ = zeroGuess ? normOfB : trueResidual();
    Reason reason = Reason::Converged;
    while (!converged() && reason == Reason::Converged) {
      reason = iterationsLeft() > 0 ? pass() : Reason::MaxIterations;
      // GMRES cannot raise the residual but by rounding; the other methods may, on their way.
      const bool onItsWay = reason == Reason::MaxIterations && result_.method != "gmres";
      if (reason != Reason::Converged && !onItsWay) {
        returnToBest();
      }
      if (reason != Reason::Converged && automatic && result_.method == "cg" &&
          iterationsLeft() > 0 && !converged()) {
        result_.note =
            std::string("CG ") + (reason == Reason::Breakdown ? "broke down" : "stagnated") +
            " at iteration " + std::to_string(result_.iterations) + ", and GMRES took over";
        result_.method = "gmres";
        reason = Reason::Converged;
      }
    }
    result_.relativeResidual = residual_ / normOfB;
    result_.reason = converged() ? Reason::Converged : reason;
    result_.atRounding = !converged() && result_.relativeResidual < highestFloor(reason);
    return result_;
  }

private:
  static constexpr int mostMissedClaims = 3;
  static constexpr double leastProgress = 0.9999;

  bool converged() const { return residual_ / normOfB_ <= settings_.tolerance; }
  int iterationsLeft() const {
    return result_.interrupted ? 0 : settings_.maxIterations - result_.iterations;
  }
  const Columns &residualVector() const { return xIsZero_ ? b_ : r_; }

  // An estimate that keeps meeting the target in vain shows rounding in A x, which may far exceed
  // b's.
  double highestFloor(Reason reason) const {
    return reason != Reason::Stagnated ? 1e-14 : missedClaims_ < mostMissedClaims ? 1e-10 : 1e-2;
  }

  double trueResidual() {
    applyToArrays(A_, 1, x_.column(), r_.column());
    r_.assign(1, b_, -1, r_);
    return r_.norm();
  }

  void saveIfBest() {
    if (residual_ > bestResidual_) {
      return;
    }
    bestResidual_ = residual_;
    if (!xIsZero_) {
      (best_ ? *best_ : best_.emplace(x_.layout(), 1)).assign(1, x_);
    }
  }

  void returnToBest() {
    if (!(residual_ <= bestResidual_)) {
      x_.assign(best_ ? 1 : 0, best_ ? *best_ : x_);
      residual_ = trueResidual();
    }
  }

  // Converged stands for "no reason to give up".
  Reason pass() {
    const double before = residual_;
    saveIfBest();
    estimate_ = before;
    brokeDown_ = false;
    const bool usesKept = kept_.has_value();
    iterate();
    xIsZero_ = false;
    residual_ = trueResidual();
    const bool claimed = estimate_ <= target_;
    brokeDown_ = brokeDown_ || !std::isfinite(residual_) || !std::isfinite(estimate_);
    if (brokeDown_ || residual_ > 2 * estimate_ || (kept_ && kept_->count() == 0)) {
      kept_.reset(); // they fit only the residual that the estimate stands for
    }
    // Plain restarts get their turn before the solve gives up.
    if (usesKept && !converged() && (brokeDown_ || residual_ > leastProgress * before)) {
      returnToBest();
      kept_.reset();
      mayKeep_ = false;
      return Reason::Converged;
    }
    if (brokeDown_) {
      return Reason::Breakdown;
    }
    // Even if the residual rose: rounding in large rows can do that to a good x, and the next pass
    // refines it.
    if (claimed) {
      target_ = std::min(target_, 0.5 * settings_.tolerance * normOfB_);
      missedClaims_ += residual_ > 0.5 * before;
      return missedClaims_ >= mostMissedClaims ? Reason::Stagnated : Reason::Converged;
    }
    const bool stuck = iterationsLeft() > 0 && residual_ > leastProgress * before;
    return stuck ? Reason::Stagnated : Reason::Converged;
  }

  // Counts an iteration, and says whether the pass ends with it.
  bool record(double estimate) {
    estimate_ = estimate;
    result_.iterations++;
    if (settings_.monitor) {
      settings_.monitor(result_.iterations, estimate / normOfB_);
    }
    const bool ends = estimate <= target_ || !std::isfinite(estimate) || iterationsLeft() <= 0;
    result_.interrupted = !ends && settings_.interrupts &&
                          settings_.interrupts(result_.iterations, estimate / normOfB_);
    return ends || result_.interrupted;
  }

  static Action actionOf(const TpetraOperator &op) {
    return {[&op](const Columns &x, Columns &y) { applyToArrays(op, 1, x.column(), y.column()); }};
  }

  RCP<Problem> problemWith(const Action &matrix, const Action &preconditioner) const {
    const RCP<const Columns> residual = Teuchos::rcp(new Columns(residualVector()));
    RCP<Problem> problem =
        Teuchos::rcp(new Problem(Teuchos::rcp(new Action(matrix)), Teuchos::rcp(new Columns(x_)),
                                 Teuchos::rcp(new Columns(b_))));
    problem->setRightPrec(Teuchos::rcp(new Action(preconditioner)));
    problem->setInitResVec(residual);
    problem->setProblem();
    problem->setLSIndex({0});
    return problem;
  }

  static RCP<Belos::OutputManager<double>> silence() {
    return Teuchos::rcp(new Belos::OutputManager<double>());
  }

  void iterate() {
    if (result_.method == "cg") {
      iterateCg();
    } else if (result_.method == "gmres") {
      iterateGmres();
    } else if (result_.method == "bicgstab") {
      iterateBicgstab();
    } else {
      iterateCycles();
    }
  }

  void iterateCg() {
    // Belos tests a residual only after preconditioning it. Testing first saves the last cycle.
    bool started = false;
    bool ended = false;
    const Action testThenPrecondition = {[&](const Columns &r, Columns &z) {
      ended = started && record(r.norm());
      started = true;
      if (!ended) {
        applyToArrays(preconditioner_, 1, r.column(), z.column());
      }
    }};
    ParameterList parameters;
    Belos::CGIter<double, Columns, Action> cg(
        problemWith(actionOf(A_), testThenPrecondition), silence(),
        Teuchos::rcp(new StopWhen([&](Iteration &) { return ended; })), Teuchos::null, parameters);
    try {
      compat::startCg(cg, Teuchos::rcp(new Columns(residualVector())));
      cg.iterate();
    } catch (const Belos::BelosError &) {
      brokeDown_ = true;
    }
  }

  // The flexible form stores the preconditioned basis. That saves a cycle at the end, and keeps
  // the estimate true when the cycle rounds to single precision.
  void iterateGmres() {
    const std::ptrdiff_t length = std::min(settings_.restart, iterationsLeft());
    ParameterList parameters;
    parameters.set("Num Blocks", static_cast<int>(std::min(length, x_.layout().globalRows)));
    const auto ends = [&](Iteration &iteration) {
      std::vector<double> estimate(1);
      iteration.getNativeResiduals(&estimate);
      return iteration.getNumIters() > 0 && record(estimate[0]);
    };
    const Action projected = {[&](const Columns &x, Columns &y) {
      applyToArrays(A_, 1, x.column(), y.column());
      if (kept_) {
        kept_->project(y);
      }
    }};
    if (kept_) {
      kept_->correct(x_, r_);
      residual_ = r_.norm();
    }
    const auto orthogonalization = Teuchos::rcp(new GramSchmidt<Action>());
    Belos::BlockFGmresIter<double, Columns, Action> gmres(
        problemWith(projected, actionOf(preconditioner_)), silence(),
        Teuchos::rcp(new StopWhen(ends)), orthogonalization, parameters);
    Belos::GmresIterationState<double, Columns> state;
    state.V = gmres.getState().V;
    state.V->view(0, 1).assign(1 / residual_, residualVector());
    const RCP<DenseMatrix> first = Teuchos::rcp(new DenseMatrix(1, 1));
    (*first)(0, 0) = residual_;
    state.z = first;
    gmres.initializeGmres(state);
    gmres.iterate();
    x_.assign(xIsZero_ ? 0 : 1, x_, 1, *gmres.getCurrentUpdate());
    if (kept_) {
      trueResidual();
      kept_->correct(x_, r_);
    }
    if (paysToKeep()) {
      (kept_ ? *kept_ : kept_.emplace(x_.layout(), settings_.restart))
          .renew(*gmres.getState().Z, *state.V, orthogonalization->hessenberg());
    } else {
      kept_.reset();
    }
  }

  // After a pass of GMRES. Not if it has gone nearly all the way.
  bool paysToKeep() const {
    constexpr double leastShareLeft = 0.1;
    return mayKeep_ && KeptDirections::mostFor(settings_.restart) > 0 && iterationsLeft() > 0 &&
           settings_.restart < x_.layout().globalRows && estimate_ > target_ &&
           std::log(estimate_ / target_) > leastShareLeft * std::log(residual_ / estimate_);
  }

  void iterateBicgstab() {
    bool ended = false;
    const auto ends = [&](Iteration &iteration) {
      return ended = iteration.getNumIters() > 0 &&
                     record(iteration.getNativeResiduals(nullptr)->norm());
    };
    ParameterList parameters;
    Belos::BiCGStabIter<double, Columns, Action> bicgstab(
        problemWith(actionOf(A_), actionOf(preconditioner_)), silence(),
        Teuchos::rcp(new StopWhen(ends)), parameters);
    Belos::BiCGStabIterationState<double, Columns> state;
    state.R = Teuchos::rcp(new Columns(residualVector()));
    bicgstab.initializeBiCGStab(state);
    bicgstab.iterate();
    // After a breakdown that follows some progress, a new pass with a new shadow residual may do.
    brokeDown_ = !ended && !(estimate_ < residual_);
  }

  void iterateCycles() {
    const Columns correction(x_.layout(), 1);
    do {
      applyToArrays(preconditioner_, 1, residualVector().column(), correction.column());
      x_.assign(1, x_, 1, correction);
      xIsZero_ = false;
    } while (!record(trueResidual()));
  }

  const TpetraOperator &A_, &preconditioner_;
  const KrylovSettings &settings_;
  Columns b_, x_, r_;
  std::optional<Columns> best_; // from which a pass has started; nothing stands for zero
  std::optional<KeptDirections> kept_;
  bool mayKeep_ = true;
  double bestResidual_ = HUGE_VAL;
  bool xIsZero_ = false;
  bool brokeDown_ = false;
  int missedClaims_ = 0;
  double normOfB_ = 0, target_ = 0, residual_ = 0, estimate_ = 0;
  KrylovResult result_;
};

TpetraVectors viewOf(const RCP<const TpetraMap> &map, int count, double *data) {
  using DualView = TpetraVectors::dual_view_type;
  const DualView::t_host host(data, compat::localSize(*map), count);
  return {map, DualView(Kokkos::create_mirror_view_and_copy(DualView::t_dev::memory_space(), host),
                        host)};
}

// Scales the caller's x by a power of two for a scope.
class ScaledGuess {
public:
  ScaledGuess(const Columns &x, double scale) : x_(x), scale_(scale) { x_.assign(scale_, x_); }
  ScaledGuess(const ScaledGuess &) = delete;
  ScaledGuess &operator=(const ScaledGuess &) = delete;
  ~ScaledGuess() { x_.assign(1 / scale_, x_); }

private:
  const Columns &x_;
  double scale_;
};

} // namespace

void applyToArrays(const TpetraOperator &op, int count, const double *x, double *y) {
  TpetraVectors output = viewOf(op.getRangeMap(), count, y);
  op.apply(viewOf(op.getDomainMap(), count, const_cast<double *>(x)), output, Teuchos::NO_TRANS, 1,
           0);
  output.getLocalViewHost(Tpetra::Access::ReadOnly); // brings a device's result back
}

KrylovResult solveWithKrylov(const TpetraOperator &A, const TpetraOperator &preconditioner,
                             const double *b, double *x, const KrylovSettings &settings) {
  const Recycling recycling;
  const RCP<const TpetraMap> map = A.getRangeMap();
  const Layout layout = {*map->getComm(), compat::localSize(*map),
                         static_cast<std::ptrdiff_t>(map->getGlobalNumElements())};
  Columns rhs(layout, const_cast<double *>(b));
  const Columns solution(layout, x);
  double normOfB = rhs.norm();
  const double sizeOfGuess = solution.largest();
  if (std::isinf(normOfB) || std::isinf(sizeOfGuess)) {
    throw Error(Cause::Argument,
                std::string(std::isinf(normOfB) ? "the right-hand side" : "the initial guess") +
                    " has an entry that is NaN or Inf");
  }
  if (normOfB == 0) {
    solution.assign(0, solution);
    return {Reason::Converged, 0, 0, firstMethod(settings), ""};
  }
  // The methods multiply residuals with each other, so their size must stay near 1.
  double scale = 1;
  if (normOfB < 1e-15 || normOfB > 1e15) {
    scale = std::ldexp(1.0, std::clamp(-std::ilogb(normOfB), -1000, 1000));
    const Columns scaled(layout, 1);
    scaled.assign(scale, rhs);
    rhs = scaled;
    normOfB *= scale;
  }
  const ScaledGuess scaledGuess(solution, scale);
  return Solve(A, preconditioner, rhs, solution, settings).run(normOfB, sizeOfGuess == 0);
}

} // namespace RBAMG
