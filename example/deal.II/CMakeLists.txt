# deal.II must have been built on the same Trilinos, as Debian's is.
if(HiSchur_STAND_ALONE)
  find_package(deal.II 9.4 QUIET)
endif()
if(deal.II_FOUND AND Trilinos_DIR MATCHES "^/usr/lib/")
  add_executable(HiSchur_dealii main.cpp)
  deal_ii_setup_target(HiSchur_dealii RELEASE)
  # deal.II links without a keyword, and CMake allows only one style for each target.
  target_link_libraries(HiSchur_dealii hischur)
  add_test(NAME HiSchur_dealii COMMAND HiSchur_dealii 2000)
  set_tests_properties(HiSchur_dealii PROPERTIES LABELS HiSchur
    ENVIRONMENT "${HiSchur_TEST_ENVIRONMENT}")
else()
  message(STATUS "HiSchur: the example for deal.II is left out, because Debian's deal.II is not in use.")
endif()
