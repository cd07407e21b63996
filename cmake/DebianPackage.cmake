# `cpack` makes one Debian package of all that is installed.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME hischur)
set(CPACK_PACKAGE_VERSION ${HiSchur_VERSION})
set(CPACK_PACKAGE_CONTACT "HiSchur developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Solver for stochastic Galerkin systems, built on Trilinos")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "HiSchur solves the linear systems of the stochastic Galerkin method with
hierarchical Schur complement preconditioners, on any number of MPI ranks.
This package holds the C++ library, its headers and the hischur program.")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3, python3-matplotlib, python3-numpy, python3-scipy")

# dpkg-shlibdeps finds what the binaries load. The rest is what it takes to link an application:
# nothing depends on libptscotch-dev, but Trilinos' link line names it.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(Trilinos_DIR MATCHES "^(/usr)?/lib/")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "trilinos-all-dev (>= ${Trilinos_VERSION}), libopenmpi-dev, openmpi-bin, libptscotch-dev")
endif()

include(CPack)
