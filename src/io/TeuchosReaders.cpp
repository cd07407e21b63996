/// \file
/// The readers of a build without expat or without yaml-cpp.

#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>

#include "core/Text.hpp"
#include "io/ParameterReaders.hpp"

namespace HiSchur {

#ifndef HISCHUR_WITH_EXPAT
Teuchos::ParameterList parseParameterXml(const std::string& text, const std::string& path) {
  try {
    return *Teuchos::getParametersFromXmlString(text);
  } catch (const std::exception& error) {
    fail(path, ": Teuchos cannot read the XML: ", gistOf(error),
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
    fail(path, ": Teuchos cannot read the YAML: ", gistOf(error),
         " Put all sublists below one outermost key, and quotes around a value that holds a colon "
         "or a bracket. A hischur built with yaml-cpp reads more.");
  }
}
#endif

}  // namespace HiSchur
