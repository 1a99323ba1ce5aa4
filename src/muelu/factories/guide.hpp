// What a level's splitting, flows and relaxation follow. For most scalar matrices that is just the
// propagator; a system adds its nodes, and any level may have near-null vectors.
#ifndef RBAMG_MUELU_FACTORIES_GUIDE_HPP
#define RBAMG_MUELU_FACTORIES_GUIDE_HPP

#include "core/relaxation.h"
#include "core/restriction.h"
#include "core/weight_fit.h"
#include "muelu/factories/dominance_rules.hpp"
#include "muelu/factories/matrix_bridge.hpp"

namespace MueLu {
class Level;
}

namespace RBAMG {

struct SplitLevel;

// All that is not a plain accessor is collective.
class Guide {
public:
  explicit Guide(SplitLevel &split) : split_(split) {}

  // Takes the nodes from the matrix and the vectors from the level. `prescribed` may be null.
  // A matrix that is wholly within the bounds will get no coarse points.
  void prepare(MueLu::Level &level, const ParameterList &options,
               const std::vector<signed char> *prescribed, const DominanceBounds &bounds);

  int nodeSize() const { return nodes_.size; }
  bool isSystem() const { return nodes_.size > 1 || fields_ > 1; }
  bool followsConstantOnly() const { return nodes_.size == 1 && vectors_.count == 0; }
  bool followsFoundVector() const { return estimated_ && similar_; } // which is positive
  bool keepsVertices() const { return vertices_; }
  bool dominant() const { return dominant_; }
  bool dampsNodes() const { return nodes_.damping != nullptr; }
  bool driven() const { return driven_; }
  bool scalesByBlocks() const { return scaled_; }

  // Whether the nodes have further vectors than their translations, and P is fitted to them.
  bool fitsRotations() const {
    return nodes_.size > 1 && vectors_.count > nodes_.size && !dominant_ && !vertices_;
  }
  bool fitsNothing() const { return nodes_.size > 1 && vectors_.count == 0 && !dominant_; }
  rbamg_fitted_system fittedSystem() const;

  // This rank's first row that RBAMG's relaxation cannot change, or -1.
  int firstSingularRow() const;

  // Collective. For the finest level: see core/stretched_cells.h.
  bool findsStretchedCells() const;

  // For the finest level: see core/sharp_convection.h. Returns the number of precise weights, or 0.
  int heedSharpConvection();

  // Lets the splitting and the flows treat rows as kernels/stretching.h says.
  void heedStretching();

  // Leaves out the regions of core/dominance.h, unless their bound is 0.
  void split(rbamg_splitting_settings settings, double dominanceBound, bool finest);

  // Makes coarse all rows of each node that has a coarse one.
  void completeNodes();

  // P, whose columns have the given layout. The coarse level gets the near-null vectors.
  RCP<XpetraMatrix> prolongator(MueLu::Level &coarse, const rbamg_flow_settings &settings,
                                const rbamg_layout &layout);

  // R for a level that no row scaling makes symmetric, if the level is a system.
  rbamg_sparse systemRestriction(Pool &pool, rbamg_balance_method method,
                                 const rbamg_flow_settings &settings, const rbamg_sparse &P);

  rbamg_relaxation relaxation(Pool &pool, const MueLu::Level &level, rbamg_relaxation_method method,
                              double damping);

  // Frees the matrix that the flows follow, once the transfers and the relaxation are made.
  void releaseFollowed();

  // Tells a transfer of the nodes, so that the coarse operator has them too.
  void markNodes(XpetraMatrix &transfer) const;

private:
  enum class BlockScaling { Auto, On, Off };

  void takeVectors(MueLu::Level &level);
  void prepareSystem(BlockScaling scaling);
  bool mayDiverge();
  void prepareScalar(bool search, bool fromTAlone);
  void prepareFields();
  rbamg_sparse flow(Pool &pool, const rbamg_flow_settings &settings, const rbamg_layout &layout,
                    rbamg_near_null &injected);
  void handDown(MueLu::Level &coarse, const RCP<const XpetraMap> &map,
                const rbamg_near_null &vectors) const;
  const rbamg_propagator &followed() const;
  bool flowsKeepAllVectors() const { return followsConstantOnly() || similar_; }

  SplitLevel &split_;
  rbamg_nodes nodes_{1, nullptr, nullptr, -1, nullptr, nullptr};
  rbamg_near_null vectors_{}; // of own rows and ghosts
  int fields_ = 1;            // the first vectors are the translations of so many, without nodes
  bool dominant_ = false;     // throughout, so that relaxation suffices
  bool vertices_ = false;     // are the coarse points, and other rows get no weights
  bool estimated_ = false;    // the one vector was found, and coarser levels refine it
  bool similar_ = false;      // the one vector is the constant of matrix_
  bool scaled_ = false;       // matrix_ comes from A times its inverse blocks
  bool exchanges_ = false;    // one equation gains what another loses
  bool driven_ = false;       // unlike equations drive each other, as velocity and pressure do
  rbamg_sparse matrix_{};     // followed in place of A, if T_ refers to it
  rbamg_propagator T_{};
};

// The near-null vectors that the level was given or handed down, or null.
RCP<XpetraVectors> nearNullOn(MueLu::Level &level);

// The rows of a coarse node of this P; 1 if it has no nodes.
int coarseNodeSize(const XpetraMatrix &P);

} // namespace RBAMG
#endif
