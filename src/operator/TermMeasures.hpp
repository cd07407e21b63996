#pragma once

#include <vector>

#include "operator/RowScales.hpp"

namespace HiSchur {

/// What one pass over the values of the K_i tells.
struct TermMeasures {
  /// Collective.
  TermMeasures(const GalerkinOperator::Matrices& matrices, const TermPatterns& patterns);

  RowScales scales;
  /// The Frobenius norm of each K_i. It is not finite if a value is not, or is beyond 1e150.
  std::vector<double> norms;
  /// Whether every K_i is symmetric, to rounding.
  bool symmetric = true;
  /// The same without the columns of the decoupled rows.
  bool symmetricWhereFree = true;
};

}  // namespace HiSchur
