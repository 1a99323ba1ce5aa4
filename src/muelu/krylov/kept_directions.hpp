// What GMRES carries over a restart, so that it need not find its slowest errors again.
#ifndef RBAMG_MUELU_KRYLOV_KEPT_DIRECTIONS_HPP
#define RBAMG_MUELU_KRYLOV_KEPT_DIRECTIONS_HPP

#include "muelu/krylov/columns.hpp"
#include "muelu/krylov/harmonic_ritz.h"

namespace RBAMG {

// Directions U whose images C = AU are orthonormal. The next pass runs on A without its part in the
// range of C, and U makes up for that part afterwards. All methods but count() are collective.
class KeptDirections {
public:
  // How many suit passes of this length. Choosing them takes time like its cube.
  static int mostFor(int length) {
    constexpr int longest = 500;
    return length > longest ? 0 : std::min<int>(3 * length / 10, RBAMG_MOST_RECOMBINED);
  }

  KeptDirections(const Layout &layout, int length)
      : directions_(layout, mostFor(length)), images_(layout, mostFor(length)) {}

  int count() const { return count_; }

  // Takes from a residual its part in the range of C, and corrects x to match.
  void correct(const Columns &x, const Columns &residual) const {
    const std::vector<double> parts = takeParts(residual);
    rbamg_combine(x.rows(), count_, directions_.column(), directions_.stride(), parts.data(), 1,
                  x.column());
  }

  // For each product with A of a pass, in turn.
  void project(const Columns &product) { takenParts_.push_back(takeParts(product)); }

  // Chooses anew among the present directions and those that a whole pass has searched.
  void renew(const Columns &searched, const Columns &basis, const RaggedColumns &hessenberg) {
    const Comm &comm = basis.layout().comm;
    const int length = static_cast<int>(hessenberg.size());
    const int size = count_ + length;
    const int most = directions_.count();
    const std::ptrdiff_t block = std::ptrdiff_t{size + 1} * most;
    std::vector<double> weights(3 * block);
    rbamg_ritz_directions chosen{0, weights.data(), &weights[block], &weights[2 * block]};
    // One rank chooses, since LAPACK may round differently on another processor.
    collectively(comm, [&] {
      if (comm.getRank() == 0) {
        choose(hessenberg, chosen);
      }
    });
    Teuchos::broadcast(comm, 0, 1, &chosen.count);
    Teuchos::broadcast(comm, 0, static_cast<int>(weights.size()), weights.data());
    rbamg_recombine(basis.rows(), count_, directions_.column(), length, searched.column(),
                    searched.stride(), chosen.count, chosen.from_searched);
    rbamg_recombine(basis.rows(), count_, images_.column(), length + 1, basis.column(),
                    basis.stride(), chosen.count, chosen.from_basis);
    count_ = chosen.count;
    origins_.assign(chosen.origins, chosen.origins + block);
    takenParts_.clear();
  }

private:
  std::vector<double> takeParts(const Columns &x) const {
    std::vector<double> parts(count_), opposite(count_);
    rbamg_project_pair(x.rows(), count_, images_.column(), images_.stride(), x.column(), x.column(),
                       parts.data(), opposite.data());
    x.sumOverRanks(parts.data(), count_);
    rbamg_add_scaled(count_, -1, parts.data(), 0, nullptr, opposite.data());
    rbamg_combine(x.rows(), count_, images_.column(), images_.stride(), opposite.data(), 1,
                  x.column());
    return parts;
  }

  void choose(const RaggedColumns &hessenberg, rbamg_ritz_directions &chosen) const {
    const int size = count_ + static_cast<int>(hessenberg.size());
    DenseMatrix images(size + 1, size), origins(size + 1, size);
    for (int j = 0; j < count_; j++) {
      images(j, j) = 1;
      std::copy_n(origins_.begin() + std::ptrdiff_t{count_ + 1} * j, count_ + 1, origins[j]);
    }
    for (int j = count_; j < size; j++) {
      if (count_ > 0) { // the first pass is not projected
        std::copy_n(takenParts_[j - count_].data(), count_, images[j]);
      }
      std::copy(hessenberg[j - count_].begin(), hessenberg[j - count_].end(), images[j] + count_);
      origins(j, j) = 1;
    }
    const rbamg_searched_space space{size, count_, images.values(), origins.values()};
    if (!rbamg_choose_ritz_directions(&space, directions_.count(), &chosen)) {
      throw std::bad_alloc();
    }
  }

  Columns directions_, images_;
  int count_ = 0;
  std::vector<double> origins_; // as in rbamg_ritz_directions
  RaggedColumns takenParts_;
};

} // namespace RBAMG
#endif
