#pragma once

/// \file
/// The vectors that K_0 nearly maps to zero, which multigrid must keep on its coarse grids.

#include "mean/MeanSolver.hpp"

namespace HiSchur {

/// The translations and rotations of nodes with as many unknowns as `coordinates` has columns, 2 or
/// 3. `rows` is the map of those unknowns. Collective.
Teuchos::RCP<MultiVector> rigidBodyModes(const MultiVector& coordinates,
                                         const Teuchos::RCP<const Map>& rows);

/// The constants of each unknown of a node, and the errors that `meanSolver` is slowest to remove;
/// these stand in for rotations where there are no coordinates. On the application's map.
/// Collective.
Teuchos::RCP<MultiVector> slowModes(const Snapshot& snapshot, MeanSolver& meanSolver, int perNode);

}  // namespace HiSchur
