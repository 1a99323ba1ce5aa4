// Orthogonalization for GMRES, in two passes over the basis and one reduction.
#ifndef RBAMG_MUELU_KRYLOV_GRAM_SCHMIDT_HPP
#define RBAMG_MUELU_KRYLOV_GRAM_SCHMIDT_HPP

#include "muelu/krylov/columns.hpp"

#include <BelosMatOrthoManager.hpp>

namespace RBAMG {

// Classical Gram-Schmidt loses orthogonality just as the residual nears 1e-8, and repeating it
// doubles the cost. Instead, the pass that projects the new vector also measures the last basis
// vector against the others. The projection then solves with the basis's true Gram matrix.
// It serves one Arnoldi process at a time, a vector at a time, in the Euclidean product.
template <class Operator>
class GramSchmidt : public Belos::MatOrthoManager<double, Columns, Operator> {
  using Traits = Belos::MultiVecTraits<double, Columns>;
  using Coefficients = Teuchos::Array<RCP<DenseMatrix>>;
  using Bases = Teuchos::ArrayView<RCP<const Columns>>;

public:
  const RaggedColumns &hessenberg() const { return hessenberg_; }

  void project(Columns &x, RCP<Columns>, Coefficients h, Bases bases) const override {
    DenseMatrix length(1, 1);
    orthonormalize(x, *bases[0], *h[0], length);
    x.assign(length(0, 0), x);
  }

  int normalize(Columns &x, RCP<Columns>, RCP<DenseMatrix> length) const override {
    (*length)(0, 0) = normalized(x);
    return 1;
  }

  double orthonormError(const Columns &x, RCP<const Columns>) const override {
    DenseMatrix products(x.count(), x.count());
    Traits::MvTransMv(1, x, x, products);
    for (int j = 0; j < x.count(); j++) {
      products(j, j) -= 1;
    }
    return products.normFrobenius();
  }

  double orthogError(const Columns &x, RCP<const Columns>, const Columns &y) const override {
    DenseMatrix products(x.count(), y.count());
    Traits::MvTransMv(1, x, y, products);
    return products.normFrobenius();
  }

  void setParameterList(const RCP<ParameterList> &) override {}
  void setLabel(const std::string &label) override { label_ = label; }
  const std::string &getLabel() const override { return label_; }

protected:
  // A vector that vanishes is no failure: its length of 0 tells GMRES that it has converged.
  int projectAndNormalizeWithMxImpl(Columns &x, RCP<Columns>, Coefficients h,
                                    RCP<DenseMatrix> length, Bases bases) const override {
    orthonormalize(x, *bases[0], *h[0], *length);
    hessenberg_.emplace_back(h[0]->values(), h[0]->values() + bases[0]->count())
        .push_back((*length)(0, 0));
    return 1;
  }

private:
  static double normalized(const Columns &x) {
    const double length = x.norm();
    x.assign(std::isnormal(length) ? 1 / length : 0, x);
    return length;
  }

  double gram(int i, int j) const { return i < j ? gram_[j][i] : gram_[i][j]; }

  void orthonormalize(const Columns &x, const Columns &basis, DenseMatrix &h,
                      DenseMatrix &length) const {
    const int k = basis.count();
    std::vector<double> sums(2 * k + 1);
    double *withX = sums.data();
    double *withLast = withX + k;
    sums.back() = rbamg_project_pair(x.rows(), k, basis.column(), basis.stride(), x.column(),
                                     basis.column(k - 1), withX, withLast);
    x.sumOverRanks(sums.data(), 2 * k + 1);
    gram_.resize(k);
    gram_.back().assign(withLast, withLast + k);

    // The Gram matrix is so close to the identity that two Gauss-Seidel sweeps solve with it.
    std::vector<double> weights(k);
    for (int step = 0; step < 2 * k; step++) {
      weights[step % k] += withX[step % k] - gramTimes(step % k, weights);
    }
    double square = sums.back();
    for (int i = 0; i < k; i++) {
      h(i, 0) = weights[i];
      square -= weights[i] * (2 * withX[i] - gramTimes(i, weights));
    }

    // Unless it cancels, that gives the length of what remains, and spares a pass to measure it.
    const bool known = square > 1e-6 * sums.back() && square > 1e-280 && square < 1e280;
    const double scale = known ? 1 / std::sqrt(square) : 1;
    for (double &weight : weights) {
      weight *= -scale;
    }
    rbamg_combine(x.rows(), k, basis.column(), basis.stride(), weights.data(), scale, x.column());
    length(0, 0) = known ? std::sqrt(square) : normalized(x);
  }

  double gramTimes(int row, const std::vector<double> &weights) const {
    double sum = 0;
    for (int j = 0; j < static_cast<int>(weights.size()); j++) {
      sum += gram(row, j) * weights[j];
    }
    return sum;
  }

  mutable RaggedColumns gram_; // its upper triangle
  mutable RaggedColumns hessenberg_;
  std::string label_;
};

} // namespace RBAMG
#endif
