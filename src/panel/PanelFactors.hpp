#pragma once

#include "panel/PanelMatrix.hpp"

namespace HiSchur {

/// The inverse of a matrix on one rank, as after * upper^-1 * lower^-1 * before. A triangular
/// factor without a diagonal has a unit one. `before` and `after` are scaled permutations, or
/// empty.
struct TriangularFactors {
  SparseRows before;
  SparseRows lower;
  SparseRows upper;
  SparseRows after;
};

std::unique_ptr<PanelSolver> panelFactors(const TriangularFactors& factors,
                                          const PanelKernels& format);

}  // namespace HiSchur
