tribits_include_directories(${CMAKE_CURRENT_SOURCE_DIR})
set(timeout 600)

# The harness' main(), and the reference computations that tests share.
hischur_glob(sources *.cpp support)
tribits_add_library(hischur_test_support STATIC TESTONLY SOURCES ${sources}
  DEPLIBS hischur_driver hischur ADDED_LIB_TARGET_NAME_OUT support)
hischur_group_by_folder(${support})
set(test_libraries hischur_test_support hischur_driver)

# The files <folder>/*Test.cpp make the program <folder>Tests, which runs on 1 to 4 ranks, or to 8.
set(on_many_ranks messages ranks)
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*Test.cpp)
hischur_drop_disabled(tests)
list(TRANSFORM tests REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
add_custom_target(HiSchur_unit_tests)
foreach(folder IN LISTS folders)
  hischur_glob(sources *Test.cpp ${folder})
  tribits_add_executable_and_test(${folder}Tests NOEXEPREFIX SOURCES ${sources}
    TESTONLYLIBS ${test_libraries} COMM mpi NUM_MPI_PROCS 1 TIMEOUT ${timeout}
    ADDED_EXE_TARGET_NAME_OUT program)
  hischur_group_by_folder(${program})
  add_dependencies(HiSchur_unit_tests ${program})
  if(sources MATCHES "EpetraTest\\.cpp")
    target_link_libraries(${program} PRIVATE ${HiSchur_EPETRA_LIBRARIES})
  endif()
  if(sources MATCHES "SubnormalsTest\\.cpp" AND HiSchur_ENABLE_OpenMP)
    separate_arguments(flags NATIVE_COMMAND "${OpenMP_CXX_FLAGS}")
    set_source_files_properties(${CMAKE_CURRENT_SOURCE_DIR}/core/SubnormalsTest.cpp PROPERTIES
      SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${flags}")
    target_link_options(${program} PRIVATE ${flags})
  endif()
  set(most_ranks 4)
  if(folder IN_LIST on_many_ranks)
    set(most_ranks 8)
  endif()
  foreach(ranks RANGE 2 ${most_ranks})
    tribits_add_test(${folder}Tests NOEXEPREFIX COMM mpi NUM_MPI_PROCS ${ranks} TIMEOUT ${timeout})
  endforeach()
endforeach()

tribits_add_test(messagesTests NOEXEPREFIX COMM mpi NUM_MPI_PROCS 16 TIMEOUT ${timeout})

file(GLOB scripts CONFIGURE_DEPENDS */*_test.py)
foreach(script IN LISTS scripts)
  hischur_add_unittest(${script})
endforeach()

if(HiSchur_ENABLE_Python)
  hischur_add_script_test(python -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python
    MODULES numpy scipy matplotlib pytest)
  set_tests_properties(HiSchur_python PROPERTIES PROCESSORS 1)
endif()

add_subdirectory(performance)
if(HiSchur_STAND_ALONE AND hischur_top_level)
  add_subdirectory(install)
endif()
