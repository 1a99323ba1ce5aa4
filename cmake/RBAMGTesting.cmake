# How tests start MPI programs and pytest.

# Open MPI otherwise refuses to run as root or with more ranks than cores, and spins while it waits.
set(RBAMG_MPI_TEST_ENVIRONMENT
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  OMPI_MCA_odls_base_sigkill_timeout=0 OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive)
# MPICH spins too, and its collective calls on shared memory never yield.
list(APPEND RBAMG_MPI_TEST_ENVIRONMENT
  MPIR_CVAR_ENABLE_HEAVY_YIELD=1 MPIR_CVAR_DEVICE_COLLECTIVES=none)

# Open MPI jobs that share a scratch folder can remove it under each other, so no two tests do.
function(rbamg_set_mpi_environment name)
  set(environment ${RBAMG_MPI_TEST_ENVIRONMENT} ${ARGN}
    "OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/${name}.mpi")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endfunction()

# rbamg_add_mpi_run(name ranks target [argument...]): passes if the program exits with 0.
function(rbamg_add_mpi_run name ranks target)
  add_test(NAME ${name} COMMAND "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} ${ranks}
    ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${target}> ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300)
  rbamg_set_mpi_environment(${name})
endfunction()

# The first python3 on the PATH is often not the one that has the distribution's packages.
function(rbamg_find_test_python)
  if(RBAMG_TEST_PYTHON)
    return()
  endif()
  foreach(candidate python3 /usr/bin/python3)
    execute_process(RESULT_VARIABLE failed OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE
      ERROR_QUIET COMMAND ${candidate} -c "import pytest, scipy, sys; print(sys.executable)")
    if(NOT failed)
      set(RBAMG_TEST_PYTHON "${path}" CACHE FILEPATH "A Python with pytest and SciPy" FORCE)
      return()
    endif()
  endforeach()
  message(FATAL_ERROR "The tests need a Python with pytest and SciPy. Name one with "
    "-DRBAMG_TEST_PYTHON=..., or configure with -DRBAMG_BUILD_TESTS=OFF.")
endfunction()

# rbamg_add_pytest(name file): one CTest test. The environment names the command and the launcher.
function(rbamg_add_pytest name file)
  rbamg_find_test_python()
  find_package(MPI REQUIRED COMPONENTS C)
  add_test(NAME ${name} COMMAND "${RBAMG_TEST_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider
    "--basetemp=${CMAKE_CURRENT_BINARY_DIR}/${name}" "${file}")
  rbamg_set_mpi_environment(${name} "RBAMG_COMMAND=$<TARGET_FILE:rbamg_command>"
    "RBAMG_MPIEXEC=${MPIEXEC_EXECUTABLE}" "RBAMG_DATA_DIR=${RBAMG_DATA_DIR}")
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()
