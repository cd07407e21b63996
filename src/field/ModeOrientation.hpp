#pragma once

/// \file
/// An eigensolver leaves open the sign of each mode, and the choice among modes with the same
/// eigenvalue. Rounding errors would settle both, and they depend on the number of ranks. These
/// functions let the geometry settle them instead.

#include <vector>

#include "field/PointCloud.hpp"

namespace HiSchur {

/// Row i of `residuals` holds C v_i - lambda_i v_i at points that were drawn by their weights.
double residualNorm(const PointCloud& cloud, const DenseRows& residuals, int mode);

/// Rotates modes whose eigenvalues are equal within their residuals, and these with them. On a box
/// they then follow the axes. Makes each mode positive near the lowest corner. Collective.
void orientModes(const PointCloud& cloud, std::vector<double>& eigenvalues,
                 const std::vector<double*>& vectors, DenseRows& residuals);

}  // namespace HiSchur
