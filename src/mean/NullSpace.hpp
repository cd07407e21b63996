#pragma once

/// \file
/// The vectors that K_0 nearly maps to zero, which multigrid must keep on its coarse grids.

#include "mean/MeanSolver.hpp"

namespace HiSchur {

/// The constants of each of the `components` that `labels` assigns the rows to. If there are
/// `coordinates`, with a row for each of those rows and a column for each component, the rotations
/// follow. Collective.
Teuchos::RCP<MultiVector> modesOfComponents(const std::vector<int>& labels, int components,
                                            const MultiVector* coordinates,
                                            const Teuchos::RCP<const Map>& rows);

/// The same for nodes with as many consecutive rows as `coordinates` has columns, 2 or 3.
Teuchos::RCP<MultiVector> rigidBodyModes(const MultiVector& coordinates,
                                         const Teuchos::RCP<const Map>& rows);

/// The constants of each unknown of a node, and the errors that `meanSolver` is slowest to remove;
/// these stand in for rotations where there are no coordinates. On the application's map.
/// Collective.
Teuchos::RCP<MultiVector> slowModes(const Snapshot& snapshot, MeanSolver& meanSolver, int perNode);

}  // namespace HiSchur
