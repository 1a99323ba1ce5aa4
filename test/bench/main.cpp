// One measurement of one method on one problem, printed as a line of JSON.
#include "core/memory.h"
#include "machine.h"
#include "methods.hpp"
#include "muelu/multigrid.hpp"
#include "traffic.h"

#include <filesystem>
#include <iostream>
#include <sstream>

namespace RBAMG::bench {
namespace {

// Ends a run that hangs outside its timed part.
constexpr double patience = 600;

class Figures {
public:
  Figures() { json_.precision(12); }

  void add(const std::string &name, double value) {
    if (std::isfinite(value)) {
      json_ << ", \"" << name << "\": " << value;
    }
  }

  void add(const std::string &name, const std::string &text) {
    json_ << ", \"" << name << "\": \"";
    for (const char letter : text) {
      json_ << (letter == '"' || letter == '\\' ? '\'' : letter >= ' ' ? letter : ' ');
    }
    json_ << '"';
  }

  std::string json() const { return "{" + json_.str().substr(2) + "}"; }

private:
  std::ostringstream json_;
};

// Of the slowest rank. PMPI keeps these calls out of the traffic counts.
template <class Work>
double secondsOf(const Work &work) {
  PMPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  work();
  return overRanks(MPI_MAX, MPI_Wtime() - start);
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

void addHierarchy(Figures &figures, const std::vector<rbamg_level_statistics> &levels) {
  double rows = 0, nonzeros = 0;
  for (const rbamg_level_statistics &level : levels) {
    rows += static_cast<double>(level.rows);
    nonzeros += static_cast<double>(level.nonzeros);
  }
  figures.add("rows", static_cast<double>(levels.at(0).rows));
  figures.add("levels", static_cast<double>(levels.size()));
  figures.add("grid_complexity", rows / static_cast<double>(levels[0].rows));
  figures.add("operator_complexity", nonzeros / static_cast<double>(levels[0].nonzeros));
}

void addOutcome(Figures &figures, const Method &method, const KrylovResult &result) {
  figures.add("status", result.relativeResidual <= 1e-8 ? "ok" : "not converged");
  figures.add("iterations", result.iterations);
  figures.add("relative_residual", result.relativeResidual);
  figures.add("krylov", result.method);
  figures.add("notes", method.notes() + result.note);
  addHierarchy(figures, method.levels());
}

void measureSolve(const Request &request, System &system, Figures &figures) {
  const std::unique_ptr<Method> method = makeMethod(request, system);
  system.dropRows();
  require(rbamg_touch_memory(static_cast<std::size_t>(request.touchedBytes) * system.b.size()),
          "out of memory");
  const bool marked = rbamg_mark_memory();
  KrylovResult result;
  MPI_Barrier(MPI_COMM_WORLD);
  rbamg_limit_time(request.limit);
  const double setup = secondsOf([&] { method->setUp(); });
  const double solve = secondsOf([&] { result = method->solve(system); });
  rbamg_limit_time(patience);
  figures.add("memory_bytes", overRanks(MPI_SUM, marked ? rbamg_memory_added() : NAN));
  figures.add("setup_seconds", setup);
  figures.add("solve_seconds", solve);
  figures.add("seconds", setup + solve);
  addOutcome(figures, *method, result);
}

// Handing over the new values counts toward the second setup.
void measureReuse(const Request &request, System &system, Figures &figures) {
  ApiMethod method(request, system);
  figures.add("first_setup_seconds", secondsOf([&] { method.setUp(); }));
  figures.add("first_iterations", method.solve(system).iterations);
  system.changeValues();
  figures.add("setup_seconds", secondsOf([&] {
                check(rbamg_solver_update_values(method.solver(), system.rows.values));
                method.setUp();
              }));
  KrylovResult result;
  figures.add("solve_seconds", secondsOf([&] { result = method.solve(system); }));
  addOutcome(figures, method, result);
}

// The C API does not tell a cycle's bytes, so this builds the hierarchy one layer below it.
void measureCycle(const Request &request, System &system, Figures &figures) {
  const AssembledMatrix matrix(system);
  Multigrid multigrid(matrix.A, listOf(request));
  const Cycle cycle = multigrid.cycle();
  require(cycle.fused, "only the fused cycle counts its bytes");

  // 128 MB an array, on the same huge pages as the hierarchy.
  const auto count = static_cast<std::size_t>(16e6 / overRanks(MPI_SUM, 1));
  const std::unique_ptr<void, void (*)(void *)> memory(rbamg_allocate(3 * count, sizeof(double)),
                                                       rbamg_release);
  require(memory != nullptr, "out of memory");
  auto *const arrays = static_cast<double *>(memory.get());
  std::fill_n(arrays, 3 * count, 1.0);
  std::vector<double> cycles, triads;
  for (int repeat = 0; repeat < 11; repeat++) {
    triads.push_back(
        secondsOf([&] { rbamg_triad(count, arrays, arrays + count, arrays + 2 * count); }));
    cycles.push_back(secondsOf(
        [&] { applyToArrays(*cycle.preconditioner, 1, system.b.data(), system.x.data()); }));
  }
  const double bytes = overRanks(MPI_SUM, cycle.bytes);
  const double triadBytes = overRanks(MPI_SUM, 24 * static_cast<double>(count));
  figures.add("status", "ok");
  figures.add("cycle_bytes", bytes);
  figures.add("cycle_seconds", median(cycles));
  figures.add("cycle_bandwidth", bytes / median(cycles));
  figures.add("triad_bandwidth", triadBytes / median(triads));
  figures.add("fraction", bytes / median(cycles) / (triadBytes / median(triads)));
}

void addTraffic(Figures &figures, const std::string &part, const rbamg_traffic &traffic) {
  figures.add(part + ".messages", overRanks(MPI_SUM, traffic.messages));
  figures.add(part + ".bytes", overRanks(MPI_SUM, traffic.bytes));
  figures.add(part + ".most_messages", overRanks(MPI_MAX, traffic.messages));
  figures.add(part + ".most_bytes", overRanks(MPI_MAX, traffic.bytes));
  figures.add(part + ".exchanges", overRanks(MPI_MAX, traffic.exchanges));
  figures.add(part + ".collectives", overRanks(MPI_MAX, traffic.collectives));
}

void measureMessages(const Request &request, System &system, Figures &figures) {
  ApiMethod method(request, system);
  rbamg_traffic_reset();
  method.setUp();
  addTraffic(figures, "setup", rbamg_traffic_total());
  rbamg_traffic_reset();
  const KrylovResult result = method.solve(system);
  addTraffic(figures, "solve", rbamg_traffic_total());
  rbamg_traffic_reset();
  check(rbamg_solver_apply(method.solver(), 1, system.b.data(), system.x.data()));
  addTraffic(figures, "cycle", rbamg_traffic_total());
  const std::vector<rbamg_level_statistics> levels = method.levels();
  for (std::size_t l = 0; l < levels.size(); l++) {
    const std::string part = "level" + std::to_string(l);
    figures.add(part + ".rows", static_cast<double>(levels[l].rows));
    figures.add(part + ".ranks", levels[l].ranks);
    addTraffic(figures, part, rbamg_traffic_of_level(levels[l].rows));
  }
  addOutcome(figures, method, result);
}

// The file has just been written, so this times the parser and not the disk.
void measureReading(const Request &request, System &system, Figures &figures) {
  const char *path = request.file.c_str();
  require(overRanks(MPI_SUM, 1) == 1 && *path != '\0' && !std::filesystem::exists(path),
          "read runs on one rank, and needs a --file that does not exist yet");
  rbamg_message error = {};
  bool done = rbamg_write_sparse(path, &system.rows, &error);
  require(done, error.text);
  std::vector<double> seconds;
  for (int repeat = 0; done && repeat < 3; repeat++) {
    system.dropRows();
    seconds.push_back(secondsOf([&] { done = rbamg_read_sparse(path, &system.rows, &error); }));
  }
  figures.add("file_bytes", static_cast<double>(std::filesystem::file_size(path)));
  std::filesystem::remove(path);
  require(done, error.text);
  figures.add("status", "ok");
  figures.add("seconds", median(seconds));
}

std::string measure(const Request &request) {
  const std::map<std::string, void (*)(const Request &, System &, Figures &)> tasks = {
      {"solve", measureSolve},
      {"reuse", measureReuse},
      {"cycle", measureCycle},
      {"messages", measureMessages},
      {"read", measureReading}};
  require(tasks.count(request.task) > 0, usage);
  require(request.task == "solve" || request.library == "rbamg",
          request.library + " has only the task solve");
  System system(request);
  Figures figures;
  tasks.at(request.task)(request, system, figures);
  return figures.json();
}

} // namespace
} // namespace RBAMG::bench

int main(int argc, char **argv) {
  using namespace RBAMG::bench;
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  try {
    rbamg_limit_time(patience);
    const std::string json = measure(parseRequest({argv + 1, argv + argc}));
    if (rank == 0) {
      std::cout << '\n' << json << std::endl;
    }
  } catch (const std::exception &error) {
    std::cerr << std::string("rbamg_bench: ") + error.what() + "\n";
    std::_Exit(2); // the launcher ends the other ranks, which may be waiting for this one
  }
  MPI_Finalize();
  return 0;
}
