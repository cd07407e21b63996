# Tests that are Python scripts. They start MPI programs themselves, and find in their environment
#   HISCHUR_PROGRAM  the hischur program
#   HISCHUR_MPIEXEC  the launcher up to the number of ranks
#   HISCHUR_WITH_EXPAT, HISCHUR_WITH_YAMLCPP, HISCHUR_WITH_ZLIB  set if the program has that library
#   HISCHUR_WITH_MUELU, HISCHUR_WITH_NOX  likewise
#   PYTHONPATH       the folder of the Python module, if that is built

string(JOIN " " HiSchur_LAUNCHER
  ${MPI_EXEC} ${MPI_EXEC_PRE_NUMPROCS_FLAGS} ${MPI_EXEC_NUMPROCS_FLAG})

# hischur_add_script_test(<name> <argument of Python>... [MODULES <module>...])
# Adds the test HiSchur_<name>. It is skipped if one of MODULES is missing, or if it exits with 77.
function(hischur_add_script_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" MODULES)
  if(NOT HiSchur_PYTHON)
    message(WARNING "The test ${name} is left out, because it needs Python 3.9 or later.")
    return()
  endif()
  foreach(module IN LISTS arg_MODULES)
    if(module IN_LIST HiSchur_MISSING_MODULES)
      set(reason "The test ${name} is skipped, because ${HiSchur_PYTHON} lacks ${module}.")
      message(STATUS "HiSchur: ${reason}")
      set(arg_UNPARSED_ARGUMENTS -c "import sys\nprint(sys.argv[1])\nsys.exit(77)" "${reason}")
    endif()
  endforeach()
  add_test(NAME HiSchur_${name} COMMAND ${HiSchur_PYTHON} -B ${arg_UNPARSED_ARGUMENTS})
  set_tests_properties(HiSchur_${name} PROPERTIES PROCESSORS 2 TIMEOUT 600 SKIP_RETURN_CODE 77
    LABELS HiSchur)
  list(TRANSFORM HiSchur_FILE_DEFINITIONS APPEND =1 OUTPUT_VARIABLE libraries)
  if(HiSchur_ENABLE_MueLu)
    list(APPEND libraries HISCHUR_WITH_MUELU=1)
  endif()
  if(HiSchur_ENABLE_NOX)
    list(APPEND libraries HISCHUR_WITH_NOX=1)
  endif()
  if(HiSchur_ENABLE_Python)
    list(APPEND libraries PYTHONPATH=${HiSchur_BINARY_DIR}/python)
  endif()
  set_property(TEST HiSchur_${name} PROPERTY ENVIRONMENT ${HiSchur_TEST_ENVIRONMENT} ${libraries}
    "HISCHUR_PROGRAM=${HiSchur_BINARY_DIR}/bin/hischur" "HISCHUR_MPIEXEC=${HiSchur_LAUNCHER}")
endfunction()

# Adds the unittest file `script` as a test. It needs the modules that it imports at its top level.
function(hischur_add_unittest script)
  get_filename_component(script ${script} ABSOLUTE)
  get_filename_component(name ${script} NAME_WE)
  get_filename_component(folder ${script} DIRECTORY)
  file(STRINGS ${script} modules REGEX "^(import|from) ")
  list(TRANSFORM modules REPLACE "^[a-z]+ ([A-Za-z0-9_]+).*" "\\1")
  hischur_add_script_test(${name} -m unittest discover -v -s ${folder} -p ${name}.py
    MODULES ${modules})
  # It starts one program after another, and mostly on one rank, so another test can run beside it.
  if(TEST HiSchur_${name})
    set_tests_properties(HiSchur_${name} PROPERTIES PROCESSORS 1)
  endif()
endfunction()
