// One level's share of the paper's schemes: its relaxation, history and effective prolongator.
#ifndef RBAMG_MUELU_FACTORIES_SCHEME_HPP
#define RBAMG_MUELU_FACTORIES_SCHEME_HPP

#include "core/probing.h"
#include "core/relaxation.h"
#include "muelu/factories/level_basis.hpp"

#include <MueLu_SmootherBase_fwd.hpp>

namespace RBAMG {

using AnySmoother = MueLu::SmootherBase<Scalar, LO, GO, Node>;

// A MueLu smoother as a sweep of the core, which points to this object.
class SmootherSweep {
public:
  SmootherSweep(const RCP<AnySmoother> &smoother, const RCP<const XpetraMap> &map);
  SmootherSweep(const SmootherSweep &) = delete;
  SmootherSweep &operator=(const SmootherSweep &) = delete;
  rbamg_sweep get() { return {run, this}; }

private:
  static void run(void *context, bool zeroGuess, const double *b, double *x);

  RCP<AnySmoother> smoother_;
  RCP<XpetraVectors> b_, x_;
};

// The pre-smoother makes it, before the level has a P; the prolongator factory and the
// post-smoother find it on the level. All that takes a level or vectors is collective.
class Scheme {
public:
  enum class Kind { Standard, Markovian, SemiMarkovian, NonMarkovian, Exact };

  // M is the stock smoother, or RBAMG's relaxation if that is null.
  Scheme(MueLu::Level &level, const RCP<SplitLevel> &split, const RCP<AnySmoother> &stock,
         const ParameterList &options);

  // The level's scheme, or null for the standard cycle.
  static RCP<Scheme> of(MueLu::Level &level);
  static void keep(MueLu::Level &level, const RCP<Scheme> &scheme);

  // Bases the memory on this P, and returns the prolongator for the coarse equation.
  RCP<XpetraMatrix> adopt(MueLu::Level &level, const RCP<LevelBasis> &basis,
                          const rbamg_pattern &pattern);

  void notePostSmoother() { hasPostSmoother_ = true; }
  void beforeCorrection(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess);
  void afterCorrection(XpetraVectors &X, const XpetraVectors &B);

  rbamg_sweep sweep() const { return sweep_; }
  size_t entriesSweptOn(rbamg_side side) const;

private:
  // What depends on the basis.
  struct Memory {
    explicit Memory(const RCP<const Comm> &comm) : pool(comm) {}
    Pool pool;
    rbamg_dynamics dynamics{};
    rbamg_resolvent resolvent{};
    double *history = nullptr;
    size_t histories = 0;
  };

  Memory &memory();
  void findResolvent(Memory &memory) const;
  double *historyOf(size_t column, size_t columns);
  rbamg_sparse effectiveProlongator(Pool &pool, MueLu::Level &level, const rbamg_pattern &pattern);

  Kind kind_;
  int depth_, postSweeps_;
  double damping_;
  bool collapsed_, hasPostSmoother_ = false;
  RCP<SplitLevel> split_;
  Pool pool_;
  rbamg_relaxation relaxation_{};
  std::optional<SmootherSweep> stock_;
  rbamg_sweep sweep_{};
  RCP<LevelBasis> basis_;
  std::unique_ptr<Memory> memory_;
};

// Collective. An estimate of rho(K) for the level's relaxation and this basis; -1 without one.
double measureCompatibleRate(MueLu::Level &level, const LevelBasis &basis, int sweeps);

} // namespace RBAMG
#endif
