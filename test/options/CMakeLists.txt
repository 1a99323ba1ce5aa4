rbamg_add_c_test(options SOURCES test_options.c LIBRARIES rbamg_core)

find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
rbamg_add_c_test(xml_reader SOURCES test_xml_reader.c "${PROJECT_SOURCE_DIR}/src/muelu/xml_reader.c"
  LIBRARIES EXPAT::EXPAT Iconv::Iconv)
