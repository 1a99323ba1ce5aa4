// The command line of the benchmark's program.
#ifndef RBAMG_BENCH_REQUEST_HPP
#define RBAMG_BENCH_REQUEST_HPP

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace RBAMG::bench {

inline const char usage[] = R"(usage: rbamg_bench TASK [FLAG VALUE]...
Measures one thing and prints one line of JSON. test/bench/run.sh drives it.
  TASK                 solve, cycle, reuse, messages or read
  --problem NAME       a model problem, or elasticity
  --unknowns N         about this many (1000000)
  --file PATH          the matrix to solve with, on one rank; for read, a scratch file
  --library NAME       rbamg (the C API, which also builds stock MueLu), cxx (the C++ entry point),
                       boomeramg or air
  --set NAME=VALUE     an option of RBAMG
  --krylov RULE        own (the C API chooses), cg-if-symmetric or gmres
  --max-iterations N   (100)
  --touch BYTES        of memory for each row, touched and released just before a solve is timed
  --limit SECONDS      exit with status 124 once setup and solve have taken this long)";

struct Request {
  std::string task, problem, file, library = "rbamg", krylov = "own";
  double unknowns = 1e6;
  int maxIterations = 100;
  double limit = 600;
  double touchedBytes = 0;
  std::vector<std::pair<std::string, std::string>> options;
};

inline void require(bool condition, const std::string &text) {
  if (!condition) {
    throw std::runtime_error(text);
  }
}

inline double positiveNumber(const std::string &flag, const std::string &text) {
  char *end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  require(*end == '\0' && value > 0 && value < 2e9, flag + " needs a positive number below 2e9");
  return value;
}

inline Request parseRequest(const std::vector<std::string> &words) {
  require(words.size() % 2 == 1 && words[0] != "--help", usage);
  Request request;
  request.task = words[0];
  for (std::size_t k = 1; k < words.size(); k += 2) {
    const std::string &flag = words[k];
    const std::string &value = words[k + 1];
    if (flag == "--problem") {
      request.problem = value;
    } else if (flag == "--unknowns") {
      request.unknowns = positiveNumber(flag, value);
    } else if (flag == "--file") {
      request.file = value;
    } else if (flag == "--library") {
      require(value == "rbamg" || value == "cxx" || value == "boomeramg" || value == "air",
              "no library " + value);
      request.library = value;
    } else if (flag == "--set") {
      const std::size_t equals = value.find('=');
      require(equals != std::string::npos, "--set needs NAME=VALUE");
      request.options.emplace_back(value.substr(0, equals), value.substr(equals + 1));
    } else if (flag == "--krylov") {
      require(value == "own" || value == "cg-if-symmetric" || value == "gmres", "no rule " + value);
      request.krylov = value;
    } else if (flag == "--max-iterations") {
      request.maxIterations = static_cast<int>(positiveNumber(flag, value));
    } else if (flag == "--touch") {
      request.touchedBytes = positiveNumber(flag, value);
    } else {
      require(flag == "--limit", "unknown flag " + flag);
      request.limit = positiveNumber(flag, value);
    }
  }
  return request;
}

} // namespace RBAMG::bench
#endif
