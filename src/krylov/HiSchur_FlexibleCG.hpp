#pragma once

/// \file
/// Notay's flexible conjugate gradients as a Belos solver manager, for any Tpetra operator.
///
/// Create it with `Belos::SolverFactory<double, MultiVector, Operator>().create("Flexible CG",
/// list)`. Besides Belos' usual parameters it reads "Num Directions". The same factory makes
/// HiSchur's GMRES as "Fused GMRES", which reads "Num Blocks" and "Flexible Gmres".

#include <Teuchos_Describable.hpp>
#include <optional>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Makes "Flexible CG" and "Fused GMRES" known to Belos::SolverFactory. Loading the library does
/// this too, but a linker may drop a library that the program never calls.
void registerFlexibleCG();

/// The Lanczos estimate of the preconditioned matrix's condition number, from the latest solve of
/// a "Flexible CG" manager. Empty for any other manager, or if there was no iteration.
/// `manager` is a Belos::SolverManager, taken by its base class because its template parameters
/// differ between releases.
std::optional<double> conditionEstimate(const Teuchos::Describable& manager);

}  // namespace HiSchur
