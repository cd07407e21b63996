#pragma once

#include <Teuchos_ParameterList.hpp>

namespace HiSchur {

/// A user's "Preconditioner" sublist with its defaults filled in, or an Error.
Teuchos::ParameterList checkedPreconditionerParameters(const Teuchos::ParameterList& given);

}  // namespace HiSchur
