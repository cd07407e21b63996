#pragma once

/// \file
/// Reading the parameter lists of Stokhos' Epetra operators and preconditioners.

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace HiSchur {

/// A preconditioner list of Stokhos in our words.
struct StokhosTranslation {
  Teuchos::ParameterList parameters{"Preconditioner"};
  /// Whether Stokhos would build it for the system whose rows are divided by E[psi_j^2].
  bool scaled = true;
  std::vector<std::string> warnings;
};

/// Whether a preconditioner list holds a name or a value that only Stokhos has.
bool isStokhosList(const Teuchos::ParameterList& given);

/// Applies Stokhos' defaults. Our own names and values may be mixed in, and prevail.
StokhosTranslation translateStokhosList(const Teuchos::ParameterList& given);

/// An operator list with its defaults filled in, or an Error. `path` names it in messages.
Teuchos::ParameterList checkedStokhosOperatorList(Teuchos::ParameterList given,
                                                  const std::string& path);

}  // namespace HiSchur
