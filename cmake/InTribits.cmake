# Derives from a TriBITS host project the settings that StandAlone.cmake makes by itself.

if(NOT HiSchur_ENABLE_ThyraTpetraAdapters)
  set(HiSchur_ENABLE_Stratimikos OFF)
  set(HiSchur_ENABLE_NOX OFF)
endif()

# TriBITS links every test with the test dependencies, so no libraries need naming.
set(HiSchur_EPETRA_SOLVERS ON)
set(HiSchur_EPETRA_LIBRARIES "")
foreach(package Epetra EpetraExt AztecOO Amesos Ifpack ML)
  if(NOT package IN_LIST HiSchur_TEST_ENABLED_DEPENDENCIES)
    set(HiSchur_EPETRA_SOLVERS OFF)
  endif()
endforeach()

set(HiSchur_INSTALL_BINDIR "")
if(${PROJECT_NAME}_INSTALL_EXECUTABLES)
  set(HiSchur_INSTALL_BINDIR ${${PROJECT_NAME}_INSTALL_RUNTIME_DIR})
endif()

# Inside Trilinos itself, Trilinos_version.h lies at the top of the build folder.
if(PROJECT_NAME STREQUAL "Trilinos")
  tribits_include_directories(${Trilinos_BINARY_DIR})
endif()
