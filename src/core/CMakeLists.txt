file(GLOB sources CONFIGURE_DEPENDS *.c)
file(GLOB loops CONFIGURE_DEPENDS loops/*.c)
add_library(rbamg_core STATIC ${sources} ${loops})
set_target_properties(rbamg_core PROPERTIES C_VISIBILITY_PRESET hidden)
target_link_libraries(rbamg_core PUBLIC m)

if(RBAMG_WITH_OPENMP)
  find_package(OpenMP COMPONENTS C)
  if(OpenMP_C_FOUND)
    target_link_libraries(rbamg_core PRIVATE OpenMP::OpenMP_C)
  endif()
endif()

# Rows are too short for vectorization to repay its prologues.
set_source_files_properties(${loops} PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
# The lanes of a slice do, and GCC needs this to convert four values at once.
set_property(SOURCE loops/cycle_loops.c loops/packing_loops.c loops/node_cycle_loops.c
  loops/node_packing_loops.c APPEND PROPERTY COMPILE_OPTIONS -ftree-slp-vectorize)
# The cycle takes no decisions, so its rounding may depend on the processor.
set_property(SOURCE loops/cycle_loops.c loops/node_cycle_loops.c
  APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=fast)

# Many Intel processors decode a loop slowly if its branch touches a 32-byte boundary.
include(CheckCCompilerFlag)
check_c_compiler_flag(-Wa,-mbranches-within-32B-boundaries RBAMG_ALIGNS_BRANCHES)
if(RBAMG_ALIGNS_BRANCHES)
  target_compile_options(rbamg_core PRIVATE -Wa,-mbranches-within-32B-boundaries)
endif()
