#pragma once

/// \file
/// Statistics of u = sum_j u_j psi_j. `coefficients` has one row per spatial unknown and one column
/// per polynomial of `basis`, as GalerkinOperator::toCoefficients() gives it.

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// E[u], on the map of `coefficients`.
Teuchos::RCP<Vector> computeMean(const Basis& basis, const MultiVector& coefficients);

/// The root of E[(u - E[u])^2], on the map of `coefficients`.
Teuchos::RCP<Vector> computeStandardDeviation(const Basis& basis, const MultiVector& coefficients);

}  // namespace HiSchur
