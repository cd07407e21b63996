#pragma once

/// \file
/// What is done to the user's list before MueLu reads it.

#include <optional>
#include <string>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Checks `parameters` against `known`, moves their user data to `map`, and fills in our defaults.
/// Collective.
void prepareForMueLu(Teuchos::ParameterList& parameters, const Teuchos::ParameterList& known,
                     const Teuchos::RCP<const Map>& map, bool symmetric);

/// Returns the parameters of the direct solver that the list asks for on the coarsest grid, and
/// tells MueLu to build none. Returns nothing if the list asks for a smoother there, or for none.
std::optional<Teuchos::ParameterList> takeCoarseSolver(Teuchos::ParameterList& parameters,
                                                       std::vector<std::string>& warnings);

}  // namespace HiSchur
