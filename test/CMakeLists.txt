include_directories(${CMAKE_CURRENT_SOURCE_DIR})
set(timeout 600)

# The harness' main(), and the reference computations that tests share.
set(test_libraries "")
if(TARGET hischur_driver)
  set(test_libraries hischur_driver)
endif()
hischur_glob(sources *.cpp support)
if(sources)
  tribits_add_library(hischur_test_support STATIC TESTONLY SOURCES ${sources}
    DEPLIBS ${test_libraries} hischur ADDED_LIB_TARGET_NAME_OUT support)
  hischur_group_by_folder(${support})
  list(PREPEND test_libraries hischur_test_support)
endif()

# The files <folder>/*Test.cpp make the program <folder>Tests, which runs on 1 to 4 ranks, or to 8.
set(on_many_ranks messages)
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*Test.cpp)
list(TRANSFORM tests REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  hischur_glob(sources *Test.cpp ${folder})
  tribits_add_executable_and_test(${folder}Tests NOEXEPREFIX SOURCES ${sources}
    TESTONLYLIBS ${test_libraries} COMM mpi NUM_MPI_PROCS 1 TIMEOUT ${timeout}
    ADDED_EXE_TARGET_NAME_OUT program)
  hischur_group_by_folder(${program})
  set(most_ranks 4)
  if(folder IN_LIST on_many_ranks)
    set(most_ranks 8)
  endif()
  foreach(ranks RANGE 2 ${most_ranks})
    tribits_add_test(${folder}Tests NOEXEPREFIX COMM mpi NUM_MPI_PROCS ${ranks} TIMEOUT ${timeout})
  endforeach()
endforeach()

# Scripts start MPI programs themselves. HISCHUR_MPIEXEC is the launcher up to the number of ranks.
find_package(Python3 3.9 COMPONENTS Interpreter)
string(JOIN " " launcher ${MPI_EXEC} ${MPI_EXEC_PRE_NUMPROCS_FLAGS} ${MPI_EXEC_NUMPROCS_FLAG})
function(hischur_add_script_test name)
  if(NOT Python3_Interpreter_FOUND)
    message(WARNING "The test ${name} is left out, because it needs Python 3.9 or later.")
    return()
  endif()
  add_test(NAME HiSchur_${name} COMMAND Python3::Interpreter -B ${ARGN})
  set_tests_properties(HiSchur_${name} PROPERTIES PROCESSORS 2 TIMEOUT ${timeout})
  set_property(TEST HiSchur_${name} PROPERTY ENVIRONMENT ${HiSchur_TEST_ENVIRONMENT}
    "HISCHUR_PROGRAM=${HiSchur_BINARY_DIR}/bin/hischur" "HISCHUR_MPIEXEC=${launcher}")
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS */*_test.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  get_filename_component(folder ${script} DIRECTORY)
  hischur_add_script_test(${name} -m unittest discover -v -s ${folder} -p ${name}.py)
endforeach()

add_subdirectory(performance)
