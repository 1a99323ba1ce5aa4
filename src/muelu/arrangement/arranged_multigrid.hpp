// A preconditioner for the caller's Tpetra matrix, from the hierarchy of its moved copy or
// stand-in.
#ifndef RBAMG_MUELU_ARRANGEMENT_ARRANGED_MULTIGRID_HPP
#define RBAMG_MUELU_ARRANGEMENT_ARRANGED_MULTIGRID_HPP

#include "muelu/arrangement/moved_copy.hpp"
#include "muelu/arrangement/stand_in.hpp"
#include "muelu/multigrid.hpp"

namespace RBAMG {

// All is collective.
class ArrangedMultigrid {
public:
  // The list is checked.
  ArrangedMultigrid(const RCP<TpetraMatrix> &A, const ParameterList &list);

  // Whether the hierarchy is that of a copy, which most matrices do without.
  bool usesCopy() const { return rows_.areMoved() || standIn_; }

  // Whether the hierarchy holds coarse points or vectors that belong to this matrix alone.
  bool hasFoundData() const { return foundData_; }

  // Whether the levels may have given way to the fused cycle, so that only apply() can use them.
  bool releasesLevels() const { return matricesFor(list_, Matrices::Keep) == Matrices::Release; }

  // One cycle from a zero guess.
  void apply(const TpetraVectors &B, TpetraVectors &X);

  // Throws if the last setup failed.
  Multigrid &multigrid();

  // Keeps the order and the kind of scaling, unless "reuse: type" keeps nothing.
  void reuse(const RCP<TpetraMatrix> &A);

  // The level's A, or the P or R that leads to it, in a hierarchy of the caller's matrix.
  RCP<XpetraMatrix> operatorOfGiven(int level, const std::string &name);

  // Runs work(b, x) for each pair of columns, as vectors of the copy's system.
  void forColumns(const TpetraVectors &B, TpetraVectors &X, bool readsX, const SystemWork &work);

private:
  void setUp(const std::function<void()> &steps);
  void build(const RCP<TpetraMatrix> &A);
  const RCP<TpetraMatrix> &matrixOfHierarchy() const;

  ParameterList list_;
  MovedCopy rows_;
  std::shared_ptr<StandIn> standIn_;
  bool foundData_ = false;
  std::optional<Multigrid> multigrid_;
  RCP<TpetraVectors> b_, x_;
};

} // namespace RBAMG
#endif
