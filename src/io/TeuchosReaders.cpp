/// \file
/// The readers of a build without expat or without yaml-cpp.

#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <cstdlib>

#include "core/Text.hpp"
#include "io/ParameterReaders.hpp"

namespace HiSchur {
namespace {

/// Teuchos' message, led by the file and by the line if it names one.
[[maybe_unused]] std::string teuchosFault(const std::string& path, const char* form,
                                          const std::exception& error) {
  const std::string gist = gistOf(error);
  const std::size_t at = gist.find("at line ");
  const long line = at == std::string::npos ? 0 : std::strtol(gist.c_str() + at + 8, nullptr, 10);
  return concat(path, line > 0 ? concat(", line ", line) : "", ": Teuchos cannot read the ", form,
                " (", gist, ").");
}

}  // namespace

#ifndef HISCHUR_WITH_EXPAT
Teuchos::ParameterList parseParameterXml(const std::string& text, const std::string& path) {
  try {
    return *Teuchos::getParametersFromXmlString(text);
  } catch (const std::exception& error) {
    fail(teuchosFault(path, "XML", error),
         " See hischur --defaults for the form. A hischur built with expat reads more.");
  }
}
#endif

#ifndef HISCHUR_WITH_YAMLCPP
Teuchos::ParameterList parseParameterYaml(const std::string& text, const std::string& path,
                                          const Teuchos::ParameterList& /*valid*/) {
  try {
    return *Teuchos::getParametersFromYamlString(text + "\n");
  } catch (const std::exception& error) {
    fail(teuchosFault(path, "YAML", error),
         " Put all sublists below one outermost key, and quotes around a value that holds a colon "
         "or a bracket. A hischur built with yaml-cpp reads more.");
  }
}
#endif

}  // namespace HiSchur
