#include "core/aggregation.h"
#include "core/product.h"
#include "core/stabilization.h"
#include "core/thinning.h"
#include "core/waves.h"
#include "muelu/errors.hpp"
#include "muelu/factories/guide.hpp"
#include "muelu/factories/last_level.hpp"
#include "muelu/factories/matrix_bridge.hpp"
#include "muelu/factories/settings.hpp"

#include <MueLu_Monitor.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>
#include <Xpetra_Matrix.hpp>

namespace RBAMG {
namespace {

class CoarseOperatorFactory : public MueLu::TwoLevelFactoryBase {
public:
  RCP<const ParameterList> GetValidParameterList() const override { return validParameters("A"); }

  void DeclareInput(MueLu::Level &fine, MueLu::Level &coarse) const override {
    Input(fine, "A");
    Input(coarse, "P");
    Input(coarse, "R");
  }

  void Build(MueLu::Level &fine, MueLu::Level &coarse) const override {
    const MueLu::FactoryMonitor monitor(*this, "Coarse product", coarse);
    const auto A = Get<RCP<XpetraMatrix>>(fine, "A");
    const auto P = Get<RCP<XpetraMatrix>>(coarse, "P");
    const auto R = Get<RCP<XpetraMatrix>>(coarse, "R");
    const auto coarseMap = P->getDomainMap();
    if (!R->getDomainMap()->isSameAs(*A->getRangeMap()) ||
        !A->getDomainMap()->isSameAs(*P->getRangeMap()) ||
        !R->getRangeMap()->isSameAs(*coarseMap)) {
      throw Error(Cause::Option, "the maps of R, A and P do not fit together: take P and R from "
                                 "factories that belong to each other");
    }
    const MatrixView restriction(R);
    const MatrixView matrix(A);
    const MatrixView prolongator(P);
    const Provenance made = provenanceOf(*R);
    const bool belong = made.A.is(A) && made.P.is(P);
    Provenance known{belong && made.balanced, belong && made.symmetric};
    known.rough = made.rough;
    known.preciseWeights = made.preciseWeights;
    known.stretchedCells = made.stretchedCells;
    known.aggregable = belong && made.aggregable;
    const double inherited = provenanceOf(*A).finestEntries;
    known.finestEntries = inherited > 0 ? inherited : rbamg_sparse_entries(matrix.get());
    const double threshold = GetParameterList().get<double>("rbamg: thinning threshold");
    const auto pool = std::make_shared<Pool>(coarseMap->getComm());
    const int nodeSize = coarseNodeSize(*P);
    rbamg_sparse product{};
    if (known.aggregable && threshold > 0) {
      const RCP<XpetraVectors> vector = nearNullOn(coarse);
      const auto smooth = vector.is_null() ? Teuchos::null : vector->getData(0);
      const rbamg_aggregation factors = {restriction.get(), matrix.get(), prolongator.get(),
                                         smooth.getRawPtr(), made.symmetric};
      pool->check(rbamg_product_without_fill(pool->get(), &factors, known.finestEntries, &product));
    } else {
      pool->check(rbamg_coarse_product(pool->get(), restriction.get(), matrix.get(),
                                       prolongator.get(), nodeSize, &product));
    }
    pool->check(!made.driven || nodeSize == 1 || rbamg_stabilize(pool->get(), nodeSize, &product));
    if (belong && made.thinnable) {
      if (rbamg_suits_thinning(&product, threshold, known.finestEntries)) {
        rbamg_thin(pool->get(), threshold, made.symmetric, &product.local);
      }
      pool->check(rbamg_agree(pool->get()));
    }
    decideOnLastLevel(coarse, R->getGlobalNumRows(), A->getGlobalNumRows(), [&] {
      bool ends = false;
      pool->check(rbamg_waves_end_coarsening(pool->get(), &product, nodeSize, &ends));
      return ends;
    });
    const RCP<XpetraMatrix> coarseA = wrapMatrix(pool, product, coarseMap, coarseMap, known);
    if (nodeSize > 1) {
      coarseA->SetFixedBlockSize(nodeSize);
    }
    Set(coarse, "A", coarseA);
  }
};

} // namespace

RCP<MueLu::FactoryBase> makeCoarseOperatorFactory(const ParameterList &parameters) {
  return configured<CoarseOperatorFactory>(parameters);
}

} // namespace RBAMG
