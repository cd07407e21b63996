#pragma once

#include <vector>

#include "operator/TermPatterns.hpp"

namespace HiSchur {

/// The size of each spatial row, and whether it depends on others. Both arrays hold this rank's
/// rows and then its ghosts.
struct RowScales {
  /// Collective.
  RowScales(const GalerkinOperator::Matrices& matrices, const TermPatterns& patterns);

  /// With W = diag(weights), W K_0 W has ones on its diagonal, up to sign. A row without a diagonal
  /// entry takes that of its Schur complement, roughly.
  std::vector<double> weights;
  /// Whether the row has a diagonal entry in K_0, and no other entry in any K_i: as Dirichlet rows
  /// have.
  std::vector<bool> decoupled;
  /// The largest over the least weight of the other rows, on all ranks.
  double spread = 1;
};

}  // namespace HiSchur
