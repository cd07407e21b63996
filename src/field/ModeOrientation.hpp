#pragma once

/// \file
/// An eigensolver leaves signs open, and the choice among modes of one eigenvalue. Rounding would
/// settle both, and so the number of ranks; here the geometry does.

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
