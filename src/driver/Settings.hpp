#pragma once

/// \file
/// The --set option.

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace HiSchur {

/// Applies "Sublist/Name=value", where "\/" is a slash within a name. A value that `valid` declares
/// stays text, for validated() to convert. One in a sublist of another package takes the type that
/// it has in `parameters`, or else the type that it looks like.
void applySetting(const std::string& setting, const Teuchos::ParameterList& valid,
                  Teuchos::ParameterList& parameters);

}  // namespace HiSchur
