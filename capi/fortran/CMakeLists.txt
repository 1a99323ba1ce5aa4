if(NOT TARGET rbamg OR NOT RBAMG_WITH_FORTRAN OR NOT CMAKE_Fortran_COMPILER_LOADED)
  return()
endif()

# Static, because a module and its code suit one compiler only.
add_library(rbamg_fortran STATIC communicator.c rbamg_c.f90 rbamg.f90)
add_library(RBAMG::fortran ALIAS rbamg_fortran)
set(modules "${CMAKE_CURRENT_BINARY_DIR}/modules")
set_target_properties(rbamg_fortran PROPERTIES
  EXPORT_NAME fortran Fortran_MODULE_DIRECTORY "${modules}" LINKER_LANGUAGE Fortran)
target_include_directories(rbamg_fortran INTERFACE "$<BUILD_INTERFACE:${modules}>")
target_link_libraries(rbamg_fortran PRIVATE rbamg)
