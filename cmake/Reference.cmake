# The target HiSchur_doc builds the API reference, if Doxygen is installed.

find_package(Doxygen 1.9.2 QUIET)
if(DOXYGEN_FOUND)
  add_custom_target(HiSchur_doc
    COMMAND ${CMAKE_COMMAND} -E env "HISCHUR_VERSION=${HiSchur_VERSION}"
      "HISCHUR_DOC_DIR=${HiSchur_BINARY_DIR}/doc" ${DOXYGEN_EXECUTABLE} doc/Doxyfile
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Writing the API reference to ${HiSchur_BINARY_DIR}/doc/html/index.html"
    VERBATIM)
endif()
