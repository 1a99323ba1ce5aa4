// The solvers under test. Constructing one assembles its matrix, which is not timed.
#ifndef RBAMG_BENCH_METHODS_HPP
#define RBAMG_BENCH_METHODS_HPP

#include "hypre_peer.h"
#include "muelu/multigrid.hpp"
#include "muelu/parameters.hpp"
#include "system.hpp"

#include <MueLu_Hierarchy.hpp>
#include <RBAMG_CreateTpetraPreconditioner.hpp>
#include <Tpetra_MultiVector.hpp>

#include <memory>

namespace RBAMG::bench {

class Method {
public:
  virtual ~Method() = default;
  virtual void setUp() = 0;
  virtual KrylovResult solve(System &system) = 0;
  virtual std::vector<rbamg_level_statistics> levels() const = 0;
  virtual std::string notes() const { return ""; }
};

// RBAMG or, with a list that names another algorithm, stock MueLu.
class ApiMethod : public Method {
public:
  ApiMethod(const Request &request, const System &system) {
    check(rbamg_solver_create(MPI_COMM_WORLD, &solver_));
    set("solver: tolerance", "1e-8");
    set("solver: max iterations", std::to_string(request.maxIterations));
    if (request.krylov != "own") {
      const bool cg = request.krylov != "gmres" && AssembledMatrix(system).isSymmetric();
      set("solver: krylov", cg ? "cg" : "gmres");
      set("solver: restart", "50");
    }
    if (system.equations > 1) {
      set("number of equations", std::to_string(system.equations));
    }
    for (const auto &[name, value] : request.options) {
      set(name, value);
    }
    const rbamg_matrix matrix = system.matrix();
    check(rbamg_solver_set_matrix(solver_, &matrix));
    if (system.equations > 1) {
      check(rbamg_solver_set_near_null(solver_, RBAMG_RIGID_BODY_MODES, system.nearNull.data()));
    }
  }
  ApiMethod(const ApiMethod &) = delete;
  ApiMethod &operator=(const ApiMethod &) = delete;
  ~ApiMethod() override { rbamg_solver_destroy(&solver_); }

  rbamg_solver *solver() const { return solver_; }

  void setUp() override { check(rbamg_solver_setup(solver_)); }

  KrylovResult solve(System &system) override {
    check(rbamg_solver_solve(solver_, 1, system.b.data(), system.x.data()));
    const rbamg_statistics last = statistics();
    KrylovResult result;
    result.iterations = last.iterations;
    result.relativeResidual = last.relative_residual;
    result.method = last.krylov;
    return result;
  }

  std::vector<rbamg_level_statistics> levels() const override {
    std::vector<rbamg_level_statistics> levels(statistics().levels);
    for (std::size_t l = 0; l < levels.size(); l++) {
      check(rbamg_solver_get_level(solver_, static_cast<int>(l), &levels[l]));
    }
    return levels;
  }

  std::string notes() const override { return statistics().notes; }

private:
  void set(const std::string &name, const std::string &value) {
    check(rbamg_solver_set_option(solver_, name.c_str(), value.c_str()));
  }

  rbamg_statistics statistics() const {
    rbamg_statistics statistics = {};
    check(rbamg_solver_get_statistics(solver_, &statistics));
    return statistics;
  }

  rbamg_solver *solver_ = nullptr;
};

inline ParameterList listOf(const Request &request) {
  ParameterList list;
  list.set("multigrid algorithm", "rbamg").set("verbosity", "none");
  for (const auto &[name, value] : request.options) {
    list.setParameters(listOfSetting(name, value));
  }
  checkParameters(list);
  return list;
}

// A preconditioner under the Belos driver that the C API uses.
class DrivenMethod : public Method {
public:
  DrivenMethod(const Request &request, const System &system) : matrix_(system) {
    require(!system.rows.is_complex && system.equations == 1,
            request.library + " is set for real scalar problems");
    settings_.tolerance = 1e-8;
    settings_.restart = 50;
    settings_.maxIterations = request.maxIterations;
    settings_.symmetric = request.krylov == "cg-if-symmetric" && matrix_.isSymmetric();
  }

  KrylovResult solve(System &system) override {
    return solveWithKrylov(*fastestOperator(matrix_.A, 0), preconditioner(), system.b.data(),
                           system.x.data(), settings_);
  }

protected:
  virtual const TpetraOperator &preconditioner() const = 0;

  AssembledMatrix matrix_;

private:
  KrylovSettings settings_;
};

// RBAMG as a Trilinos application calls it.
class EntryPointMethod : public DrivenMethod {
public:
  EntryPointMethod(const Request &request, const System &system)
      : DrivenMethod(request, system), list_(listOf(request)) {}

  void setUp() override {
    cycle_ = RBAMG::CreateTpetraPreconditioner(RCP<TpetraOperator>(matrix_.A), list_);
  }

  std::vector<rbamg_level_statistics> levels() const override {
    Hierarchy &hierarchy = *cycle_->GetHierarchy();
    std::vector<rbamg_level_statistics> levels(hierarchy.GetNumLevels());
    for (std::size_t l = 0; l < levels.size(); l++) {
      const LevelSize size =
          sizeOf(*hierarchy.GetLevel(static_cast<int>(l))->Get<RCP<XpetraMatrix>>("A"));
      levels[l].rows = size.rows;
      levels[l].nonzeros = size.nonzeros;
    }
    return levels;
  }

private:
  const TpetraOperator &preconditioner() const override { return *cycle_; }

  ParameterList list_;
  RCP<MueLu::TpetraOperator<Scalar, LO, GO, Node>> cycle_;
};

class HypreMethod : public DrivenMethod, private TpetraOperator {
public:
  HypreMethod(const Request &request, const System &system)
      : DrivenMethod(request, system), peer_(nullptr, rbamg_hypre_destroy) {
    require(request.options.empty(), "hypre takes no options");
    peer_.reset(rbamg_hypre_create(&system.rows, system.firstRow, request.library == "air"));
    require(peer_ != nullptr, "out of memory");
  }

  void setUp() override { require(rbamg_hypre_setup(peer_.get()), "hypre's setup failed"); }

  std::vector<rbamg_level_statistics> levels() const override {
    std::vector<rbamg_level_statistics> levels(rbamg_hypre_levels(peer_.get()));
    for (std::size_t l = 0; l < levels.size(); l++) {
      rbamg_hypre_level(peer_.get(), static_cast<int>(l), &levels[l].rows, &levels[l].nonzeros);
    }
    return levels;
  }

private:
  const TpetraOperator &preconditioner() const override { return *this; }
  RCP<const TpetraMap> getDomainMap() const override { return matrix_.A->getDomainMap(); }
  RCP<const TpetraMap> getRangeMap() const override { return matrix_.A->getRangeMap(); }

  // The driver asks for z = Mr alone.
  void apply(const TpetraVectors &r, TpetraVectors &z, Teuchos::ETransp, Scalar,
             Scalar) const override {
    rbamg_hypre_apply(peer_.get(), r.getLocalViewHost(Tpetra::Access::ReadOnly).data(),
                      z.getLocalViewHost(Tpetra::Access::OverwriteAll).data());
  }

  std::unique_ptr<rbamg_hypre, void (*)(rbamg_hypre *)> peer_;
};

inline std::unique_ptr<Method> makeMethod(const Request &request, const System &system) {
  if (request.library == "rbamg") {
    return std::make_unique<ApiMethod>(request, system);
  }
  if (request.library == "cxx") {
    return std::make_unique<EntryPointMethod>(request, system);
  }
  return std::make_unique<HypreMethod>(request, system);
}

} // namespace RBAMG::bench
#endif
