include(CheckCCompilerFlag)

file(GLOB sources CONFIGURE_DEPENDS *.c)
file(GLOB loops CONFIGURE_DEPENDS loops/*.c)
add_library(rbamg_core STATIC ${sources} ${loops})
set_target_properties(rbamg_core PROPERTIES C_VISIBILITY_PRESET hidden)
target_link_libraries(rbamg_core PUBLIC m)

# Rows are too short for the compiler's own vectorization to repay its prologues.
set_source_files_properties(${loops} PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)

check_c_compiler_flag(-mavx512vl RBAMG_COMPILER_HAS_AVX512)
if(RBAMG_COMPILER_HAS_AVX512)
  add_library(rbamg_wide_loops OBJECT ${loops})
  set_target_properties(rbamg_wide_loops PROPERTIES C_VISIBILITY_PRESET hidden)
  target_compile_definitions(rbamg_wide_loops PRIVATE RBAMG_WIDE)
  target_compile_options(rbamg_wide_loops PRIVATE
    -mavx512f -mavx512vl -mavx512dq -mavx512bw -mbmi -mbmi2 -mpopcnt -mfma)
  target_sources(rbamg_core PRIVATE $<TARGET_OBJECTS:rbamg_wide_loops>)
  target_compile_definitions(rbamg_core PUBLIC RBAMG_HAS_WIDE_LOOPS)
endif()
