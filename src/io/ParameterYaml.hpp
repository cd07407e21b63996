#pragma once

/// \file
/// Parameter lists in Teuchos' YAML form.

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace HiSchur {

/// Parses decoded `text`, or throws an Error with `path`, the line and the cause. Teuchos' form has
/// one outermost key, of any name; it may be left out if the file starts with a sublist of `valid`.
Teuchos::ParameterList parseParameterYaml(const std::string& text, const std::string& path,
                                          const Teuchos::ParameterList& valid);

}  // namespace HiSchur
