if(NOT RBAMG_BUILD_TESTS)
  return()
endif()

find_package(cmocka REQUIRED)
add_library(rbamg_cmocka INTERFACE)
target_link_libraries(rbamg_cmocka INTERFACE ${CMOCKA_LIBRARIES} m)
target_include_directories(rbamg_cmocka SYSTEM INTERFACE ${CMOCKA_INCLUDE_DIR})
# cmocka 2 deprecates assertions for which cmocka 1 has no replacement.
if(cmocka_VERSION VERSION_GREATER_EQUAL 2)
  target_compile_options(rbamg_cmocka INTERFACE -Wno-deprecated-declarations)
endif()

# rbamg_add_c_test(name SOURCES ... LIBRARIES ...): a cmocka program that needs no MPI.
function(rbamg_add_c_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(test_${name} ${arg_SOURCES})
  target_link_libraries(test_${name} PRIVATE ${arg_LIBRARIES} rbamg_cmocka)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES LABELS c SKIP_RETURN_CODE 77 TIMEOUT 300
    ENVIRONMENT "RBAMG_DATA_DIR=${RBAMG_DATA_DIR}")
endfunction()

# Each folder is built once it has a CMakeLists.txt.
foreach(folder core kokkos options theory schemes files muelu capi cli analyze install bench)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()
