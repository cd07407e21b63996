#pragma once

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// What the factors of Scaled Mean for a diagonal part take, on the rank with the most rows.
struct NodalNeeds {
  /// Collective.
  NodalNeeds(const Snapshot& snapshot, Range blocks);

  double denseBytes(bool single) const {
    return denseNumbers * (single ? sizeof(float) : sizeof(double));
  }

  /// Whether the coefficient is general. For a linear one the sparse factor does as well.
  bool general = false;
  double sparseBytes;
  double denseNumbers;
};

}  // namespace HiSchur
