#pragma once

#include <Teuchos_ParameterList.hpp>

namespace HiSchur {

/// The content of the "Output" sublist, with defaults and documentation.
Teuchos::ParameterList validOutputParameters();

}  // namespace HiSchur
