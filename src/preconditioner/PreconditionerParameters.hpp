#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace HiSchur {

/// A user's "Preconditioner" sublist with its defaults filled in, or an Error. One that is
/// unmistakably Stokhos' is translated, and `warnings` learns what was dropped.
Teuchos::ParameterList checkedPreconditionerParameters(
    const Teuchos::ParameterList& given, std::vector<std::string>* warnings = nullptr);

}  // namespace HiSchur
