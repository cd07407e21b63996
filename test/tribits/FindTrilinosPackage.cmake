# Makes the installed Trilinos package ${TPL_NAME} a TPL. TriBITS wants of it the target
# <name>::all_libs, which Trilinos 13.2 lacks, and a file that defines the target for applications.

find_package(Trilinos CONFIG REQUIRED)
if(NOT TPL_NAME IN_LIST Trilinos_PACKAGE_LIST)
  message(FATAL_ERROR "The Trilinos in ${Trilinos_DIR} lacks ${TPL_NAME}. "
    "If it is optional, configure with -DTPL_ENABLE_${TPL_NAME}=OFF.")
endif()

set(tpl_config ${Host_BINARY_DIR}/external_packages/${TPL_NAME}/${TPL_NAME}Config.cmake)
file(CONFIGURE OUTPUT ${tpl_config} @ONLY CONTENT [[
include("@Trilinos_DIR@/../@TPL_NAME@/@TPL_NAME@Config.cmake")
if(NOT TARGET @TPL_NAME@::all_libs)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_library(@TPL_NAME@::all_libs INTERFACE IMPORTED GLOBAL)
  target_include_directories(@TPL_NAME@::all_libs INTERFACE
    ${@TPL_NAME@_INCLUDE_DIRS} ${@TPL_NAME@_TPL_INCLUDE_DIRS})
  target_link_libraries(@TPL_NAME@::all_libs INTERFACE ${@TPL_NAME@_LIBRARIES} MPI::MPI_CXX)
endif()
]])
include(${tpl_config})
