if(NOT RBAMG_WITH_TRILINOS)
  return()
endif()

include(RBAMGTrilinos)
include(RBAMGXmlLibraries)
find_library(RBAMG_LAPACKE_LIBRARY lapacke REQUIRED)
find_path(RBAMG_LAPACKE_INCLUDE_DIR lapacke.h REQUIRED)

# The C++ in this folder has no hot loops, and compiles much faster with less optimization.
set(RBAMG_GLUE_FLAGS "$<$<NOT:$<CONFIG:Debug>>:-O1>")
set(RBAMG_GLUE_FLAGS "${RBAMG_GLUE_FLAGS}" PARENT_SCOPE)
# The units include every other .cpp file of this folder, arrangement/, factories/ and patches/.
set(glue interpreter.cpp units/factories.cpp units/front.cpp)
file(GLOB c_sources CONFIGURE_DEPENDS *.c direct/*.c krylov/*.c patches/*.c)
set_source_files_properties(${glue} PROPERTIES COMPILE_OPTIONS "${RBAMG_GLUE_FLAGS}")

add_library(rbamg_muelu OBJECT ${glue} ${c_sources} portable/factories.cpp)

set_source_files_properties(portable/factories.cpp PROPERTIES
  COMPILE_OPTIONS "$<$<NOT:$<CONFIG:Debug>>:-O2>")
target_include_directories(rbamg_muelu PUBLIC include)
target_include_directories(rbamg_muelu SYSTEM PRIVATE "${RBAMG_LAPACKE_INCLUDE_DIR}")
target_link_libraries(rbamg_muelu
  PUBLIC rbamg_core rbamg_theory RBAMG::trilinos RBAMG::xml_libraries "${RBAMG_LAPACKE_LIBRARY}")
