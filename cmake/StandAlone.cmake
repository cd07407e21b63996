# What a TriBITS host project would provide: build settings, Trilinos, MPI and the tribits_* commands.

set(PACKAGE_NAME HiSchur)
set(hischur_top_level OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(hischur_top_level ON)
endif()
option(HiSchur_ENABLE_TESTS "Build the tests and the benchmark" ${hischur_top_level})
option(HiSchur_ENABLE_EXAMPLES "Build the examples" ${hischur_top_level})

option(HiSchur_STATIC_LIBRARY "Build a static library, even if those of Trilinos are shared" OFF)

if(hischur_top_level)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug or RelWithDebInfo" FORCE)
  endif()
  # Only the kernels gain from -O3, and they ask for it themselves.
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
if(NOT CMAKE_CXX_STANDARD OR CMAKE_CXX_STANDARD MATCHES "^(98|11|14)$")
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
set(HiSchur_INSTALL_BINDIR ${CMAKE_INSTALL_BINDIR})

# The installed program finds the library from its own place, and both find Trilinos where it was.
if(NOT DEFINED CMAKE_INSTALL_RPATH)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  if(APPLE)
    set(CMAKE_INSTALL_RPATH @loader_path/${bin_to_lib})
  else()
    set(CMAKE_INSTALL_RPATH $ORIGIN/${bin_to_lib})
  endif()
endif()
if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/FindDependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/MpiLauncher.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/TribitsCommands.cmake)

if(HiSchur_ENABLE_TESTS OR HiSchur_ENABLE_EXAMPLES)
  enable_testing()
endif()
