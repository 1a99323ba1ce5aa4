# The installed tree. Nothing in it names the prefix, so it can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
if(APPLE)
  set_property(TARGET rbamg_command APPEND PROPERTY INSTALL_RPATH "@loader_path/${bin_to_lib}")
else()
  set_property(TARGET rbamg_command APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
endif()
# Keeps a Trilinos or MPI outside the system's folders within reach.
set_target_properties(rbamg rbamg_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS rbamg_command)
install(TARGETS rbamg EXPORT RBAMGTargets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY capi/include/ src/muelu/include/ TYPE INCLUDE)
install(DIRECTORY example/ DESTINATION "${CMAKE_INSTALL_DATADIR}/rbamg/example"
  PATTERN quickstart.sh EXCLUDE)
install(DIRECTORY doc/ DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/rbamg" PATTERN "*.in" EXCLUDE)
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/rbamg" RENAME copyright)
configure_file(doc/rbamg.1.in rbamg.1 @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/rbamg.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

if(TARGET rbamg_fortran)
  set(module_folder "${CMAKE_INSTALL_LIBDIR}/rbamg/fortran")
  get_target_property(built_modules rbamg_fortran Fortran_MODULE_DIRECTORY)
  install(TARGETS rbamg_fortran EXPORT RBAMGTargets INCLUDES DESTINATION "${module_folder}")
  install(FILES "${built_modules}/rbamg.mod" DESTINATION "${module_folder}")
endif()

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/RBAMG")
install(EXPORT RBAMGTargets NAMESPACE RBAMG:: DESTINATION "${package_folder}")
configure_file(cmake/RBAMGConfig.cmake.in package/RBAMGConfig.cmake @ONLY)
write_basic_package_version_file(package/RBAMGConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/RBAMGTrilinos.cmake "${PROJECT_BINARY_DIR}/package/RBAMGConfig.cmake"
  "${PROJECT_BINARY_DIR}/package/RBAMGConfigVersion.cmake" DESTINATION "${package_folder}")

file(RELATIVE_PATH lib_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
find_package(MPI REQUIRED COMPONENTS C)
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_cflags)
list(JOIN mpi_cflags " " mpi_cflags)
list(JOIN MPI_C_LIBRARIES " " mpi_libraries)
configure_file(cmake/rbamg.pc.in package/rbamg.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/package/rbamg.pc"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
