# The optional libraries with which the program reads files. They are no TPLs under TriBITS, which
# would link those to the library too.

set(HiSchur_FILE_LIBRARIES "")
set(HiSchur_FILE_DEFINITIONS "")

# Adds the option HiSchur_ENABLE_<name> for the CMake package `package`, which Debian has as
# `debian`. The remaining arguments are the names that its target may have.
macro(hischur_use_file_library name purpose package version debian)
  if(HiSchur_ENABLE_${name} OR NOT DEFINED HiSchur_ENABLE_${name})
    find_package(${package} ${version} QUIET)
  endif()
  set(hischur_target "")
  set(hischur_present OFF)
  foreach(hischur_candidate ${ARGN})
    if(NOT hischur_present AND TARGET ${hischur_candidate})
      set(hischur_target ${hischur_candidate})
      set(hischur_present ON)
    endif()
  endforeach()
  option(HiSchur_ENABLE_${name} "The program reads ${purpose} with ${package}" ${hischur_present})
  if(HiSchur_ENABLE_${name})
    if(NOT hischur_present)
      message(FATAL_ERROR "${package} ${version} or later was not found. Install it (on Debian: "
        "${debian}), or configure with -DHiSchur_ENABLE_${name}=OFF.")
    endif()
    string(TOUPPER HISCHUR_WITH_${name} hischur_definition)
    list(APPEND HiSchur_FILE_DEFINITIONS ${hischur_definition})
    list(APPEND HiSchur_FILE_LIBRARIES ${hischur_target})
  endif()
endmacro()

hischur_use_file_library(Expat XML EXPAT 2.0 libexpat1-dev EXPAT::EXPAT)
hischur_use_file_library(YamlCpp YAML yaml-cpp 0.7 libyaml-cpp-dev yaml-cpp::yaml-cpp yaml-cpp)
hischur_use_file_library(Zlib .mtx.gz ZLIB 1.2 zlib1g-dev ZLIB::ZLIB)
message(STATUS "HiSchur: expat ${HiSchur_ENABLE_Expat}, yaml-cpp ${HiSchur_ENABLE_YamlCpp}, "
  "zlib ${HiSchur_ENABLE_Zlib}")
