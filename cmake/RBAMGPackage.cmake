# `cpack` in the build folder makes one Debian package: command, library and development files.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME rbamg)
set(CPACK_PACKAGE_CONTACT "The RBAMG project" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION
  "MueLu factories, a C API, a Fortran module and the rbamg command for solving
large sparse linear systems, symmetric or not, on MPI.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# A program needs the launcher's files to start MPI. rbamg.h includes mpi.h, and the C++ headers
# include Trilinos.
set(CPACK_DEBIAN_PACKAGE_DEPENDS mpi-default-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS mpi-default-dev)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "trilinos-all-dev, libptscotch-dev")
include(CPack)
