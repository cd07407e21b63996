# The ways in which an application gets HiSchur. Each script builds in a temporary folder.

# The compiler's launcher is left out: a cache would only fill with paths that never return.
set(settings
  "HISCHUR_BUILD=${HiSchur_BINARY_DIR}" "HISCHUR_VERSION=${HiSchur_VERSION}"
  "HISCHUR_CMAKE=${CMAKE_COMMAND}" "HISCHUR_TRILINOS_DIR=${Trilinos_DIR}"
  "CMAKE_GENERATOR=${CMAKE_GENERATOR}" "CXX=${CMAKE_CXX_COMPILER}" "CC=${CMAKE_C_COMPILER}")

function(hischur_add_adoption_test name)
  hischur_add_unittest(${name}.py)
  if(TEST HiSchur_${name})
    set_property(TEST HiSchur_${name} APPEND PROPERTY ENVIRONMENT ${settings} ${ARGN})
    # Installing and packing both write install_manifest.txt.
    set_tests_properties(HiSchur_${name} PROPERTIES TIMEOUT 1800 RESOURCE_LOCK install)
  endif()
endfunction()

hischur_add_adoption_test(installed)
hischur_add_adoption_test(fetched)
hischur_add_adoption_test(later_versions)
if(Trilinos_DIR MATCHES "^(/usr)?/lib/")
  hischur_add_adoption_test(debian_package)
endif()

set(HiSchur_TRIBITS_DIR "" CACHE PATH "A copy of TriBITS, to test HiSchur as a TriBITS package")
if(HiSchur_TRIBITS_DIR)
  hischur_add_adoption_test(tribits_package "HISCHUR_TRIBITS_DIR=${HiSchur_TRIBITS_DIR}")
endif()
