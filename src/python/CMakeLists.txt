# The Python module. It appears as the package python/hischur in the build folder.

set(Python3_EXECUTABLE ${HiSchur_PYTHON})
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG QUIET)
if(NOT pybind11_FOUND)
  message(FATAL_ERROR "pybind11 2.10 or later was not found. Install it (on Debian: pybind11-dev), "
    "or configure with -DHiSchur_ENABLE_Python=OFF.")
endif()

set(package ${HiSchur_BINARY_DIR}/python/hischur)
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(hischur_python MODULE NO_EXTRAS ${sources})
target_link_libraries(hischur_python PRIVATE hischur_driver)
set_target_properties(hischur_python PROPERTIES OUTPUT_NAME _core UNITY_BUILD_BATCH_SIZE 0
  LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)

file(GLOB scripts CONFIGURE_DEPENDS hischur/*.py hischur/*.pyi hischur/py.typed)
foreach(script IN LISTS scripts)
  configure_file(${script} ${package}/ COPYONLY)
endforeach()

# Only setup.py asks for this component, and it adds the Python files itself.
install(TARGETS hischur_python LIBRARY DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)
