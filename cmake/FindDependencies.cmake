# Finds MPI and Trilinos for a stand-alone build, and decides which optional packages are used.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

find_package(Trilinos CONFIG QUIET)
if(NOT Trilinos_FOUND)
  message(FATAL_ERROR "Trilinos was not found. Set Trilinos_DIR to the folder that holds "
    "TrilinosConfig.cmake, or on Debian let example/run.sh install it.")
endif()
if(Trilinos_VERSION VERSION_LESS 13.2)
  message(FATAL_ERROR "HiSchur needs Trilinos 13.2 or later, but ${Trilinos_DIR} holds "
    "${Trilinos_VERSION}. Set Trilinos_DIR to a newer one.")
endif()

set(hischur_packages Teuchos Tpetra Belos Amesos2 Ifpack2)
foreach(package IN LISTS hischur_packages ITEMS Stokhos)
  if(NOT package IN_LIST Trilinos_PACKAGE_LIST)
    message(FATAL_ERROR "The Trilinos in ${Trilinos_DIR} lacks ${package}. "
      "Build it with -DTrilinos_ENABLE_${package}=ON.")
  endif()
endforeach()

foreach(package MueLu Stratimikos NOX Epetra)
  set(present OFF)
  if(package IN_LIST Trilinos_PACKAGE_LIST)
    set(present ON)
  endif()
  if(package MATCHES "Stratimikos|NOX" AND NOT "ThyraTpetraAdapters" IN_LIST Trilinos_PACKAGE_LIST)
    set(present OFF)
    set(wanted "${package} with ThyraTpetraAdapters")
  else()
    set(wanted ${package})
  endif()
  option(HiSchur_ENABLE_${package} "Use the Trilinos package ${package}" ${present})
  if(HiSchur_ENABLE_${package} AND NOT present)
    message(FATAL_ERROR "The Trilinos in ${Trilinos_DIR} lacks ${wanted}. "
      "Configure with -DHiSchur_ENABLE_${package}=OFF.")
  endif()
endforeach()
if(HiSchur_ENABLE_Stratimikos OR HiSchur_ENABLE_NOX)
  list(APPEND hischur_packages ThyraTpetraAdapters)
endif()
foreach(package MueLu Stratimikos NOX)
  if(HiSchur_ENABLE_${package})
    list(APPEND hischur_packages ${package})
  endif()
endforeach()

# Stokhos' Epetra solvers, with which the tests and the benchmark compare.
set(HiSchur_EPETRA_SOLVERS ${HiSchur_ENABLE_Epetra})
set(HiSchur_EPETRA_LIBRARIES "")
foreach(package EpetraExt AztecOO Amesos Ifpack ML)
  if(NOT package IN_LIST Trilinos_PACKAGE_LIST)
    set(HiSchur_EPETRA_SOLVERS OFF)
  endif()
  list(PREPEND HiSchur_EPETRA_LIBRARIES ${${package}_LIBRARIES})
endforeach()

include(${CMAKE_CURRENT_LIST_DIR}/HiSchurDependencies.cmake)
hischur_add_dependencies_target(${hischur_packages})
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_link_options(LINKER:--as-needed)
endif()
message(STATUS "HiSchur: Trilinos ${Trilinos_VERSION}, MueLu ${HiSchur_ENABLE_MueLu}, "
  "Stratimikos ${HiSchur_ENABLE_Stratimikos}, NOX ${HiSchur_ENABLE_NOX}")
