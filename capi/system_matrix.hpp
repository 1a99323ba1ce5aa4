// The solver's copy of the caller's matrix: an assembly, and Tpetra's view of its arrays.
#ifndef RBAMG_CAPI_SYSTEM_MATRIX_HPP
#define RBAMG_CAPI_SYSTEM_MATRIX_HPP

#include "core/permutation.h"
#include "muelu/arrangement/choice.hpp"
#include "muelu/compat.hpp"
#include "muelu/errors.hpp"
#include "renumbering.h"
#include "solver.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

namespace RBAMG {

inline std::shared_ptr<rbamg_assembly> newAssembly() {
  return {new rbamg_assembly(), [](rbamg_assembly *old) {
            rbamg_assembly_release(old);
            delete old;
          }};
}

inline RCP<TpetraMatrix> matrixOn(const rbamg_assembly &local, const RCP<const TpetraMap> &rows,
                                  const RCP<const TpetraMap> &columns) {
  using Local = TpetraMatrix::local_matrix_device_type;
  const std::size_t entries = local.offsets[local.rows];
  const Local matrix("A", local.rows, local.rows + local.ghosts, entries,
                     compat::viewOfArray<Local::values_type>(local.values, entries),
                     compat::viewOfArray<Local::row_map_type>(local.offsets, local.rows + 1),
                     compat::viewOfArray<Local::index_type>(local.columns, entries));
  return Teuchos::rcp(new TpetraMatrix(matrix, rows, columns, rows, rows));
}

inline RCP<TpetraMatrix> matrixOn(const rbamg_assembly &local, const RCP<const Comm> &comm) {
  if (local.global_rows > std::numeric_limits<GO>::max()) {
    throw Error(Cause::Matrix, "the matrix has more rows than this Trilinos can number");
  }
  const auto rows = Teuchos::rcp(new TpetraMap(local.global_rows, local.rows, 0, comm));
  int mostGhosts = 0;
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MAX, local.ghosts, Teuchos::outArg(mostGhosts));
  if (mostGhosts == 0) {
    return matrixOn(local, rows, rows);
  }
  std::vector<GO> ids;
  collectively(*comm, [&] {
    ids.reserve(static_cast<std::size_t>(local.rows) + local.ghosts);
    for (int i = 0; i < local.rows; i++) {
      ids.push_back(static_cast<GO>(local.first_row + i));
    }
    ids.insert(ids.end(), local.ghost_ids, local.ghost_ids + local.ghosts);
  });
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  const auto count = static_cast<LO>(ids.size());
  return matrixOn(local, rows, Teuchos::rcp(new TpetraMap(unknown, ids.data(), count, 0, comm)));
}

// Collective. Gives the reordered assembly the new indices of its ghosts.
inline void followGhosts(const TpetraMatrix &before, const std::vector<int> &moves,
                         rbamg_assembly &reordered) {
  const auto importer = before.getCrsGraph()->getImporter();
  if (importer.is_null()) {
    return;
  }
  std::optional<TpetraVectors> owned, seen;
  collectively(*before.getComm(), [&] {
    owned.emplace(before.getRowMap(), 1, false);
    seen.emplace(before.getColMap(), 1, false);
    const auto ids = owned->getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int i = 0; i < reordered.rows; i++) {
      ids(i, 0) = static_cast<double>(reordered.first_row + moves[i]);
    }
  });
  seen->doImport(*owned, *importer, Tpetra::INSERT);
  const auto ids = seen->getLocalViewHost(Tpetra::Access::ReadOnly);
  for (int g = 0; g < reordered.ghosts; g++) {
    reordered.ghost_ids[g] = static_cast<std::int64_t>(ids(reordered.rows + g, 0));
  }
}

// Collective. See rbamg_assembly_reorder; A is the matrix on the assembly.
inline std::shared_ptr<rbamg_assembly> reordered(const rbamg_assembly &assembly,
                                                 const TpetraMatrix &A, rbamg_row_order order) {
  std::shared_ptr<rbamg_assembly> result;
  std::vector<int> moves;
  collectively(*A.getComm(), [&] {
    result = newAssembly();
    moves.resize(assembly.rows);
    if (!rbamg_assembly_reorder(&assembly, order, moves.data(), result.get())) {
      throw std::bad_alloc();
    }
  });
  followGhosts(A, moves, *result);
  return result;
}

// Moving the rows replaces an assembly and the matrix on it.
class AssembledRows : public MovableRows {
public:
  AssembledRows(std::shared_ptr<rbamg_assembly> &assembly, RCP<TpetraMatrix> &A)
      : assembly_(assembly), A_(A) {}

  const RCP<TpetraMatrix> &matrix() const override { return A_; }
  rbamg_row_order order() const override { return assembly_->order; }
  const int *positions() const override { return assembly_->positions; }

  bool areScattered() const override {
    const rbamg_csr rows = rbamg_assembly_rows(assembly_.get());
    return rbamg_is_scattered(&rows);
  }

private:
  void move(rbamg_row_order wanted) override {
    const std::shared_ptr<rbamg_assembly> assembly = reordered(*assembly_, *A_, wanted);
    A_ = matrixOn(*assembly, A_->getComm());
    assembly_ = assembly;
  }

  std::shared_ptr<rbamg_assembly> &assembly_;
  RCP<TpetraMatrix> &A_;
};

// Runs work(input, output) on a pair of the caller's vectors, put in the assembly's order.
template <class Work>
void inOrderOf(const rbamg_assembly &assembly, const double *input, double *output,
               bool readsOutput, const Work &work) {
  if (!assembly.positions) {
    work(input, output);
    return;
  }
  double *result = assembly.vectors + assembly.rows;
  rbamg_to_positions(assembly.rows, assembly.positions, input, assembly.vectors);
  if (readsOutput) {
    rbamg_to_positions(assembly.rows, assembly.positions, output, result);
  }
  work(assembly.vectors, result);
  rbamg_from_positions(assembly.rows, assembly.positions, result, output);
}

} // namespace RBAMG
#endif
