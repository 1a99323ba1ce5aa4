find_package(LAPACK REQUIRED)
find_path(RBAMG_LAPACKE_INCLUDE_DIR lapacke.h PATH_SUFFIXES lapacke openblas REQUIRED)
find_path(RBAMG_CBLAS_INCLUDE_DIR cblas.h PATH_SUFFIXES cblas openblas REQUIRED)
find_library(RBAMG_LAPACKE_LIBRARY NAMES lapacke openblas REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rbamg_theory STATIC ${sources})
set_target_properties(rbamg_theory PROPERTIES C_VISIBILITY_PRESET hidden)
target_include_directories(rbamg_theory SYSTEM PRIVATE
  "${RBAMG_LAPACKE_INCLUDE_DIR}" "${RBAMG_CBLAS_INCLUDE_DIR}")
target_link_libraries(rbamg_theory PUBLIC "${RBAMG_LAPACKE_LIBRARY}" ${LAPACK_LIBRARIES} m)
