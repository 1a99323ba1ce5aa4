#include "muelu/coarse_solver.hpp"

#include "core/options.h"
#include "core/vectors.h"
#include "kernels/cancellation.h"
#include "muelu/direct/dense_solver.h"
#include "muelu/direct/sparse_solver.h"
#include "muelu/factories/matrix_bridge.hpp"
#include "muelu/gathered_level.hpp"
#include "muelu/parameters.hpp"

#include <Amesos2_config.h>
#include <MueLu_DirectSolver.hpp>
#include <MueLu_Level.hpp>
#include <MueLu_Monitor.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <MueLu_SmootherPrototype.hpp>
#include <MueLu_TrilinosSmoother.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_MapFactory.hpp>
#include <Xpetra_MultiVectorFactory.hpp>

#include <cmath>
#include <memory>
#include <optional>

namespace RBAMG {
namespace {

using Prototype = MueLu::SmootherPrototype<Scalar, LO, GO, Node>;
using StockSmoother = MueLu::TrilinosSmoother<Scalar, LO, GO, Node>;
using VectorsFactory = Xpetra::MultiVectorFactory<Scalar, LO, GO, Node>;

// Past the first size sparse factors are cheaper; past the second, dense ones take many seconds.
constexpr int largestDense = 300;
constexpr int largestSingular = 2000;
constexpr int relaxationSweeps = 4;

// A null vector is amplified by its inverse, which a single-precision cycle can just bear.
constexpr double singularShift = 1e-10;

// A null vector of the finest level is one of a coarse level only up to the rounding of all the
// products in between.
double noiseOf(int level) {
  return level == 0 ? 1e-14 : RBAMG_COARSE_NOISE;
}

// Such a level is larger than a pseudo-inverse can afford, and its contrast alone can make it look
// singular.
bool endsWithStiffBodies(MueLu::Level &level) {
  const RCP<MueLu::Level> above = level.GetPreviousLevel();
  return !above.is_null() && levelReport(*above).stiffBodies == StiffBodies::KeptToTheEnd;
}

// Sets a stock smoother up on a matrix, outside any hierarchy.
RCP<Prototype> setUpAlone(const RCP<Prototype> &smoother, const RCP<XpetraMatrix> &A) {
  MueLu::Level level;
  level.SetLevelID(0);
  level.setlib(Xpetra::UseTpetra);
  level.SetComm(A->getRowMap()->getComm());
  level.Set("A", A);
  level.Request(*smoother);
  smoother->Setup(level);
  return smoother;
}

// MueLu's direct solver, on the root's copy of a level.
class StockSolver {
public:
  StockSolver(const GatheredLevel &level, const std::string &type, const ParameterList &list)
      : rows_(level.rows()) {
    const RCP<const Comm> self = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
    const auto map = Xpetra::MapFactory<LO, GO, Node>::Build(Xpetra::UseTpetra, rows_, 0, self);
    const auto A = Teuchos::rcp(new Xpetra::CrsMatrixWrap<Scalar, LO, GO, Node>(map, map, 0));
    fill(level, *A->getCrsMatrix());
    A->getCrsMatrix()->expertStaticFillComplete(map, map);
    solver_ =
        setUpAlone(Teuchos::rcp(new MueLu::DirectSolver<Scalar, LO, GO, Node>(type, list)), A);
    b_ = VectorsFactory::Build(map, 1);
    x_ = VectorsFactory::Build(map, 1);
  }

  void solve(const double *b, double *x) const {
    std::copy_n(b, rows_, b_->getDataNonConst(0).getRawPtr());
    solver_->Apply(*x_, *b_, true);
    std::copy_n(x_->getData(0).getRawPtr(), rows_, x);
  }

private:
  static void fill(const GatheredLevel &level, Xpetra::CrsMatrix<Scalar, LO, GO, Node> &A) {
    Teuchos::ArrayRCP<std::size_t> offsets;
    Teuchos::ArrayRCP<LO> columns;
    Teuchos::ArrayRCP<Scalar> values;
    A.allocateAllValues(level.values.size(), offsets, columns, values);
    std::copy(level.offsets.begin(), level.offsets.end(), offsets.getRawPtr());
    std::vector<int> order(level.values.size());
    std::iota(order.begin(), order.end(), 0);
    for (int i = 0; i < level.rows(); i++) {
      std::sort(order.begin() + level.offsets[i], order.begin() + level.offsets[i + 1],
                [&](int a, int b) { return level.columns[a] < level.columns[b]; });
      for (int k = level.offsets[i]; k < level.offsets[i + 1]; k++) {
        columns[k] = level.columns[order[k]];
        values[k] = level.values[order[k]];
      }
    }
    A.setAllValues(offsets, columns, values);
  }

  int rows_;
  RCP<Prototype> solver_;
  RCP<XpetraVectors> b_, x_;
};

struct Choice {
  int largestDirect = 0;
  std::optional<std::string> stockType; // MueLu's direct solver, whatever the size
  ParameterList stockParameters;
};

class CoarseSolver : public Prototype {
public:
  explicit CoarseSolver(const Choice &choice) : choice_(choice) {}

  void DeclareInput(MueLu::Level &level) const override { Input(level, "A"); }

  RCP<Prototype> Copy() const override { return Teuchos::rcp(new CoarseSolver(choice_)); }

  void Setup(MueLu::Level &level) override {
    const MueLu::FactoryMonitor monitor(*this, "Setup", level);
    A_ = Get<RCP<XpetraMatrix>>(level, "A");
    const Xpetra::global_size_t rows = A_->getGlobalNumRows();
    gathered_.reset();
    dense_.reset();
    stock_.reset();
    dropSparse();
    relaxation_ = Teuchos::null;
    method_ = Method::Relaxation;
    if (rows == 0) {
      method_ = Method::Nothing;
    } else if (choice_.stockType || rows <= static_cast<std::size_t>(choice_.largestDirect)) {
      factor(level.GetLevelID(), endsWithStiffBodies(level));
    }
    if (method_ == Method::Relaxation) {
      setUpRelaxation();
    }
    report(level);
    IsSetup(true);
  }

  void Apply(XpetraVectors &X, const XpetraVectors &B, bool zeroGuess) const override {
    if (method_ == Method::Relaxation) {
      relaxation_->Apply(X, B, zeroGuess);
    } else if (method_ != Method::Nothing && zeroGuess) {
      solve(X, B);
    } else if (method_ != Method::Nothing) {
      // A pseudo-inverse must correct the guess, not replace it.
      if (residual_.is_null() || residual_->getNumVectors() != X.getNumVectors()) {
        residual_ = VectorsFactory::Build(A_->getRangeMap(), X.getNumVectors());
        correction_ = VectorsFactory::Build(A_->getDomainMap(), X.getNumVectors());
      }
      residual_->update(1, B, 0);
      A_->apply(X, *residual_, Teuchos::NO_TRANS, -1, 1);
      solve(*correction_, *residual_);
      X.update(1, *correction_, 1);
    }
  }

  std::size_t getNodeSmootherComplexity() const override { return 0; }

  std::string description() const override {
    const char *const names[] = {"nothing to solve",
                                 "dense LU",
                                 "pseudo-inverse",
                                 "sparse factors",
                                 "shifted sparse factors",
                                 "MueLu's direct solver",
                                 "relaxation"};
    const char *const name =
        sparse_ ? rbamg_sparse_solver_method(sparse_) : names[static_cast<int>(method_)];
    return std::string("RBAMGCoarseSolver{") + name + "}";
  }

private:
  enum class Method : int { Nothing, Dense, PseudoInverse, Sparse, Shifted, Stock, Relaxation };

  void factor(int level, bool mayShift) {
    gathered_ = std::make_unique<GatheredLevel>(*A_);
    int method = 0;
    collectively(gathered_->comm(), [&] {
      if (gathered_->isRoot()) {
        method = static_cast<int>(factorOnRoot(level, mayShift));
      }
    });
    Teuchos::broadcast(gathered_->comm(), gathered_->root(), 1, &method);
    method_ = static_cast<Method>(method);
  }

  Method factorOnRoot(int level, bool mayShift) {
    const GatheredLevel &matrix = *gathered_;
    const std::string where = "level " + std::to_string(level);
    if (std::isinf(rbamg_largest_magnitude(matrix.values.size(), matrix.values.data()))) {
      throw Error(Cause::Setup, "the operator of " + where + " has entries that are NaN or Inf");
    }
    if (choice_.stockType) {
      try {
        stock_.emplace(matrix, *choice_.stockType, choice_.stockParameters);
      } catch (const std::runtime_error &error) {
        throw Error(Cause::Setup, "the direct solver failed on " + where + "; RBAMG's own coarse " +
                                      "solver also takes singular operators. " + error.what());
      }
      return Method::Stock;
    }
    if (matrix.rows() > largestDense && factorSparse(0, 1 / noiseOf(level))) {
      return Method::Sparse;
    }
    if (matrix.rows() > largestDense && mayShift &&
        factorSparse(singularShift, 100 / singularShift)) {
      return Method::Shifted;
    }
    if (matrix.rows() > largestSingular) {
      return Method::Relaxation;
    }
    dense_.reset(rbamg_dense_solver_create(matrix.rows(), matrix.offsets.data(),
                                           matrix.columns.data(), matrix.values.data(),
                                           noiseOf(level)));
    if (!dense_) {
      throw std::bad_alloc();
    }
    const bool regular = rbamg_dense_solver_rank(dense_.get()) == matrix.rows();
    return regular ? Method::Dense : Method::PseudoInverse;
  }

  bool factorSparse(double shift, double largestGain) {
    const rbamg_int_csr matrix = {gathered_->rows(), gathered_->offsets.data(),
                                  gathered_->columns.data(), gathered_->values.data()};
    rbamg_pool *pool = sparsePool_.emplace(A_->getRowMap()->getComm()).get();
    sparse_ = rbamg_sparse_solver_create(pool, &matrix,
                                         {provenanceOf(*A_).symmetric, shift, largestGain});
    sparsePool_->check(rbamg_sound(pool));
    if (!sparse_) {
      dropSparse();
    }
    return sparse_ != nullptr;
  }

  void dropSparse() {
    sparse_ = nullptr;
    sparsePool_.reset();
  }

  void setUpRelaxation() {
    ParameterList list;
    list.set("relaxation: type", "Symmetric Gauss-Seidel");
    list.set("relaxation: sweeps", relaxationSweeps);
    list.set("relaxation: use l1", true);
    relaxation_ = setUpAlone(Teuchos::rcp(new StockSmoother("RELAXATION", list)), A_);
  }

  std::string noteOnSize(int levelId) const {
    const std::string rows = std::to_string(A_->getGlobalNumRows()) + " rows";
    if (method_ == Method::Relaxation) {
      return "the coarsest level, of " + rows + ", is only relaxed: it is " +
             (gathered_ ? "singular and too large for a pseudo-inverse"
                        : "larger than \"rbamg: direct solve max size\"");
    }
    if (levelId == 0) {
      return "the hierarchy has one level: this is a direct solve, not multigrid";
    }
    if (method_ == Method::Sparse || method_ == Method::Shifted) {
      return "coarsening ended at " + rows + ", which a sparse direct solver takes";
    }
    return "";
  }

  void report(MueLu::Level &level) const {
    const char *const singular =
        "the coarsest operator is singular, and is solved by a pseudo-inverse";
    const char *const shifted = "the coarsest operator is singular or nearly so, and is factored "
                                "with a slightly larger diagonal";
    LevelNotes &notes = levelReport(level).notes;
    notes.set("coarsest size", noteOnSize(level.GetLevelID()));
    notes.set("coarsest rank", method_ == Method::PseudoInverse ? singular
                               : method_ == Method::Shifted     ? shifted
                                                                : "");
  }

  void solve(XpetraVectors &X, const XpetraVectors &B) const {
    for (std::size_t j = 0; j < X.getNumVectors(); j++) {
      const Teuchos::ArrayRCP<const Scalar> b = B.getData(j);
      const Teuchos::ArrayRCP<Scalar> x = X.getDataNonConst(j);
      gathered_->onRoot(b.getRawPtr(), x.getRawPtr(), [&](const double *wholeB, double *wholeX) {
        if (dense_) {
          rbamg_dense_solver_apply(dense_.get(), wholeB, wholeX);
        } else if (sparse_) {
          std::copy_n(wholeB, gathered_->rows(), wholeX);
          rbamg_sparse_solver_apply(sparse_, wholeX);
        } else if (stock_) {
          stock_->solve(wholeB, wholeX);
        }
      });
    }
  }

  Choice choice_;
  Method method_ = Method::Nothing;
  RCP<XpetraMatrix> A_;
  std::unique_ptr<GatheredLevel> gathered_;
  std::unique_ptr<rbamg_dense_solver, void (*)(rbamg_dense_solver *)> dense_{
      nullptr, rbamg_dense_solver_destroy};
  std::optional<Pool> sparsePool_;
  const rbamg_sparse_solver *sparse_ = nullptr;
  std::optional<StockSolver> stock_;
  RCP<Prototype> relaxation_;
  mutable RCP<XpetraVectors> residual_, correction_;
};

RCP<MueLu::FactoryBase> factoryOf(const Choice &choice) {
  const RCP<Prototype> solver = Teuchos::rcp(new CoarseSolver(choice));
  return Teuchos::rcp(new MueLu::SmootherFactory<Scalar, LO, GO, Node>(solver, Teuchos::null));
}

} // namespace

RCP<MueLu::FactoryBase> makeCoarseSolver(const ParameterList &options) {
  return factoryOf({optionValue<int>(options, "rbamg: direct solve max size"), {}, {}});
}

bool isSerialDirectSolver(const std::string &type) {
  // MueLu puts KLU2 in the place of a solver that Amesos2 was built without.
  const char serial[] = "|klu|klu2|superlu|superlu_mt|superlumt|basker|shylubasker|lapack|umfpack|"
                        "cholmod|tacho|pardiso_mkl|amesos2"
#ifndef HAVE_AMESOS2_SUPERLUDIST
                        "|superlu_dist|superludist"
#endif
#ifndef HAVE_AMESOS2_MUMPS
                        "|mumps"
#endif
      ;
  return rbamg_nearest_choice(serial, type.c_str(), nullptr, 0) == 0;
}

RCP<MueLu::FactoryBase> makeGatheredDirectSolver(const std::string &type,
                                                 const ParameterList &parameters) {
  // MueLu's remedy for a singular level needs a nullspace on that level; ours does not.
  if (valueOr(parameters, "fix nullspace", false)) {
    return makeCoarseSolver(ParameterList());
  }
  return factoryOf({0, type, parameters});
}

} // namespace RBAMG
