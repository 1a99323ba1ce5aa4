// One level's share of the schemes with memory, on the Kokkos path.
#ifndef RBAMG_MUELU_PORTABLE_SCHEME_HPP
#define RBAMG_MUELU_PORTABLE_SCHEME_HPP

#include "kokkos/history.hpp"
#include "muelu/factories/scheme.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/portable/device_level.hpp"
#include "muelu/portable/products.hpp"

#include <MueLu_Level.hpp>

namespace RBAMG::portable {

// The pre-smoother makes it, before the level has a P; the prolongator factory and the
// post-smoother find it on the level. All that takes a level or vectors is collective.
template <class N>
class DeviceScheme {
public:
  using On = OnNode<N>;
  using Kind = Scheme::Kind;

  DeviceScheme(std::shared_ptr<const Relaxation<On>> M, const ParameterList &options)
      : kind_(choiceOf<Kind>(options, "rbamg: scheme")),
        depth_(options.get<int>("rbamg: memory depth")),
        postSweeps_(options.get<int>("rbamg: post sweeps")),
        damping_(options.get<double>("rbamg: damping")),
        collapsed_(kind_ == Kind::NonMarkovian &&
                   options.get<std::string>("rbamg: memory form") != "history"),
        M_(std::move(M)) {
    if (!collapsed_ && options.get<std::string>("rbamg: memory form") == "collapsed") {
      throw Error(Cause::Option, "only the non-markovian scheme has a collapsed form");
    }
  }

  // The level's scheme, or null for the standard cycle.
  static RCP<DeviceScheme> of(MueLu::Level &level) {
    return level.IsAvailable(key) ? level.Get<RCP<DeviceScheme>>(key) : Teuchos::null;
  }

  // A setup that reuses P calls no adopt, so the scheme starts with its predecessor's basis.
  static void keep(MueLu::Level &level, const RCP<DeviceScheme> &scheme) {
    if (const RCP<DeviceScheme> earlier = of(level); !earlier.is_null()) {
      scheme->basis_ = earlier->basis_;
    }
    level.Set(key, scheme);
  }

  void notePostSmoother() { hasPostSmoother_ = true; }

  // Bases the memory on this P, and returns the prolongator for the coarse equation. The options
  // are the prolongator factory's.
  RCP<XpetraOn<N>> adopt(MueLu::Level &fine, const DeviceLevel<N> &split, const RCP<XpetraOn<N>> &P,
                         const ParameterList &options) {
    if (kind_ == Kind::SemiMarkovian && !hasPostSmoother_) {
      throw Error(Cause::Option, "the semi-markovian scheme adds its memory after the correction, "
                                 "so RBAMG's smoother must be the post-smoother too");
    }
    if (kind_ == Kind::Markovian) {
      return P;
    }
    const RCP<const CrsOn<N>> crs = unwrap<N>(*P);
    const RCP<CrsOn<N>> anchor = matrixOf<N>(injection(*split.T.halo, split.kind.data()),
                                             crs->getRowMap(), crs->getDomainMap());
    basis_.emplace(withHalo<N>(crs), withHalo<N>(transposeOf<N>(anchor, nullptr)));
    return kind_ == Kind::NonMarkovian ? effectiveProlongator(fine, split, P, options) : P;
  }

  void beforeCorrection(size_t column, bool zeroGuess, const double *b, double *x) {
    if (kind_ == Kind::Markovian) {
      relax(*M_, Side::Before, depth_, zeroGuess, b, x);
    } else if (collapsed_) {
      relaxCompatibly(*M_, basis(), depth_, zeroGuess, b, x);
    } else if (kind_ == Kind::SemiMarkovian) {
      relaxWithHistory(*M_, basis(), depth_, zeroGuess, b, x, historyOf(column));
    } else {
      relaxWithHistory(*M_, basis(), depth_, zeroGuess, b, x, historyOf(0));
      addMemory(*M_, basis(), depth_, historyOf(0), x);
    }
  }

  void afterCorrection(size_t column, const double *b, double *x) {
    if (kind_ == Kind::SemiMarkovian) {
      addMemory(*M_, basis(), depth_, historyOf(column), x);
    }
    if (postSweeps_ > 0) {
      relax(*M_, Side::After, postSweeps_, false, b, x);
    }
  }

  int sweepsOn(Side side) const {
    if (side == Side::After) {
      return postSweeps_ + (kind_ == Kind::SemiMarkovian ? depth_ : 0);
    }
    return kind_ == Kind::NonMarkovian && !collapsed_ ? 2 * depth_ : depth_;
  }

private:
  static constexpr const char *key = "RBAMG Kokkos Scheme";

  const Basis<On> &basis() const {
    if (!basis_) {
      throw Error(Cause::Option, "a scheme with memory needs the P of RBAMGProlongatorFactory");
    }
    return *basis_;
  }

  double *historyOf(size_t column) {
    while (histories_.size() <= column) {
      histories_.push_back(uninitialized<On, double>(depth_ * basis().present.size()));
    }
    return histories_[column].data();
  }

  // P' is one step of the general flow, which runs on the host.
  RCP<XpetraOn<N>> effectiveProlongator(MueLu::Level &fine, const DeviceLevel<N> &split,
                                        const RCP<XpetraOn<N>> &P,
                                        const ParameterList &options) const {
    const bool diagonal = M_->method != Method::GaussSeidel;
    if (!diagonal && fine.GetLevelID() == 0) {
      levelReport(fine).notes.add("M is not diagonal, so P' is approximated with damped Jacobi");
    }
    const int rows = split.T.A.rows;
    const auto weight = toHost<On>((diagonal ? M_->weight : split.T.inverseDiagonal).data(), rows);
    const auto isCoarse = toHost<On>(split.kind.data(), rows);
    const rbamg_pattern pattern{choiceOf<rbamg_pattern_rule>(options, "rbamg: flow pattern"),
                                flowSettingsOf(options).truncation,
                                {}};
    const rbamg_general_flow_settings oneStep{true, depth_, 1,      diagonal ? 1 : damping_,
                                              0,    false,  pattern};
    const MatrixView A(split.A), start(P);
    Pool scratch(P->getRowMap()->getComm());
    rbamg_splitting splitting{};
    rbamg_dual dual{};
    scratch.check(
        rbamg_splitting_from_flags(scratch.get(), &A.get()->columns, isCoarse.data(), &splitting) &&
        rbamg_dual_of_splitting(scratch.get(), &splitting, &A.get()->columns.layout,
                                &start.get()->columns.layout, &dual));
    const auto pool = std::make_shared<Pool>(scratch.comm());
    rbamg_sparse effective{};
    rbamg_flow_outcome outcome{};
    pool->check(rbamg_general_flow(pool->get(), A.get(), weight.data(), start.get(), &dual,
                                   &oneStep, &effective, &outcome));
    return wrapMatrix(pool, effective, P->getRowMap(), P->getDomainMap());
  }

  Kind kind_;
  int depth_, postSweeps_;
  double damping_;
  bool collapsed_, hasPostSmoother_ = false;
  std::shared_ptr<const Relaxation<On>> M_;
  std::optional<Basis<On>> basis_;
  std::vector<Array<On, double>> histories_;
};

} // namespace RBAMG::portable
#endif
