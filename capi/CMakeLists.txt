if(NOT RBAMG_WITH_TRILINOS)
  return()
endif()

find_package(MPI REQUIRED COMPONENTS C)

file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
add_library(rbamg_capi OBJECT ${sources})
target_include_directories(rbamg_capi PUBLIC include)
target_compile_definitions(rbamg_capi PRIVATE RBAMG_VERSION="${PROJECT_VERSION}")
target_compile_options(rbamg_capi PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${RBAMG_GLUE_FLAGS}>")
target_link_libraries(rbamg_capi PUBLIC rbamg_muelu MPI::MPI_C $<TARGET_NAME_IF_EXISTS:rbamg_theory>)

add_library(rbamg SHARED)
add_library(RBAMG::rbamg ALIAS rbamg)
target_link_libraries(rbamg PRIVATE rbamg_capi rbamg_muelu PUBLIC MPI::MPI_C)
target_include_directories(rbamg PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src/muelu/include>")
set_target_properties(rbamg PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(exports "${CMAKE_CURRENT_SOURCE_DIR}/rbamg.map")
  target_link_options(rbamg PRIVATE "LINKER:--version-script=${exports}" "LINKER:--no-undefined")
  set_target_properties(rbamg PROPERTIES LINK_DEPENDS "${exports}")
endif()

# The same code with all its symbols, for the tests and the benchmark.
add_library(rbamg_internal STATIC EXCLUDE_FROM_ALL)
target_link_libraries(rbamg_internal PUBLIC rbamg_capi rbamg_muelu)
set_target_properties(rbamg_internal PROPERTIES LINKER_LANGUAGE CXX)
