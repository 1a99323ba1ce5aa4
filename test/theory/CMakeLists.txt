add_library(theory_samples STATIC samples.c)
target_link_libraries(theory_samples PUBLIC rbamg_theory rbamg_cmocka)

foreach(subject algebra memory schemes transfer analysis)
  rbamg_add_c_test(theory_${subject} SOURCES test_${subject}.c LIBRARIES theory_samples)
endforeach()

find_package(GTest REQUIRED)
add_executable(test_theory_from_cpp test_from_cpp.cpp)
target_link_libraries(test_theory_from_cpp PRIVATE rbamg_theory GTest::gtest_main)
add_test(NAME theory_from_cpp COMMAND test_theory_from_cpp)
set_tests_properties(theory_from_cpp PROPERTIES LABELS c)
