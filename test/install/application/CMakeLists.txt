# An application that is no part of HiSchur's build. It takes an installed HiSchur, or with
# -DREPOSITORY=<git URL> fetches and builds one.
cmake_minimum_required(VERSION 3.18)
project(Application LANGUAGES CXX)

# As an application does that already uses a part of Trilinos.
if(TRILINOS_COMPONENTS)
  find_package(Trilinos REQUIRED COMPONENTS ${TRILINOS_COMPONENTS})
  set(chosen "${Trilinos_LIBRARIES}")
endif()

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(HiSchur GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(HiSchur)
else()
  find_package(HiSchur ${WANTED_VERSION} REQUIRED COMPONENTS ${WANTED_COMPONENTS})
endif()

if(TRILINOS_COMPONENTS AND NOT "${Trilinos_LIBRARIES}" STREQUAL "${chosen}")
  message(FATAL_ERROR "HiSchur has changed the application's Trilinos_LIBRARIES.")
endif()

add_executable(application main.cpp)
target_link_libraries(application PRIVATE HiSchur::hischur)

# One translation unit for each of the headers in HEADERS. They share the parsing of Tpetra, which
# would take most of the time.
if(HEADERS)
  add_library(headers OBJECT EXCLUDE_FROM_ALL)
  foreach(header IN LISTS HEADERS)
    file(WRITE ${PROJECT_BINARY_DIR}/${header}.cpp "#include <${header}>\n")
    target_sources(headers PRIVATE ${PROJECT_BINARY_DIR}/${header}.cpp)
  endforeach()
  target_link_libraries(headers PRIVATE HiSchur::hischur)
  target_precompile_headers(headers PRIVATE <Tpetra_CrsMatrix.hpp>)
endif()
