# As a package of a TriBITS project, the host has defined the tribits_* commands and found the
# dependencies. On its own, cmake/StandAlone.cmake does both.
if(COMMAND tribits_package_decl)
  set(HiSchur_STAND_ALONE OFF)
  tribits_package(HiSchur)
  include(cmake/InTribits.cmake)
else()
  cmake_minimum_required(VERSION 3.18)
  project(HiSchur LANGUAGES C CXX)
  set(HiSchur_STAND_ALONE ON)
  include(cmake/StandAlone.cmake)
endif()

set(HiSchur_VERSION 0.3.0)
option(HiSchur_ENABLE_WERROR "Treat compiler warnings in HiSchur as errors" OFF)
include(cmake/FileLibraries.cmake)
include(cmake/Sources.cmake)

add_subdirectory(src)
if(HiSchur_ENABLE_TESTS OR HiSchur_ENABLE_EXAMPLES)
  include(cmake/ScriptTests.cmake)
endif()
tribits_add_test_directories(test)
tribits_add_example_directories(example)

if(HiSchur_STAND_ALONE)
  include(cmake/Install.cmake)
  if(hischur_top_level)
    include(cmake/DebianPackage.cmake)
  endif()
endif()

tribits_package_postprocess()
