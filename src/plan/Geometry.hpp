#pragma once

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// What the application has told of its mesh. Each may be null.
struct Geometry {
  Teuchos::RCP<const MultiVector> coordinates;
  Teuchos::RCP<const MultiVector> nullSpace;
  Teuchos::RCP<const MultiVector> componentLabels;
  /// The consecutive rows that MueLu is to take for one node; 0 if nothing above decides it.
  int perNode = 0;
  /// Why the unknowns are taken to be numbered by component; empty if they are not.
  std::string byComponent;

  bool isEmpty() const { return coordinates.is_null() && nullSpace.is_null(); }
};

/// `given` as MueLu needs it. If the unknowns of a node are not consecutive rows, the result has
/// coordinates for each row, and a null space. Throws an Error if the labels do not fit the
/// coordinates. Collective.
Geometry geometryForMultigrid(const Geometry& given, const Snapshot& snapshot);

}  // namespace HiSchur
