// The halo of the Kokkos launches, through a Tpetra::Import.
#ifndef RBAMG_MUELU_PORTABLE_IMPORT_HALO_HPP
#define RBAMG_MUELU_PORTABLE_IMPORT_HALO_HPP

#include "kokkos/halo.hpp"
#include "muelu/compat.hpp"
#include "muelu/portable/tpetra_types.hpp"

#include <Teuchos_CommHelpers.hpp>

namespace RBAMG::portable {

template <class N>
struct ImportHalo : Halo<OnNode<N>> {
  using On = OnNode<N>;

  // Collective.
  ImportHalo(const RCP<const MapOn<N>> &domain, const std::vector<GO> &ghostIds)
      : Halo<On>(static_cast<int>(compat::localSize(*domain))),
        importer(domain, mapOfIds(ghostIds, *domain)), own(domain), ghost(importer.getTargetMap()) {
    const auto exported = importer.getExportLIDs();
    std::vector<int> points(exported.begin(), exported.end());
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    this->shared = true;
    this->sent = toDevice<On>(points.data(), points.size());
    this->ofSent = uninitialized<On, double>(points.size());
    this->ofGhosts = uninitialized<On, double>(ghostIds.size());
  }

  void forward() const override {
    storeSent(this->ofSent.data());
    ghost.doImport(own, importer, Tpetra::INSERT);
    copy<On>(this->ghosts(), ghost.getLocalViewDevice(Tpetra::Access::ReadOnly).data(),
             this->ofGhosts.data());
  }

  void reverse() const override {
    storeSent(nullptr);
    copy<On>(this->ghosts(), this->ofGhosts.data(),
             ghost.getLocalViewDevice(Tpetra::Access::OverwriteAll).data());
    own.doExport(ghost, importer, Tpetra::ADD);
    const auto view = own.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const double *values = view.data();
    const int *point = this->sent.data();
    double *sums = this->ofSent.data();
    On::forEach(
        "RBAMG gather", this->sends(), KOKKOS_LAMBDA(int k) { sums[k] = values[point[k]]; });
  }

  double largest(double mine) const override {
    double all = 0;
    Teuchos::reduceAll(*own.getMap()->getComm(), Teuchos::REDUCE_MAX, mine, Teuchos::outArg(all));
    return all;
  }

  int64_t sumOverLowerRanks(int mine) const override {
    long long sum = 0;
    Teuchos::scan<int, long long>(*own.getMap()->getComm(), Teuchos::REDUCE_SUM, mine,
                                  Teuchos::outArg(sum));
    return sum - mine;
  }

  // Null stands for zeros.
  void storeSent(const double *items) const {
    const auto view = own.getLocalViewDevice(Tpetra::Access::ReadWrite);
    double *values = view.data();
    const int *point = this->sent.data();
    On::forEach(
        "RBAMG scatter", this->sends(),
        KOKKOS_LAMBDA(int k) { values[point[k]] = items ? items[k] : 0; });
  }

  Tpetra::Import<LO, GO, N> importer;
  mutable VectorOn<N> own, ghost;
};

} // namespace RBAMG::portable
#endif
