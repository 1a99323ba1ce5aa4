if(NOT RBAMG_WITH_TRILINOS)
  return()
endif()

include(RBAMGTrilinos)
include(factories/sources.cmake OPTIONAL)

file(GLOB glue CONFIGURE_DEPENDS *.cpp)
if(NOT glue AND NOT RBAMG_FACTORY_SOURCES)
  return()
endif()

add_library(rbamg_muelu OBJECT ${glue} ${RBAMG_FACTORY_SOURCES})
target_link_libraries(rbamg_muelu PUBLIC rbamg_core RBAMG::trilinos)
