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

/// Estimates the condition number of the preconditioned matrix, by Lanczos' method.
/// \param manager A Belos::SolverManager that has solved a system. It is taken by its base class,
///   since its template parameters differ between releases of Trilinos.
/// \return The estimate from the latest solve. It is empty unless the manager is a "Flexible CG"
///   and has taken an iteration.
std::optional<double> conditionEstimate(const Teuchos::Describable& manager);

}  // namespace HiSchur
