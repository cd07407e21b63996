# How HiSchur's own sources are listed and compiled, on its own and under TriBITS.

set(HiSchur_GNU_FLAGS OFF)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  set(HiSchur_GNU_FLAGS ON)
  add_compile_options(-Wall -Wextra)
  # The headers of Amesos2, MueLu and Stratimikos include Epetra's, which say by #warning that they
  # are deprecated.
  if(Trilinos_VERSION VERSION_GREATER_EQUAL 16 AND Trilinos_VERSION VERSION_LESS 17)
    add_compile_options(-Wno-cpp)
  endif()
  if(HiSchur_ENABLE_WERROR)
    add_compile_options(-Werror)
  endif()
endif()

# Drops from the list `list_name` those whose names say that they need a package that is off.
function(hischur_drop_disabled list_name)
  if(NOT HiSchur_ENABLE_Stratimikos)
    list(FILTER ${list_name} EXCLUDE REGEX "(Stratimikos|Thyra)[^/]*$")
  endif()
  if(NOT HiSchur_ENABLE_NOX)
    list(FILTER ${list_name} EXCLUDE REGEX "Newton[^/]*$")
  endif()
  if(NOT HiSchur_ENABLE_Expat)
    list(FILTER ${list_name} EXCLUDE REGEX "(Expat|StrictXml)[^/]*$")
  endif()
  if(NOT HiSchur_ENABLE_YamlCpp)
    list(FILTER ${list_name} EXCLUDE REGEX "(YamlCpp|StrictYaml)[^/]*$")
  endif()
  if(NOT HiSchur_EPETRA_SOLVERS)
    list(FILTER ${list_name} EXCLUDE REGEX "EpetraTest\\.cpp$")
  endif()
  set(${list_name} "${${list_name}}" PARENT_SCOPE)
endfunction()

# Sets `result` to the files that match `pattern` in the folders that follow.
function(hischur_glob result pattern)
  set(all "")
  foreach(folder IN LISTS ARGN)
    file(GLOB files CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/${pattern})
    hischur_drop_disabled(files)
    set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${folder})
    list(APPEND all ${files})
  endforeach()
  set(${result} ${all} PARENT_SCOPE)
endfunction()

# With CMAKE_UNITY_BUILD, makes each folder of the targets one translation unit, so that the
# Trilinos headers are parsed once per folder.
function(hischur_group_by_folder)
  set_target_properties(${ARGN} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()
