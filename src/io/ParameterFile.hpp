#pragma once

/// \file
/// Values and lists as Teuchos' XML spells them.

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace HiSchur {

/// `text` as a value of the Teuchos type named `type`, such as "int" or "Array(double)". With no
/// type it becomes the bool, int, double or string that it looks like. `name` is for messages.
Teuchos::any typedValue(const std::string& text, const std::string& type, const std::string& name);

/// `text` as the value of an attribute.
std::string escapedForXml(const std::string& text);

/// `valid` as an input file, with each parameter's documentation and choices as a comment.
std::string documentedXml(const Teuchos::ParameterList& valid);

}  // namespace HiSchur
