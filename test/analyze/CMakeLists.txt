if(NOT TARGET rbamg_command)
  return()
endif()

rbamg_add_c_test(analysis_api SOURCES test_api.c LIBRARIES RBAMG::rbamg)

foreach(subject figures defaults input chart)
  rbamg_add_pytest(analyze_${subject} "${CMAKE_CURRENT_SOURCE_DIR}/test_${subject}.py")
  set_tests_properties(analyze_${subject} PROPERTIES LABELS cli)
endforeach()
