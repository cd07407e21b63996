# What a stand-alone build installs besides the library, its headers and the programs: the files for
# find_package(HiSchur), and the manual.

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/HiSchur)

# Not at the top of the build folder, where find_package would take them for an installed copy.
configure_file(cmake/HiSchurConfig.cmake.in package/HiSchurConfig.cmake @ONLY)
include(cmake/VersionFile.cmake)
hischur_write_version_file(package/HiSchurConfigVersion.cmake ${HiSchur_VERSION})
install(EXPORT HiSchur NAMESPACE HiSchur:: FILE HiSchurTargets.cmake DESTINATION ${config_folder})
install(FILES cmake/HiSchurDependencies.cmake ${PROJECT_BINARY_DIR}/package/HiSchurConfig.cmake
  ${PROJECT_BINARY_DIR}/package/HiSchurConfigVersion.cmake DESTINATION ${config_folder})

# Laid out as in the repository, so that the links between the pages hold.
set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/hischur)
install(FILES README.md LICENSE DESTINATION ${doc_folder})
install(FILES LICENSE RENAME copyright DESTINATION ${doc_folder})
install(DIRECTORY doc example DESTINATION ${doc_folder}
  PATTERN __pycache__ EXCLUDE PATTERN run.sh EXCLUDE REGEX "/example/CMakeLists\\.txt$" EXCLUDE)
