#include "muelu/factories/matrix_bridge.hpp"

#include "muelu/compat.hpp"
#include "muelu/errors.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <Xpetra_TpetraMap.hpp>

#include <numeric>

namespace RBAMG {
namespace {

using Teuchos::rcp;
using Wrap = Xpetra::CrsMatrixWrap<Scalar, LO, GO, Node>;
using TpetraInXpetra = Xpetra::TpetraCrsMatrix<Scalar, LO, GO, Node>;
using HostMatrix = TpetraMatrix::local_matrix_host_type;
using DeviceMatrix = TpetraMatrix::local_matrix_device_type;

class BuiltMatrix : public Wrap {
public:
  BuiltMatrix(const RCP<TpetraMatrix> &matrix, const Provenance &known, const rbamg_sparse &rows)
      : Wrap(RCP<Xpetra::CrsMatrix<Scalar, LO, GO, Node>>(new TpetraInXpetra(matrix))),
        provenance(known), sparse(rows), domain(matrix->getDomainMap()) {}
  const Provenance provenance;
  const rbamg_sparse sparse;
  const RCP<const TpetraMap> domain; // of `sparse`; MueLu's rebalancing may give the matrix another
};

RCP<const TpetraMap> columnMap(Pool &pool, const rbamg_halo &halo,
                               const RCP<const TpetraMap> &domain) {
  Pool scratch(pool.comm());
  GO *ids = RBAMG_NEW(scratch.get(), GO, pool.comm()->getSize() > 1 ? rbamg_halo_size(&halo) : 0);
  double allGhosts = halo.ghosts;
  scratch.check(rbamg_agree_and_sum(scratch.get(), &allGhosts));
  if (allGhosts == 0) {
    return domain;
  }
  const bool contiguous = domain->isContiguous();
  const GO first = domain->getMinGlobalIndex();
  for (LO i = 0; i < halo.layout.owned; i++) {
    ids[i] = contiguous ? first + i : domain->getGlobalElement(i);
  }
  rbamg_halo_update(&halo, ids, sizeof *ids);
  const auto total = domain->getGlobalNumElements() + static_cast<Tpetra::global_size_t>(allGhosts);
  return rcp(
      new TpetraMap(total, ids, rbamg_halo_size(&halo), domain->getIndexBase(), domain->getComm()));
}

} // namespace

MatrixView::MatrixView(const RCP<XpetraMatrix> &matrix)
    : matrix_(matrix), pool_(matrix->getRowMap()->getComm()) {
  const RCP<const TpetraMatrix> crs = asTpetra(*matrix);
  const auto *built = dynamic_cast<const BuiltMatrix *>(matrix.get());
  if (built && built->domain.get() == crs->getDomainMap().get()) {
    sparse_ = built->sparse;
    return;
  }
  if (!crs->getCrsGraph()->getExporter().is_null()) {
    throw Error(Cause::Matrix, "RBAMG needs a matrix whose row map is its range map");
  }
  auto host = std::make_shared<HostMatrix>(crs->getLocalMatrixHost());
  static size_t noEntries = 0;
  const int rows = static_cast<int>(compat::localRows(*crs));
  sparse_.local = {rows, rows > 0 ? const_cast<size_t *>(host->graph.row_map.data()) : &noEntries,
                   host->graph.entries.data(), host->values.data()};
  // Tpetra refuses device access while a host view is held, which matters only where they differ.
  if constexpr (!std::is_same_v<HostMatrix::memory_space, DeviceMatrix::memory_space>) {
    hostArrays_ = host;
  }
  const int owned = static_cast<int>(compat::localSize(*crs->getDomainMap()));
  pool_.check(rbamg_layout_create(pool_.get(), owned, &sparse_.columns.layout));
  adoptImporter(*crs);
}

void MatrixView::adoptImporter(const TpetraMatrix &matrix) {
  rbamg_pool *pool = pool_.get();
  rbamg_halo &halo = sparse_.columns;
  const auto importer = matrix.getCrsGraph()->getImporter();
  if (importer.is_null()) {
    pool_.check(rbamg_halo_connect(pool, &halo));
    return;
  }
  const int owned = halo.layout.owned;
  const int same = static_cast<int>(importer->getNumSameIDs());
  const auto remote = importer->getRemoteLIDs();
  halo.ghosts = static_cast<int>(remote.size());
  int *received = RBAMG_NEW(pool, int, halo.ghosts);
  // A column map need not start with the rank's own indices; the core's columns must.
  const bool inPlace = same == owned;
  const size_t entries = rbamg_csr_entries(&sparse_.local);
  int *renumbered = RBAMG_NEW(pool, int, inPlace ? 0 : entries);
  int *index = RBAMG_NEW(pool, int, inPlace ? 0 : compat::localSize(*matrix.getColMap()));
  pool_.check(rbamg_agree(pool));
  for (int k = 0; k < halo.ghosts; k++) {
    received[k] = inPlace ? remote[k] - owned : k;
  }
  if (!inPlace) {
    const auto from = importer->getPermuteFromLIDs();
    const auto to = importer->getPermuteToLIDs();
    std::iota(index, index + same, 0);
    for (int k = 0; k < to.size(); k++) {
      index[to[k]] = from[k];
    }
    for (int k = 0; k < halo.ghosts; k++) {
      index[remote[k]] = owned + k;
    }
    for (size_t k = 0; k < entries; k++) {
      renumbered[k] = index[sparse_.local.column[k]];
    }
    sparse_.local.column = renumbered;
  }
  rbamg_pool_release(pool, index);
  if (pool_.comm()->getSize() == 1) {
    pool_.check(rbamg_halo_connect(pool, &halo));
    return;
  }
  plan_.distributor = Teuchos::rcpWithEmbeddedObj(&importer->getDistributor(), importer, false);
  const auto sent = importer->getExportLIDs();
  pool_.check(rbamg_halo_adopt(pool, &halo, &plan_, static_cast<int>(sent.size()), sent.getRawPtr(),
                               received));
}

RCP<XpetraMatrix> wrapMatrix(const std::shared_ptr<Pool> &pool, const rbamg_sparse &sparse,
                             const RCP<const XpetraMap> &rows, const RCP<const XpetraMap> &domain,
                             const Provenance &provenance) {
  using Graph = DeviceMatrix::staticcrsgraph_type;
  const rbamg_csr &csr = sparse.local;
  const size_t entries = rbamg_csr_entries(&csr);
  const RCP<const TpetraMap> rowMap = Xpetra::toTpetra(rows);
  const RCP<const TpetraMap> domainMap = Xpetra::toTpetra(domain);
  const Graph graph(compat::viewOfArray<Graph::entries_type>(csr.column, entries),
                    compat::viewOfArray<Graph::row_map_type>(csr.start, csr.rows + size_t{1}));
  const DeviceMatrix local("RBAMG", rbamg_halo_size(&sparse.columns),
                           compat::viewOfArray<DeviceMatrix::values_type>(csr.value, entries),
                           graph);
  RCP<TpetraMatrix> matrix = rcp(new TpetraMatrix(
      local, rowMap, columnMap(*pool, sparse.columns, domainMap), domainMap, rowMap));
  // The graph may outlive its matrix, so it is the one that keeps the arrays.
  auto keeper = matrix->getCrsGraph();
  Teuchos::set_extra_data(pool, "RBAMG arrays", Teuchos::inOutArg(keeper), Teuchos::POST_DESTROY);
  return rcp(new BuiltMatrix(matrix, provenance, sparse));
}

RCP<XpetraMatrix> asXpetra(const RCP<TpetraMatrix> &A) {
  return rcp(new Wrap(RCP<Xpetra::CrsMatrix<Scalar, LO, GO, Node>>(new TpetraInXpetra(A))));
}

RCP<TpetraMatrix> asTpetra(const XpetraMatrix &matrix) {
  const auto *wrap = dynamic_cast<const Wrap *>(&matrix);
  const auto *crs =
      wrap ? dynamic_cast<const TpetraInXpetra *>(wrap->getCrsMatrix().get()) : nullptr;
  if (!crs || !matrix.isFillComplete()) {
    throw Error(Cause::Matrix, "RBAMG needs a Tpetra::CrsMatrix on which fillComplete was called");
  }
  return crs->getTpetra_CrsMatrixNonConst();
}

bool isImmutable(const XpetraMatrix &matrix) {
  return dynamic_cast<const BuiltMatrix *>(&matrix) != nullptr;
}

Provenance provenanceOf(const XpetraMatrix &matrix) {
  const auto *built = dynamic_cast<const BuiltMatrix *>(&matrix);
  return built ? built->provenance : Provenance{};
}

RCP<const XpetraMap> mapOf(const rbamg_layout &layout, const RCP<const Comm> &comm) {
  return rcp(new Xpetra::TpetraMap<LO, GO, Node>(layout.total, layout.owned, 0, comm));
}

} // namespace RBAMG
