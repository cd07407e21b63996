#pragma once

/// \file
/// The size of a solution, to which its error is compared. All calls are collective.

#include <optional>

#include "solver/SolverCore.hpp"

namespace HiSchur {

/// The Dirichlet rows and, if `penalties`, those with a penalty too, in ascending order. They are
/// not part of the solution's error, and a penalty would drown its norm.
std::vector<int> boundaryRows(const Snapshot& snapshot, const Plan& plan, bool penalties);

/// -1 for a negative definite K_0, and else 1.
inline double signOfMean(const Snapshot& snapshot) {
  return snapshot.properties().negative ? -1 : 1;
}

/// The root of |x^T A x| without the boundary rows. Empty if the system is known not to be
/// symmetric and definite.
std::optional<double> energyNorm(SolverCore& solver, const MultiVector& x);

/// The same with the diagonal of K_0 for each polynomial, in the place of A.
double diagonalNorm(const Snapshot& snapshot, const Plan& plan, const MultiVector& x);

}  // namespace HiSchur
