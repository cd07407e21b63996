# A TriBITS project whose one package is HiSchur, with an installed Trilinos' packages as TPLs:
#   cmake -S test/tribits -B build-tribits -DHost_TRIBITS_DIR=<a copy of TriBITS>
cmake_minimum_required(VERSION 3.23)
include(${CMAKE_CURRENT_SOURCE_DIR}/ProjectName.cmake)
project(${PROJECT_NAME} NONE)

set(Host_TRIBITS_DIR "" CACHE PATH "The folder that holds TriBITS.cmake, or the one above it")
if(EXISTS ${Host_TRIBITS_DIR}/tribits/TriBITS.cmake)
  set(Host_TRIBITS_DIR ${Host_TRIBITS_DIR}/tribits CACHE PATH "The folder of TriBITS.cmake" FORCE)
elseif(NOT EXISTS ${Host_TRIBITS_DIR}/TriBITS.cmake)
  message(FATAL_ERROR "\"${Host_TRIBITS_DIR}\" holds no TriBITS.cmake. "
    "Set Host_TRIBITS_DIR to a copy of TriBITS.")
endif()
include(${Host_TRIBITS_DIR}/TriBITS.cmake)

# The package lies above the project, and by default so would its build folder.
set(HiSchur_SPECIFIED_BINARY_DIR hischur)

foreach(option BUILD_SHARED_LIBS Host_ENABLE_HiSchur Host_ENABLE_TESTS TPL_ENABLE_MPI)
  set(${option} ON CACHE BOOL "")
endforeach()
foreach(package MueLu ThyraTpetraAdapters Stratimikos NOX Epetra EpetraExt AztecOO Amesos Ifpack ML)
  set(TPL_ENABLE_${package} ON CACHE STRING "Use the Trilinos package ${package}")
endforeach()
set(Host_ENABLE_Fortran OFF CACHE BOOL "")
set(MPI_CXX_SKIP_MPICXX ON)

tribits_project()
