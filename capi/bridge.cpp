// The solver's C functions. They check the handle and turn exceptions into statuses.
#include "error.h"
#include "muelu/errors.hpp"
#include "muelu/parameters.hpp"
#include "muelu/xml_list.hpp"
#include "solver.hpp"

#include <cstring>

struct rbamg_solver : RBAMG::Solver {
  using Solver::Solver;
};

namespace {

rbamg_status statusOf(RBAMG::Cause cause) {
  static const rbamg_status statuses[] = {RBAMG_ERROR_ARGUMENT, RBAMG_ERROR_OPTION,
                                          RBAMG_ERROR_MATRIX,   RBAMG_ERROR_SETUP,
                                          RBAMG_ERROR_MEMORY,   RBAMG_ERROR_INTERNAL};
  return statuses[static_cast<int>(cause)];
}

// Teuchos puts a source position and the failed test before the words that matter to a user.
const char *withoutPreamble(const char *text) {
  const char *test = std::strstr(text, "Throw test that evaluated to true");
  const char *position = std::strstr(text, "pp:");
  const bool startsWithIt = test && position && position < text + std::strcspn(text, " ");
  const char *rest = startsWithIt ? std::strstr(test, "\n\n") : nullptr;
  const bool speaks = rest && std::strlen(rest) > std::strlen("\n\nError!\n");
  return speaks ? rest + 2 : text;
}

template <class Work>
rbamg_status guarded(const void *handle, Work &&work) noexcept {
  if (!handle) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "solver is NULL");
  }
  try {
    work();
    return RBAMG_SUCCESS;
  } catch (const RBAMG::Failure &failure) {
    return failure.status;
  } catch (const RBAMG::Error &error) {
    return rbamg_fail(statusOf(error.cause()), "%s", withoutPreamble(error.what()));
  } catch (const std::bad_alloc &) {
    return rbamg_out_of_memory();
  } catch (const std::exception &error) {
    return rbamg_fail(RBAMG_ERROR_INTERNAL, "%s", error.what());
  } catch (...) {
    return rbamg_fail(RBAMG_ERROR_INTERNAL, "an exception of unknown type");
  }
}

} // namespace

rbamg_status rbamg_solver_create(MPI_Comm comm, rbamg_solver **solver) {
  if (solver) {
    *solver = nullptr;
  }
  int initialized = 0;
  int finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  if (!initialized || finalized) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "MPI is not initialized, or finalized already");
  }
  if (comm == MPI_COMM_NULL) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "the communicator is MPI_COMM_NULL");
  }
  rbamg_status status = rbamg_agree_on_status(comm, guarded(solver, [] {}));
  if (status != RBAMG_SUCCESS || !solver) {
    return status;
  }
  MPI_Comm own = MPI_COMM_NULL;
  if (MPI_Comm_dup(comm, &own) != MPI_SUCCESS) {
    return rbamg_fail(RBAMG_ERROR_INTERNAL, "the communicator could not be duplicated");
  }
  status = rbamg_agree_on_status(comm, guarded(solver, [&] { *solver = new rbamg_solver(own); }));
  if (status != RBAMG_SUCCESS) {
    rbamg_solver_destroy(solver);
  }
  return status;
}

rbamg_status rbamg_solver_destroy(rbamg_solver **solver) {
  if (solver) {
    delete *solver;
    *solver = nullptr;
  }
  return RBAMG_SUCCESS;
}

rbamg_status rbamg_solver_set_option(rbamg_solver *solver, const char *name, const char *value) {
  return guarded(solver, [&] {
    solver->require(name && value, "the option's name or value is NULL");
    solver->setOptions(RBAMG::listOfSetting(name ? name : "", value ? value : ""));
  });
}

rbamg_status rbamg_solver_set_xml_file(rbamg_solver *solver, const char *path) {
  return guarded(solver, [&] {
    solver->require(path || solver->comm().getRank() > 0, "path is NULL");
    solver->setOptions(RBAMG::readXmlFile(path ? path : "", solver->comm()));
  });
}

rbamg_status rbamg_solver_set_xml_string(rbamg_solver *solver, const char *xml) {
  return guarded(solver, [&] {
    solver->require(xml != nullptr, "xml is NULL");
    RBAMG::ParameterList list;
    RBAMG::collectively(solver->comm(), [&] { list = RBAMG::parseXml(xml ? xml : "", "string"); });
    solver->setOptions(list);
  });
}

rbamg_status rbamg_solver_get_option(const rbamg_solver *solver, const char *name,
                                     const char **value) {
  if (!name || !value) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "name or value is NULL");
  }
  return guarded(solver, [&] { *value = solver->option(name); });
}

rbamg_status rbamg_solver_set_matrix(rbamg_solver *solver, const rbamg_matrix *matrix) {
  return guarded(solver, [&] { solver->setMatrix(matrix); });
}

rbamg_status rbamg_solver_update_values(rbamg_solver *solver, const double *values) {
  return guarded(solver, [&] { solver->updateValues(values); });
}

rbamg_status rbamg_solver_set_near_null(rbamg_solver *solver, int count, const double *vectors) {
  return guarded(solver, [&] { solver->setNearNull(count, vectors); });
}

rbamg_status rbamg_solver_set_coordinates(rbamg_solver *solver, int dimensions,
                                          const double *coordinates) {
  return guarded(solver, [&] { solver->setCoordinates(dimensions, coordinates); });
}

rbamg_status rbamg_solver_set_splitting(rbamg_solver *solver, const int *is_coarse) {
  return guarded(solver, [&] { solver->setSplitting(is_coarse); });
}

rbamg_status rbamg_solver_set_monitor(rbamg_solver *solver, rbamg_monitor monitor, void *context) {
  return guarded(solver, [&] { solver->setMonitor(monitor, context); });
}

rbamg_status rbamg_solver_setup(rbamg_solver *solver) {
  return guarded(solver, [&] { solver->setUp(); });
}

rbamg_status rbamg_solver_solve(rbamg_solver *solver, int count, const double *b, double *x) {
  return guarded(solver, [&] {
    if (solver->solve(count, b, x) != RBAMG_SUCCESS) {
      throw RBAMG::Failure{rbamg_fail(RBAMG_NOT_CONVERGED, "%s", solver->statistics().diagnosis)};
    }
  });
}

rbamg_status rbamg_solver_apply(rbamg_solver *solver, int count, const double *r, double *z) {
  return guarded(solver, [&] { solver->apply(count, r, z); });
}

rbamg_status rbamg_solver_get_statistics(const rbamg_solver *solver, rbamg_statistics *statistics) {
  if (!statistics) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "statistics is NULL");
  }
  return guarded(solver, [&] { *statistics = solver->statistics(); });
}

rbamg_status rbamg_solver_get_level(const rbamg_solver *solver, int level,
                                    rbamg_level_statistics *statistics) {
  if (!statistics) {
    return rbamg_fail(RBAMG_ERROR_ARGUMENT, "statistics is NULL");
  }
  return guarded(solver, [&] { *statistics = solver->level(level); });
}

rbamg_status rbamg_solver_export(rbamg_solver *solver, int level, rbamg_operator which,
                                 rbamg_matrix *matrix) {
  return guarded(solver, [&] {
    solver->require(matrix != nullptr, "matrix is NULL");
    if (matrix) {
      *matrix = solver->exportOperator(level, which);
    }
  });
}

rbamg_status rbamg_solver_export_splitting(rbamg_solver *solver, int level, int *is_coarse) {
  return guarded(solver, [&] { solver->exportSplitting(level, is_coarse); });
}
