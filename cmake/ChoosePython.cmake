# Sets HiSchur_PYTHON to the interpreter for the tests and the module, and HiSchur_MISSING_MODULES
# to what that lacks.

set(HiSchur_PYTHON_MODULES numpy scipy matplotlib meshio pytest)

# Sets `result` to those of HiSchur_PYTHON_MODULES that the interpreter `python` lacks.
function(hischur_missing_modules result python)
  execute_process(COMMAND ${python} -c
    "import importlib.util as u, sys; print(*(m for m in sys.argv[1:] if not u.find_spec(m)))"
    ${HiSchur_PYTHON_MODULES} OUTPUT_VARIABLE missing RESULT_VARIABLE failed ERROR_QUIET)
  separate_arguments(missing UNIX_COMMAND "${missing}")
  if(failed)
    set(missing ${HiSchur_PYTHON_MODULES})
  endif()
  set(${result} "${missing}" PARENT_SCOPE)
endfunction()

# The first Python on PATH is often a private one, which does not see the system's modules.
# TriBITS sets Python3_EXECUTABLE itself, so there it does not show the user's choice.
set(python_was_named OFF)
if(Python3_EXECUTABLE AND HiSchur_STAND_ALONE)
  set(python_was_named ON)
endif()
find_package(Python3 3.9 COMPONENTS Interpreter)
if(Python3_Interpreter_FOUND)
  set(HiSchur_PYTHON ${Python3_EXECUTABLE})
  hischur_missing_modules(HiSchur_MISSING_MODULES ${HiSchur_PYTHON})
  if(HiSchur_MISSING_MODULES AND NOT python_was_named)
    hischur_missing_modules(system_lacks /usr/bin/python3)
    list(LENGTH HiSchur_MISSING_MODULES own_count)
    list(LENGTH system_lacks system_count)
    if(system_count LESS own_count)
      set(HiSchur_PYTHON /usr/bin/python3)
      set(HiSchur_MISSING_MODULES ${system_lacks})
    endif()
  endif()
  message(STATUS "HiSchur: Python is ${HiSchur_PYTHON}")
endif()
