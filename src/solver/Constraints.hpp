#pragma once

/// \file
/// What a Solver does for boundary conditions before and after a Krylov method. All calls are
/// collective, and the vectors have all blocks.

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// Solves each Dirichlet row, and each row with a penalty as far as the other rows let it. `r` is
/// the residual of `x`. Returns whether x has changed on any rank.
bool solveConstraints(const Snapshot& snapshot, const double* b, const double* r, double* x);

/// Whether the load is zero on all Dirichlet rows that depend on the random variables.
bool randomConstraintsAreUnloaded(const Snapshot& snapshot, const double* b);

/// Zeroes the entries of r, in the rows of constraints, that are only the rounding of a large load.
/// Returns whether there were any on any rank.
bool clearSolvedConstraints(const Snapshot& snapshot, const double* b, double* r);

/// Makes the average of x zero over each part of the mesh on which a constant changes nothing.
void centreFloatingParts(const Snapshot& snapshot, double* x);

}  // namespace HiSchur
