// The multivector that Belos works on. Tpetra's would zero a whole Krylov basis page by page, and
// orthogonalize with whatever BLAS is installed; here only the columns that are used cost anything.
#ifndef RBAMG_MUELU_KRYLOV_COLUMNS_HPP
#define RBAMG_MUELU_KRYLOV_COLUMNS_HPP

#include "core/memory.h"
#include "core/vectors.h"
#include "muelu/errors.hpp"
#include "muelu/types.hpp"

#include <BelosMultiVecTraits.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>
#include <vector>

namespace RBAMG {

struct Layout {
  const Comm &comm;
  std::size_t rows;
  std::ptrdiff_t globalRows;
};

// A view of consecutive columns, which shares the ownership of any that were allocated.
class Columns {
public:
  // The caller's vector.
  Columns(const Layout &layout, double *data) : layout_(&layout), data_(data) {}

  // Collective. Uninitialized.
  Columns(const Layout &layout, int count) : layout_(&layout), count_(count) {
    // Whole cache lines, and an odd number of them, so that columns fall into different sets.
    stride_ = ((layout.rows + 7) / 8 | 1) * 8;
    collectively(layout.comm, [&] {
      const int likelyUsed = std::min(count, 8);
      storage_.reset(rbamg_reserve(stride_ * count, stride_ * likelyUsed, sizeof(double)),
                     rbamg_release);
      if (!storage_) {
        throw std::bad_alloc();
      }
    });
    data_ = static_cast<double *>(storage_.get());
  }

  const Layout &layout() const { return *layout_; }
  std::size_t rows() const { return layout_->rows; }
  std::size_t stride() const { return stride_; }
  int count() const { return count_; }
  double *column(int j = 0) const { return data_ + stride_ * j; }

  Columns view(int first, int count) const {
    Columns part = *this;
    part.data_ = column(first);
    part.count_ = count;
    return part;
  }

  // this = alpha x + beta y
  void assign(double alpha, const Columns &x, double beta, const Columns &y) const {
    for (int j = 0; j < count_; j++) {
      rbamg_add_scaled(rows(), alpha, x.column(j), beta, y.column(j), column(j));
    }
  }

  void assign(double alpha, const Columns &x) const { assign(alpha, x, 0, x); }

  // Collective.
  void sumOverRanks(double *values, int count) const {
    const std::vector<double> local(values, values + count);
    Teuchos::reduceAll(layout_->comm, Teuchos::REDUCE_SUM, count, local.data(), values);
  }

  // Collective. Infinite if an entry is not finite.
  double largest(int j = 0) const {
    double overall = 0;
    Teuchos::reduceAll(layout_->comm, Teuchos::REDUCE_MAX,
                       rbamg_largest_magnitude(rows(), column(j)), Teuchos::outArg(overall));
    return overall;
  }

  // Collective. Right even where the squares overflow or vanish.
  double norm(int j = 0) const {
    const double *x = column(j);
    double square = rbamg_dot(rows(), x, x);
    sumOverRanks(&square, 1);
    if (square > 1e-280 && square < 1e280) {
      return std::sqrt(square);
    }
    const double unit = largest(j);
    if (unit == 0 || std::isinf(unit)) {
      return unit;
    }
    square = 0;
    for (std::size_t i = 0; i < rows(); i++) {
      square += (x[i] / unit) * (x[i] / unit);
    }
    sumOverRanks(&square, 1);
    return unit * std::sqrt(square);
  }

private:
  const Layout *layout_;
  std::shared_ptr<void> storage_;
  double *data_ = nullptr;
  std::size_t stride_ = 0;
  int count_ = 1;
};

using DenseMatrix = Teuchos::SerialDenseMatrix<int, double>;
using RaggedColumns = std::vector<std::vector<double>>;

} // namespace RBAMG

namespace Belos {

template <>
class MultiVecTraits<double, RBAMG::Columns> {
  using MV = RBAMG::Columns;
  using Indices = std::vector<int>;

public:
  static Teuchos::RCP<MV> Clone(const MV &x, int count) {
    return Teuchos::rcp(new MV(x.layout(), count));
  }

  static Teuchos::RCP<MV> CloneCopy(const MV &x) {
    Teuchos::RCP<MV> copy = Clone(x, x.count());
    copy->assign(1, x);
    return copy;
  }

  static Teuchos::RCP<MV> CloneCopy(const MV &x, const Indices &indices) {
    return CloneCopy(*CloneView(x, indices));
  }

  // The iterations that RBAMG runs view only consecutive columns.
  static Teuchos::RCP<MV> CloneViewNonConst(const MV &x, const Indices &indices) {
    for (std::size_t k = 1; k < indices.size(); k++) {
      if (indices[k] != indices[k - 1] + 1) {
        throw RBAMG::Error(RBAMG::Cause::Internal, "Belos asked for scattered columns");
      }
    }
    const int count = static_cast<int>(indices.size());
    return Teuchos::rcp(new MV(x.view(count > 0 ? indices[0] : 0, count)));
  }

  static Teuchos::RCP<const MV> CloneView(const MV &x, const Indices &indices) {
    return CloneViewNonConst(x, indices);
  }

  static std::ptrdiff_t GetGlobalLength(const MV &x) { return x.layout().globalRows; }
  static int GetNumberVecs(const MV &x) { return x.count(); }

  static void MvTimesMatAddMv(double alpha, const MV &basis, const RBAMG::DenseMatrix &weights,
                              double beta, MV &y) {
    for (int j = 0; j < y.count(); j++) {
      std::vector<double> scaled(basis.count());
      rbamg_add_scaled(scaled.size(), alpha, weights[j], 0, nullptr, scaled.data());
      rbamg_combine(y.rows(), basis.count(), basis.column(), basis.stride(), scaled.data(), beta,
                    y.column(j));
    }
  }

  static void MvAddMv(double alpha, const MV &x, double beta, const MV &y, MV &z) {
    z.assign(alpha, x, beta, y);
  }

  static void MvTransMv(double alpha, const MV &x, const MV &y, RBAMG::DenseMatrix &products) {
    for (int j = 0; j < y.count(); j++) {
      for (int i = 0; i < x.count(); i++) {
        products(i, j) = alpha * rbamg_dot(x.rows(), x.column(i), y.column(j));
      }
      x.sumOverRanks(products[j], x.count());
    }
  }

  static void MvDot(const MV &x, const MV &y, std::vector<double> &products) {
    for (int j = 0; j < x.count(); j++) {
      products[j] = rbamg_dot(x.rows(), x.column(j), y.column(j));
      x.sumOverRanks(&products[j], 1); // systems are solved one at a time
    }
  }

  static void MvNorm(const MV &x, std::vector<double> &norms, NormType type = TwoNorm) {
    if (type == OneNorm) {
      throw RBAMG::Error(RBAMG::Cause::Internal, "Belos asked for a 1-norm");
    }
    for (int j = 0; j < x.count(); j++) {
      norms[j] = type == TwoNorm ? x.norm(j) : x.largest(j);
    }
  }

  static void SetBlock(const MV &x, const Indices &indices, MV &y) {
    for (int j = 0; j < static_cast<int>(indices.size()); j++) {
      y.view(indices[j], 1).assign(1, x.view(j, 1));
    }
  }

  static void Assign(const MV &x, MV &y) { y.assign(1, x); }

  static void MvInit(MV &x, double value = 0) {
    for (int j = 0; j < x.count(); j++) {
      std::fill_n(x.column(j), x.rows(), value);
    }
  }

  static void MvRandom(MV &x) {
    std::minstd_rand random(x.layout().comm.getRank() + 1);
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (int j = 0; j < x.count(); j++) {
      std::generate_n(x.column(j), x.rows(), [&] { return uniform(random); });
    }
  }
};

} // namespace Belos
#endif
