#pragma once

/// \file
/// Which parameters an Ifpack2 preconditioner reads. It has no list of them that is complete.

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace HiSchur {

/// The parameters that we know of, each with a value of the type that its reader takes.
Teuchos::ParameterList knownToIfpack2();

/// The names in `parameters` that have no effect on the Ifpack2 preconditioner `type`.
std::vector<std::string> ignoredByIfpack2(const std::string& type,
                                          const Teuchos::ParameterList& parameters);

}  // namespace HiSchur
