#pragma once

#include <vector>

#include "structure/RowStructure.hpp"

namespace HiSchur {

/// What one pass over the values of the K_i tells.
struct TermMeasures {
  /// Collective.
  TermMeasures(const TermMatrices& matrices, const RowStructure& structure);
  /// The Frobenius norm of each K_i. It is not finite if a value is not, or is beyond 1e150.
  std::vector<double> norms;
  /// Whether every K_i is symmetric, to rounding.
  bool symmetric = true;
  /// The same without the columns of the Dirichlet rows.
  bool symmetricWhereFree = true;
};

}  // namespace HiSchur
