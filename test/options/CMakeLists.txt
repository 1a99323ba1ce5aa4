rbamg_add_c_test(options SOURCES test_options.c LIBRARIES rbamg_core)

include(RBAMGXmlLibraries)
rbamg_add_c_test(xml_reader SOURCES test_xml_reader.c "${PROJECT_SOURCE_DIR}/src/muelu/xml_reader.c"
  LIBRARIES RBAMG::xml_libraries)
