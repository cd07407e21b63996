#pragma once

/// \file
/// Parameter lists in Teuchos' XML form.

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <string_view>

namespace HiSchur {

/// Parses decoded `text`, or throws an Error with `path`, the line and the cause.
Teuchos::ParameterList parseParameterXml(std::string_view text, const std::string& path);

/// `text` as a value of the Teuchos type named `type`, such as "int" or "Array(double)". With no
/// type it becomes the bool, int, double or string that it looks like. `name` is for messages.
Teuchos::any typedValue(const std::string& text, const std::string& type, const std::string& name);

/// `valid` as an input file, with each parameter's documentation and choices as a comment.
std::string documentedXml(const Teuchos::ParameterList& valid);

}  // namespace HiSchur
