#pragma once

#include "model/Interpolation.hpp"

namespace HiSchur {

/// A few nodes of an interpolation, whose arrays combine to those of all others. In elasticity two
/// values of Poisson's ratio do so, since the matrix is a sum of two parts. What a field adds then
/// needs to be probed at those nodes only.
struct Skeleton {
  /// Works on the parts `firstPart`, a matrix, and the load that follows it. In each term, it
  /// replaces them with their coefficients for the arrays at `nodes`. Collective.
  Skeleton(Interpolation& interpolation, const SystemArrays& arrays, int firstPart, double goal);

  /// The values of xi. The matrix needs only the first `ofMatrix` of them.
  std::vector<std::vector<double>> nodes;
  std::size_t ofMatrix = 0;
  double error = 0;
};

}  // namespace HiSchur
