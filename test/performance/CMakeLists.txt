# The benchmark: one worker program per contestant, which run.py starts.

set(shared GridProblems.cpp ScatteredMesh.cpp Trial.cpp Worker.cpp Workload.cpp)
set_source_files_properties(${shared} PROPERTIES UNITY_GROUP performance)
tribits_add_library(hischur_benchmark STATIC TESTONLY SOURCES ${shared} DEPLIBS hischur_driver
  ADDED_LIB_TARGET_NAME_OUT library)
hischur_group_by_folder(${library})

set(workers "")
macro(hischur_add_worker name source)
  tribits_add_executable(benchmark_${name} NOEXEPREFIX NOEXESUFFIX SOURCES ${source}
    TESTONLYLIBS hischur_benchmark hischur_driver)
  set_target_properties(benchmark_${name} PROPERTIES UNITY_BUILD OFF)
  list(APPEND workers ${name})
endmacro()

hischur_add_worker(hischur HiSchurWorker.cpp)
tribits_add_executable(benchmark_field NOEXEPREFIX NOEXESUFFIX SOURCES FieldWorker.cpp
  TESTONLYLIBS hischur_benchmark hischur_driver)

if(HiSchur_GNU_FLAGS)
  hischur_add_worker(machine Machine.cpp)
  target_compile_options(benchmark_machine PRIVATE -O3 -ffp-contract=fast)
endif()

if(HiSchur_ENABLE_MueLu)
  hischur_add_worker(collocation "CollocationWorker.cpp;CollocationGrid.cpp")
  tribits_add_executable(benchmark_sampling NOEXEPREFIX NOEXESUFFIX SOURCES SamplingWorker.cpp
    TESTONLYLIBS hischur_benchmark hischur_driver)
  hischur_add_script_test(benchmark_of_sampling ${CMAKE_CURRENT_SOURCE_DIR}/lognormal.py --tiny
    --repeats 1 --build ${HiSchur_BINARY_DIR} MODULES numpy scipy)
endif()

if(HiSchur_ENABLE_Python)
  tribits_add_executable(benchmark_groundwater NOEXEPREFIX NOEXESUFFIX SOURCES GroundwaterWorker.cpp)
  hischur_add_script_test(benchmark_of_python ${CMAKE_CURRENT_SOURCE_DIR}/groundwater.py --repeats 1
    --tolerance 0.03 --samples 2 --build ${HiSchur_BINARY_DIR} MODULES numpy scipy)
endif()

if(HiSchur_EPETRA_SOLVERS)
  hischur_add_worker(epetra EpetraWorker.cpp)
  target_link_libraries(benchmark_epetra PRIVATE ${HiSchur_EPETRA_LIBRARIES})
endif()

# Slow to compile, so it is built only when run.py asks for it.
find_file(HiSchur_PCE_HEADER Stokhos_Tpetra_UQ_PCE.hpp PATHS ${Trilinos_INCLUDE_DIRS}
  NO_DEFAULT_PATH)
mark_as_advanced(HiSchur_PCE_HEADER)
if(HiSchur_PCE_HEADER AND HiSchur_ENABLE_MueLu)
  hischur_add_worker(pce PceWorker.cpp)
  target_link_libraries(benchmark_pce PRIVATE ${Stokhos_LIBRARIES})
  set_target_properties(benchmark_pce PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

# Tells run.py which workers this Trilinos allows, and how to start them.
string(JOIN " " worker_names ${workers})
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/workers.txt "${worker_names}\n${HiSchur_LAUNCHER}\n")

set(tiny ${CMAKE_CURRENT_SOURCE_DIR}/run.py --tiny --repeats 1 --no-compile
  --build ${HiSchur_BINARY_DIR})
set(nonlinear "")
if(HiSchur_ENABLE_NOX)
  set(nonlinear N2)
endif()
hischur_add_script_test(benchmark ${tiny} --json tiny.json --ranks 1
  --workloads U2 L2 U3 C2 E3 D2 A2 U2-128 U2-405 ${nonlinear})
hischur_add_script_test(benchmark_on_2_ranks ${tiny} --json tiny-2.json --ranks 2 --workloads S2)
