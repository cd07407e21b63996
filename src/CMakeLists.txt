set(HAVE_HISCHUR_MUELU ${HiSchur_ENABLE_MueLu})
set(HAVE_HISCHUR_STRATIMIKOS ${HiSchur_ENABLE_Stratimikos})
set(HAVE_HISCHUR_NOX ${HiSchur_ENABLE_NOX})
configure_file(../cmake/HiSchur_config.h.in HiSchur_config.h)

# The library. Headers with the prefix HiSchur_ are public.
set(folders core kernel chaos settings structure operator panel krylov mean plan preconditioner
  solver statistics adaptivity field model newton study adapter)
hischur_glob(sources *.cpp ${folders})
hischur_glob(headers HiSchur_*.hpp ${folders})
tribits_add_library(hischur
  SOURCES ${sources}
  HEADERS HiSchur.hpp ${headers} ${CMAKE_CURRENT_BINARY_DIR}/HiSchur_config.h
  ADDED_LIB_TARGET_NAME_OUT library)
hischur_group_by_folder(${library})
target_compile_features(${library} PUBLIC cxx_std_17)
string(REGEX MATCH "^[0-9]+\\.[0-9]+" interface_version ${HiSchur_VERSION})
set_target_properties(${library} PROPERTIES
  VERSION ${HiSchur_VERSION} SOVERSION ${interface_version})
target_include_directories(${library} PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
foreach(folder IN LISTS folders)
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${folder}>)
endforeach()

# Each instruction set is a translation unit of its own; the choice among them is made at run time.
hischur_glob(kernels *.cpp kernel)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(HiSchur_GNU_FLAGS)
  set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS
    $<$<NOT:$<CONFIG:Debug>>:-O3> -ffp-contract=fast)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
    set_property(SOURCE kernel/Avx512.cpp APPEND PROPERTY COMPILE_OPTIONS
      -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma)
    set_property(SOURCE kernel/Avx2.cpp APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  endif()
endif()

# Only the flags and the libraries are taken, so that an application need not find OpenMP itself.
find_package(OpenMP QUIET COMPONENTS CXX)
option(HiSchur_ENABLE_OpenMP "Run HiSchur's loops on OpenMP threads" ${OpenMP_CXX_FOUND})
set_source_files_properties(${CMAKE_CURRENT_SOURCE_DIR}/core/Threads.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)
if(HiSchur_ENABLE_OpenMP)
  if(NOT OpenMP_CXX_FOUND)
    message(FATAL_ERROR "The compiler has no OpenMP. Configure with -DHiSchur_ENABLE_OpenMP=OFF.")
  endif()
  separate_arguments(flags NATIVE_COMMAND "${OpenMP_CXX_FLAGS}")
  set_property(SOURCE core/Threads.cpp APPEND PROPERTY COMPILE_OPTIONS ${flags})
  target_link_libraries(${library} PRIVATE ${OpenMP_CXX_LIBRARIES})
endif()

# The program. All of it but main() is a library that the tests and the benchmark share.
hischur_glob(sources *.cpp io problem driver)
list(FILTER sources EXCLUDE REGEX "/driver/main\\.cpp$")
tribits_add_library(hischur_driver STATIC TESTONLY SOURCES ${sources} DEPLIBS hischur
  ADDED_LIB_TARGET_NAME_OUT driver)
hischur_group_by_folder(${driver})
target_link_libraries(${driver} PUBLIC ${HiSchur_FILE_LIBRARIES})
target_compile_definitions(${driver} PUBLIC ${HiSchur_FILE_DEFINITIONS})

tribits_add_executable(program NOEXESUFFIX SOURCES driver/main.cpp TESTONLYLIBS hischur_driver
  ADDED_EXE_TARGET_NAME_OUT program)
set_target_properties(${program} PROPERTIES UNITY_BUILD OFF
  OUTPUT_NAME hischur RUNTIME_OUTPUT_DIRECTORY ${HiSchur_BINARY_DIR}/bin)

# TriBITS refuses INSTALLABLE with a TESTONLY library, even a static one.
if(HiSchur_INSTALL_BINDIR)
  install(TARGETS ${program} RUNTIME DESTINATION ${HiSchur_INSTALL_BINDIR})
  install(PROGRAMS driver/plot_results.py RENAME hischur-plot
    DESTINATION ${HiSchur_INSTALL_BINDIR} OPTIONAL)
endif()
