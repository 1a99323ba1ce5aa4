#include "muelu/factories/guide.hpp"

#include "core/asymmetry.h"
#include "core/block_guard.h"
#include "core/block_relaxation.h"
#include "core/block_scaling.h"
#include "core/dominance.h"
#include "core/dual.h"
#include "core/like_couplings.h"
#include "core/node_splitting.h"
#include "core/right_vector.h"
#include "core/rotations.h"
#include "core/sharp_convection.h"
#include "core/stretched_cells.h"
#include "core/translations.h"
#include "muelu/errors.hpp"
#include "muelu/factories/factories.hpp"
#include "muelu/factories/level_keys.hpp"
#include "muelu/factories/settings.hpp"
#include "muelu/factories/split_level.hpp"

#include <MueLu_Level.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_MultiVectorFactory.hpp>

#include <algorithm>

namespace RBAMG {
namespace {

using MueLu::Level;

// MueLu's own factories keep their coarse "Nullspace", which belongs to another P, beside this.
const char *const carriedKey = "RBAMG Nullspace";
const char *const estimatedKey = "RBAMG Nullspace is estimated";

bool dividesNodes(const std::vector<signed char> &isCoarse, size_t nodeSize) {
  for (size_t i = 0; i < isCoarse.size(); i++) {
    if ((isCoarse[i] != 0) != (isCoarse[i - i % nodeSize] != 0)) {
      return true;
    }
  }
  return false;
}

} // namespace

RCP<XpetraVectors> nearNullOn(Level &level) {
  const char *key = level.GetLevelID() == 0 ? "Nullspace" : carriedKey;
  return level.IsAvailable(key) ? level.Get<RCP<XpetraVectors>>(key) : Teuchos::null;
}

void Guide::prepare(Level &level, const ParameterList &options,
                    const std::vector<signed char> *prescribed, const DominanceBounds &bounds) {
  const bool finest = level.GetLevelID() == 0;
  nodes_.size = split_.A.matrix()->GetFixedBlockSize();
  if (nodes_.size > 1 && prescribed &&
      rbamg_on_any_rank(split_.A.get()->columns.network, dividesNodes(*prescribed, nodes_.size))) {
    levelReport(level).notes.add(
        "the prescribed splitting divides nodes, so the matrix is treated as a scalar one");
    nodes_.size = 1;
  }
  vertices_ = level.IsAvailable(verticesKey);
  takeVectors(level);
  dominant_ = sparesLevel(split_, split_.T, bounds, finest && followsConstantOnly());
  if (nodes_.size > 1) {
    prepareSystem(choiceOf<BlockScaling>(options, "rbamg: block scaling"));
  } else {
    estimated_ =
        vectors_.count == 1 && level.IsAvailable(estimatedKey) && level.Get<bool>(estimatedKey);
    // A vector that repartitioning has left behind is looked for again.
    prepareScalar(!dominant_ && !vertices_ && (finest || !nearNullOn(level).is_null()),
                  choiceOf<rbamg_balance_method>(options, "rbamg: restriction") == RBAMG_INVARIANT);
    // Scaled columns hide the dominance of a time step.
    dominant_ = dominant_ || (finest && similar_ && sparesLevel(split_, T_, bounds, true));
  }
  split_.T.guarded = T_.guarded = split_.needsGuard(followed());
}

void Guide::takeVectors(Level &level) {
  const RCP<XpetraVectors> given = nearNullOn(level);
  if (given.is_null()) {
    return;
  }
  const rbamg_halo &halo = split_.A.get()->columns;
  const auto rows = split_.A.matrix()->getRowMap();
  const bool fits = given->getMap()->getComm()->getSize() == halo.network->ranks &&
                    given->getMap()->isSameAs(*rows);
  if (!fits && level.GetLevelID() == 0) {
    throw Error(Cause::Argument, "\"Nullspace\" must have the row map of the matrix");
  }
  if (!fits) {
    levelReport(level).notes.add(
        "near-null vectors do not follow MueLu's repartitioning, and end above this level; "
        "\"rbamg: min rows per rank\" keeps them");
    return;
  }
  Pool &pool = split_.pool;
  vectors_ = {static_cast<int>(given->getNumVectors()), static_cast<size_t>(rbamg_halo_size(&halo)),
              nullptr};
  vectors_.values = RBAMG_NEW(pool.get(), double, vectors_.length *vectors_.count);
  pool.check(rbamg_agree(pool.get()));
  bool finite = true;
  for (int which = 0; which < vectors_.count; which++) {
    double *vector = rbamg_near_null_vector(&vectors_, which);
    std::copy_n(given->getData(which).getRawPtr(), halo.layout.owned, vector);
    finite = finite && std::all_of(vector, vector + halo.layout.owned,
                                   [](double entry) { return std::isfinite(entry); });
    rbamg_halo_update(&halo, vector, sizeof *vector);
  }
  if (rbamg_on_any_rank(halo.network, !finite)) {
    throw Error(Cause::Argument, "\"Nullspace\" has an entry that is NaN or Inf");
  }
  if (rbamg_are_constants(&split_.T, nodes_.size, &vectors_)) {
    rbamg_pool_release(pool.get(), vectors_.values);
    vectors_ = {};
  }
}

void Guide::prepareSystem(BlockScaling scaling) {
  Pool &pool = split_.pool;
  const rbamg_propagator &T = split_.T;
  pool.check(rbamg_nodes_create(pool.get(), &T, nodes_.size, &nodes_));
  // Coarse levels inherit the scaling through R.
  const bool inherited = provenanceOf(*split_.A.matrix()).balanced;
  scaled_ = scaling == BlockScaling::On && !inherited;
  if (scaling == BlockScaling::Auto && !inherited) {
    scaled_ = rbamg_needs_block_scaling(&T, &nodes_);
  }
  // A definite matrix does better as it is, and keeps CG, in whatever units its rows come.
  if (scaled_ && scaling == BlockScaling::Auto && rbamg_propagator_has_diagonal(&T)) {
    scaled_ = !split_.reversible();
  }
  pool.check(rbamg_like_couplings(pool.get(), T.A, &nodes_, scaled_, &matrix_, &exchanges_) &&
             rbamg_propagator_create(pool.get(), &matrix_, &T_));
  if (mayDiverge()) {
    pool.check(rbamg_guard_nodes(pool.get(), T.A, &nodes_, &driven_));
  }
}

// Gauss-Seidel converges on a definite matrix, and on one that is nearly so.
bool Guide::mayDiverge() {
  if (split_.symmetric()) {
    return !rbamg_propagator_has_one_sign(&split_.T);
  }
  bool weak = split_.reversible();
  split_.pool.check(weak ||
                    rbamg_test_weak_asymmetry(split_.pool.get(), &split_.T, nullptr, &weak));
  return !weak;
}

void Guide::prepareScalar(bool search, bool fromTAlone) {
  Pool &pool = split_.pool;
  const rbamg_propagator &T = split_.T;
  if (estimated_) {
    rbamg_refine_right_vector(&T, vectors_.values);
  } else if (vectors_.count == 0 && search) {
    double *found = nullptr;
    pool.check(rbamg_find_right_vector(pool.get(), &split_.T, fromTAlone, &found));
    vectors_ = {found ? 1 : 0, static_cast<size_t>(rbamg_halo_size(&T.A->columns)), found};
    estimated_ = found && rbamg_has_positive_propagator(&T);
  }
  similar_ = vectors_.count == 1 && !vertices_ && rbamg_is_divisor(&T, vectors_.values);
  if (similar_) {
    pool.check(rbamg_similar_matrix(pool.get(), &T, vectors_.values, &matrix_) &&
               rbamg_propagator_create(pool.get(), &matrix_, &T_));
    split_.T.right_vector = vectors_.values;
  } else if (vectors_.count > 0) {
    nodes_.inverse = T.inverse_diagonal;
    prepareFields();
  }
}

void Guide::prepareFields() {
  Pool &pool = split_.pool;
  pool.check(rbamg_separate_fields(pool.get(), &split_.T, &vectors_, &fields_, &matrix_) &&
             (fields_ == 1 || rbamg_propagator_create(pool.get(), &matrix_, &T_)));
}

const rbamg_propagator &Guide::followed() const {
  return T_.A ? T_ : split_.T;
}

rbamg_fitted_system Guide::fittedSystem() const {
  return {&split_.T, &followed(), &nodes_, &vectors_};
}

int Guide::firstSingularRow() const {
  return nodes_.size > 1 ? nodes_.first_singular_row : split_.T.first_singular_row;
}

bool Guide::findsStretchedCells() const {
  return rbamg_has_stretched_cells(&followed(), nodes_.size);
}

int Guide::heedSharpConvection() {
  if (!split_.T.guarded || !flowsKeepAllVectors()) {
    return 0;
  }
  const rbamg_sharp_convection found = rbamg_find_sharp_convection(&followed());
  split_.T.sharp = T_.sharp = found.present;
  return found.precise_weights;
}

void Guide::heedStretching() {
  // A level without negative entries of T is spared the search for marked rows.
  constexpr double rounding = 1e-12;
  if (followed().largest_opposed_coupling > rounding) {
    split_.T.stretch_mark = T_.stretch_mark = RBAMG_STRETCH_MARK;
  }
}

void Guide::split(rbamg_splitting_settings settings, double dominanceBound, bool finest) {
  rbamg_pool *pool = split_.pool.get();
  Pool scratch(split_.pool.comm());
  if (dominant_) {
    const rbamg_halo &halo = split_.A.get()->columns;
    const auto *none = RBAMG_NEW_ZEROED(scratch.get(), signed char, halo.layout.owned);
    scratch.check(rbamg_agree(scratch.get()));
    split_.pool.check(rbamg_splitting_from_flags(pool, &halo, none, &split_.splitting));
    return;
  }
  // The like couplings of a system are only a part of what its diagonal must outweigh.
  const rbamg_propagator &whole = nodes_.size > 1 ? split_.T : followed();
  settings.left_out = rbamg_find_dominant_region(scratch.get(), &whole, dominanceBound,
                                                 finest && flowsKeepAllVectors());
  scratch.check(rbamg_sound(scratch.get()));
  split_.pool.check(nodes_.size > 1
                        ? rbamg_split_nodes(pool, &T_, nodes_.size, &settings, &split_.splitting)
                        : rbamg_split(pool, &followed(), &settings, &split_.splitting));
}

void Guide::completeNodes() {
  if (nodes_.size == 1) {
    return;
  }
  const rbamg_halo &halo = split_.A.get()->columns;
  signed char *kind = split_.splitting.kind;
  for (signed char *node = kind; node < kind + halo.layout.owned; node += nodes_.size) {
    std::fill_n(node, nodes_.size, +*std::max_element(node, node + nodes_.size));
  }
  split_.pool.check(rbamg_splitting_from_flags(split_.pool.get(), &halo, kind, &split_.splitting));
}

rbamg_sparse Guide::flow(Pool &pool, const rbamg_flow_settings &settings,
                         const rbamg_layout &layout, rbamg_near_null &injected) {
  Pool scratch(pool.comm());
  const rbamg_splitting *splitting = &split_.splitting;
  const bool injects = fields_ > 1 && fields_ == vectors_.count;
  const bool fitted = vectors_.count > 0 && !similar_ && !injects;
  Pool &ofFlow = fitted ? scratch : pool;
  rbamg_sparse P{};
  ofFlow.check(rbamg_flow(ofFlow.get(), &followed(), splitting, &settings, &layout, &P));
  if (similar_) {
    pool.check(rbamg_transform_weights(pool.get(), splitting, &vectors_, &P, &injected));
  }
  if (injects) {
    pool.check(rbamg_inject(pool.get(), splitting, &vectors_, &P.columns, &injected));
  }
  if (fitted) {
    const rbamg_sparse flowed = P;
    const rbamg_fitted_system system = fittedSystem();
    bool rotates = false;
    pool.check(rbamg_test_for_rotations(pool.get(), &system, &rotates));
    pool.check(rotates && split_.looksDefinite()
                   ? rbamg_link_rotations(pool.get(), &system, splitting, &flowed, &P, &injected)
                   : rbamg_fit_weights(pool.get(), &system, splitting, RBAMG_FIT_BY_LEAST_CHANGE,
                                       nullptr, &flowed, &P, &injected));
  }
  return P;
}

RCP<XpetraMatrix> Guide::prolongator(Level &coarse, const rbamg_flow_settings &settings,
                                     const rbamg_layout &layout) {
  const auto pool = std::make_shared<Pool>(split_.pool.comm());
  const rbamg_splitting *splitting = &split_.splitting;
  rbamg_sparse P{};
  rbamg_near_null injected{};
  if (vertices_) {
    pool->check(rbamg_injection(pool->get(), splitting, split_.T.A->local.rows, &layout, &P) &&
                (vectors_.count == 0 ||
                 rbamg_inject(pool->get(), splitting, &vectors_, &P.columns, &injected)));
  } else {
    P = flow(*pool, settings, layout, injected);
  }
  const RCP<const XpetraMap> coarseMap = mapOf(layout, pool->comm());
  handDown(coarse, coarseMap, injected);
  rbamg_pool_release(pool->get(), injected.values);
  return wrapMatrix(pool, P, split_.A.matrix()->getRowMap(), coarseMap);
}

void Guide::handDown(Level &coarse, const RCP<const XpetraMap> &map,
                     const rbamg_near_null &vectors) const {
  RCP<XpetraVectors> carried;
  if (vectors.count > 0) {
    collectively(*split_.pool.comm(), [&] {
      carried = Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>::Build(map, vectors.count);
      for (int which = 0; which < vectors.count; which++) {
        std::copy_n(rbamg_near_null_vector(&vectors, which), carried->getLocalLength(),
                    carried->getDataNonConst(which).getRawPtr());
      }
    });
  }
  if (vectors.count > 0 || coarse.IsAvailable(carriedKey)) {
    coarse.Set(carriedKey, carried);
    coarse.Set(estimatedKey, followsFoundVector());
  }
}

rbamg_sparse Guide::systemRestriction(Pool &pool, rbamg_balance_method method,
                                      const rbamg_flow_settings &settings, const rbamg_sparse &P) {
  Pool scratch(pool.comm());
  rbamg_balance balance{nullptr, false, false};
  if (!provenanceOf(*split_.A.matrix()).balanced) {
    scratch.check(rbamg_find_balance(scratch.get(), &T_, method, split_.adjointSweeps(), &balance));
  }
  Pool &ofFlow = scaled_ ? scratch : pool;
  rbamg_sparse R{};
  // Such equations are tied too closely for a dual flow of each.
  ofFlow.check(
      exchanges_ || driven_
          ? rbamg_sparse_transpose(ofFlow.get(), &P, &T_.A->columns.layout, balance.scale, &R)
          : rbamg_restriction(ofFlow.get(), &T_, &split_.splitting, &balance, &settings, &P, &R));
  if (scaled_) {
    const rbamg_sparse ofScaled = R;
    pool.check(rbamg_restrict_scaled_rows(pool.get(), &ofScaled, &P.columns.layout, &nodes_, &R));
  }
  return R;
}

rbamg_relaxation Guide::relaxation(Pool &pool, const Level &level, rbamg_relaxation_method method,
                                   double damping) {
  const bool byBlocks = nodes_.size > 1 && method != RBAMG_L1_JACOBI;
  const int singular = byBlocks ? nodes_.first_singular_row : split_.T.first_singular_row;
  if (level.GetLevelID() == 0 && rbamg_on_any_rank(split_.T.A->columns.network, singular >= 0)) {
    throw Error(Cause::Setup, "level 0 has a zero diagonal entry, which this relaxation cannot "
                              "divide by; \"smoother: type\" = \"RILUK\" may");
  }
  rbamg_relaxation result{};
  if (byBlocks) {
    const bool symmetric = split_.symmetric();
    pool.check(rbamg_block_relaxation_create(pool.get(), &split_.T, &T_, &nodes_, &split_.splitting,
                                             method, damping, symmetric, &result));
    return result;
  }
  // A similar matrix has the same diagonal, and its row sums are the ones that bound a sweep.
  rbamg_propagator &T = similar_ ? T_ : split_.T;
  T.finest = level.GetLevelID() == 0;
  pool.check(rbamg_relaxation_create(pool.get(), &T, &split_.splitting, method, damping, &result));
  result.A = split_.T.A;
  return result;
}

void Guide::releaseFollowed() {
  rbamg_csr_release(split_.pool.get(), &matrix_.local);
}

void Guide::markNodes(XpetraMatrix &transfer) const {
  if (nodes_.size > 1) {
    transfer.SetFixedBlockSize(nodes_.size);
  }
}

int coarseNodeSize(const XpetraMatrix &P) {
  using StridedMap = Xpetra::StridedMap<LO, GO, Node>;
  const auto nodes = P.IsView("stridedMaps")
                         ? Teuchos::rcp_dynamic_cast<const StridedMap>(P.getColMap("stridedMaps"))
                         : Teuchos::null;
  return nodes.is_null() ? 1 : static_cast<int>(nodes->getFixedBlockSize());
}

} // namespace RBAMG
