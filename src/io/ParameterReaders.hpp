#pragma once

/// \file
/// Reading parameter lists in Teuchos' XML and YAML forms: with expat and yaml-cpp, or in a build
/// that lacks one with Teuchos' own reader. Both calls take decoded `text`, and throw an Error with
/// `path`, the line and the cause.

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace HiSchur {

Teuchos::ParameterList parseParameterXml(const std::string& text, const std::string& path);

/// Teuchos' form has one outermost key, of any name. With yaml-cpp it may be left out if the file
/// starts with a sublist of `valid`.
Teuchos::ParameterList parseParameterYaml(const std::string& text, const std::string& path,
                                          const Teuchos::ParameterList& valid);

}  // namespace HiSchur
