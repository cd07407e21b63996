#pragma once

/// \file
/// Notay's flexible conjugate gradients as a Belos solver manager, for any Tpetra operator.
///
/// Create it with `Belos::SolverFactory<double, MultiVector, Operator>().create("Flexible CG",
/// list)`. Besides Belos' usual parameters it reads "Num Directions".

#include <optional>

#include "HiSchur_Types.hpp"

namespace Belos {
template <class Scalar, class MV, class OP>
class SolverManager;
}  // namespace Belos

namespace HiSchur {

/// Makes "Flexible CG" known to Belos::SolverFactory. Loading the library does this too, but a
/// linker may drop a library that the program never calls.
void registerFlexibleCG();

/// The Lanczos estimate of the preconditioned matrix's condition number, from the latest solve of
/// a "Flexible CG" manager. Empty for any other manager, or if there was no iteration.
std::optional<double> conditionEstimate(
    const Belos::SolverManager<double, MultiVector, Operator>& manager);

}  // namespace HiSchur
