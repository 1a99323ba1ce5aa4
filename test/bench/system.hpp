// The linear system of one run: this rank's rows, the right-hand side and a zero guess.
#ifndef RBAMG_BENCH_SYSTEM_HPP
#define RBAMG_BENCH_SYSTEM_HPP

#include "cli/files/matrix_market.h"
#include "cli/problems.h"
#include "elasticity.h"
#include "muelu/krylov.hpp"
#include "request.hpp"
#include "system_matrix.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <cmath>

namespace RBAMG::bench {

inline void check(rbamg_status status) {
  if (status != RBAMG_SUCCESS && status != RBAMG_NOT_CONVERGED) {
    throw std::runtime_error(rbamg_error_text());
  }
}

inline double overRanks(MPI_Op operation, double value) {
  PMPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
  return value;
}

class System {
public:
  explicit System(const Request &request) {
    if (request.problem.empty()) {
      read(request.file);
    } else {
      generate(request.problem, request.unknowns);
    }
    b.resize(rows.rows * rbamg_doubles_per_value(rows.is_complex));
    pose();
  }
  System(const System &) = delete;
  System &operator=(const System &) = delete;
  ~System() { dropRows(); }

  // Once a solver has its copy.
  void dropRows() { rbamg_global_rows_free(&rows); }

  rbamg_matrix matrix() const {
    const rbamg_field field = rows.is_complex ? RBAMG_COMPLEX : RBAMG_REAL;
    return {rows.rows, nullptr, rows.offsets, rows.columns, rows.values, 0, field};
  }

  // Changes the coefficient smoothly by up to 20%, as a time step would. A symmetric matrix stays
  // so, and a row that sums to zero too.
  void changeValues() {
    const auto change = [&](std::int64_t i, std::int64_t j) {
      return 0.2 * std::sin(M_PI * static_cast<double>(i + j) / static_cast<double>(rows.cols));
    };
    for (std::int64_t r = 0; r < rows.rows; r++) {
      const std::int64_t i = firstRow + r;
      double excess = 0;
      for (std::int64_t k = rows.offsets[r]; k < rows.offsets[r + 1]; k++) {
        excess += (change(i, rows.columns[k]) - change(i, i)) * rows.values[k];
        rows.values[k] *= 1 + change(i, rows.columns[k]);
      }
      for (std::int64_t k = rows.offsets[r]; k < rows.offsets[r + 1]; k++) {
        rows.values[k] -= rows.columns[k] == i ? excess : 0;
      }
    }
    pose();
  }

  rbamg_global_rows rows = {};
  std::int64_t firstRow = 0;
  int equations = 1;
  std::vector<double> b, x, nearNull;

private:
  void pose() {
    rbamg_seeded_rhs(&rows, b.data());
    x.assign(b.size(), 0);
  }

  void read(const std::string &path) {
    require(!path.empty(), "give --problem or --file");
    require(overRanks(MPI_SUM, 1) == 1, "a file is solved on one rank");
    rbamg_message error = {};
    const bool done = rbamg_read_sparse(path.c_str(), &rows, &error);
    require(done, error.text);
  }

  void generate(const std::string &name, double unknowns) {
    const rbamg_problem *problem = rbamg_problem_find(name.c_str());
    require(problem || name == "elasticity", "there is no problem " + name);
    equations = problem ? 1 : 3;
    const int dimensions = problem ? rbamg_problem_dimensions(problem) : 3;
    const std::int64_t size =
        std::max(2LL, std::llround(std::pow(unknowns / equations, 1.0 / dimensions)));
    const std::int64_t nodes = std::llround(std::pow(size, dimensions));
    const Teuchos::MpiComm<int> comm(MPI_COMM_WORLD);
    const std::int64_t first = nodes * comm.getRank() / comm.getSize();
    const std::int64_t count = nodes * (comm.getRank() + 1) / comm.getSize() - first;
    firstRow = first * equations;
    require(problem ? rbamg_problem_generate(problem, size, first, count, &rows)
                    : rbamg_elasticity_generate(size, first, count, &rows),
            "out of memory");
    if (!problem) {
      nearNull.resize(rows.rows * RBAMG_RIGID_BODY_MODES);
      rbamg_elasticity_modes(size, first, count, nearNull.data());
    }
  }
};

// The Tpetra matrix that the C API would make of a system, in memory from the same allocator.
class AssembledMatrix {
public:
  explicit AssembledMatrix(const System &system) {
    const rbamg_matrix given = system.matrix();
    check(rbamg_assemble(MPI_COMM_WORLD, &given, &local_));
    const RCP<const Comm> comm = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD));
    A = matrixOn(local_, comm);
  }
  AssembledMatrix(const AssembledMatrix &) = delete;
  AssembledMatrix &operator=(const AssembledMatrix &) = delete;
  ~AssembledMatrix() {
    A = Teuchos::null;
    rbamg_assembly_release(&local_);
  }

  // Compares v'Au with u'Av for two random vectors.
  bool isSymmetric() const {
    const int rows = local_.rows;
    std::vector<double> u(rows), v(rows), Au(rows), Av(rows);
    for (int i = 0; i < rows; i++) {
      u[i] = rbamg_seeded_solution(local_.first_row + i);
      v[i] = rbamg_seeded_solution(local_.global_rows + local_.first_row + i);
    }
    applyToArrays(*A, 1, u.data(), Au.data());
    applyToArrays(*A, 1, v.data(), Av.data());
    double difference = 0, scale = 0;
    for (int i = 0; i < rows; i++) {
      difference += v[i] * Au[i] - u[i] * Av[i];
      scale += std::abs(v[i] * Au[i]);
    }
    return std::abs(overRanks(MPI_SUM, difference)) <= 1e-13 * overRanks(MPI_SUM, scale);
  }

  RCP<TpetraMatrix> A;

private:
  rbamg_assembly local_ = {};
};

} // namespace RBAMG::bench
#endif
