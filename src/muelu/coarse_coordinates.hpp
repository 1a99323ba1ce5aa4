// Coordinates for coarse levels, which MueLu itself derives only from aggregates.
#ifndef RBAMG_MUELU_COARSE_COORDINATES_HPP
#define RBAMG_MUELU_COARSE_COORDINATES_HPP

#include "muelu/compat.hpp"
#include "muelu/types.hpp"

#include <MueLu_Level.hpp>
#include <MueLu_Monitor.hpp>
#include <MueLu_TwoLevelFactoryBase.hpp>
#include <Xpetra_MapFactory.hpp>
#include <Xpetra_Matrix.hpp>
#include <Xpetra_MultiVectorFactory.hpp>

#include <cmath>

namespace RBAMG {

// A coarse node lies at the mean of the fine nodes that interpolate from it, weighted by P.
// That needs nothing but P, whichever ranks own the coarse level.
class CoarseCoordinatesFactory : public MueLu::TwoLevelFactoryBase {
public:
  RCP<const ParameterList> GetValidParameterList() const override {
    const RCP<ParameterList> valid = Teuchos::parameterList();
    for (const char *input : {"P", "A", "Coordinates"}) {
      valid->set<RCP<const MueLu::FactoryBase>>(input, Teuchos::null);
    }
    return valid;
  }

  void DeclareInput(MueLu::Level &fine, MueLu::Level &coarse) const override {
    Input(fine, "Coordinates");
    Input(coarse, "P");
    Input(coarse, "A");
  }

  void Build(MueLu::Level &fine, MueLu::Level &coarse) const override {
    const MueLu::FactoryMonitor monitor(*this, "Build", coarse);
    const auto P = Get<RCP<XpetraMatrix>>(coarse, "P");
    const RCP<XpetraVectors> sums = weightedSums(*P, *Get<RCP<XpetraVectors>>(fine, "Coordinates"));
    const LO block = Get<RCP<XpetraMatrix>>(coarse, "A")->GetFixedBlockSize();
    const std::size_t dimensions = sums->getNumVectors() - 1;
    const RCP<XpetraVectors> means = Vectors::Build(nodesOf(*P->getDomainMap(), block), dimensions);
    const auto weights = sums->getData(dimensions);
    for (std::size_t d = 0; d < dimensions; d++) {
      const auto sum = sums->getData(d);
      const auto mean = means->getDataNonConst(d);
      for (Teuchos::Ordinal node = 0; node < mean.size(); node++) {
        const double quotient = sum[node * block] / weights[node * block];
        mean[node] = std::isfinite(quotient) ? quotient : 0;
      }
    }
    // The next level asks for them only after this one is finished.
    coarse.AddKeepFlag("Coordinates", this, MueLu::Final);
    Set(coarse, "Coordinates", means);
  }

private:
  using Vectors = Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>;
  using XpetraMap = Xpetra::Map<LO, GO, Node>;

  // The last column holds the sums of the weights.
  static RCP<XpetraVectors> weightedSums(const XpetraMatrix &P, const XpetraVectors &coordinates) {
    const std::size_t dimensions = coordinates.getNumVectors();
    const RCP<XpetraVectors> ofRows = Vectors::Build(P.getRangeMap(), dimensions + 1);
    ofRows->putScalar(1);
    for (std::size_t d = 0; d < dimensions; d++) {
      const auto ofNode = coordinates.getData(d);
      const auto ofRow = ofRows->getDataNonConst(d);
      for (Teuchos::Ordinal row = 0; row < ofRow.size(); row++) {
        ofRow[row] = ofNode[row * ofNode.size() / ofRow.size()];
      }
    }
    RCP<XpetraVectors> sums = Vectors::Build(P.getDomainMap(), dimensions + 1);
    P.apply(*ofRows, *sums, Teuchos::TRANS);
    return sums;
  }

  static RCP<const XpetraMap> nodesOf(const XpetraMap &rows, LO block) {
    const GO base = rows.getIndexBase();
    Teuchos::Array<GO> nodes;
    for (LO row = 0; row < static_cast<LO>(compat::localSize(rows)); row += block) {
      nodes.push_back(base + (rows.getGlobalElement(row) - base) / block);
    }
    return Xpetra::MapFactory<LO, GO, Node>::Build(rows.lib(), rows.getGlobalNumElements() / block,
                                                   nodes(), base, rows.getComm());
  }
};

} // namespace RBAMG
#endif
