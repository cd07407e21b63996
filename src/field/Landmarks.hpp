#pragma once

/// \file
/// The points that a correlation is interpolated from, chosen by pivoted Cholesky.

#include "field/Correlations.hpp"
#include "field/DenseRows.hpp"

namespace HiSchur {

/// With l(x) = c(x, points) inverse, c(x, y) is about l(x) . l(y), and exactly so at the points.
struct Landmarks {
  DenseRows points;
  /// The inverse of the upper Cholesky factor of their own correlations.
  DenseRows inverse;
};

/// Takes from `candidates` that with the most unexplained variance, until there are `mostRank` or
/// what is left is negligible beside mode number `modes`. Rank 0 does it for all. Collective.
Landmarks chooseLandmarks(const DenseRows& candidates, const Correlations& correlations, int modes,
                          int mostRank, const Comm& comm);

}  // namespace HiSchur
