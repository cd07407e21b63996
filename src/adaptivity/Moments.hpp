#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "operator/Space.hpp"

namespace HiSchur {

/// The root of the sum of (factors[j] values[j])^2, without leaving the range of a double.
inline double rootOfSquares(const double* values, const double* factors, int count) {
  // Several partial sums let the compiler use vector instructions.
  constexpr int width = 8;
  std::array<double, width> sums = {};
  int j = 0;
  for (; j + width <= count; j += width) {
    for (int l = 0; l < width; ++l) sums[l] += std::pow(factors[j + l] * values[j + l], 2);
  }
  for (; j < count; ++j) sums[0] += std::pow(factors[j] * values[j], 2);
  double sum = std::accumulate(sums.begin(), sums.end(), 0.0);
  if (sum > 1e-250 && sum < 1e250) return std::sqrt(sum);

  double largest = 0;
  for (j = 0; j < count; ++j) largest = std::max(largest, std::abs(factors[j] * values[j]));
  if (!std::isnormal(largest)) return largest;
  sum = 0;
  for (j = 0; j < count; ++j) sum += std::pow(factors[j] * values[j] * (1 / largest), 2);
  return largest * std::sqrt(sum);
}

/// The norm of the polynomial of each block.
inline std::vector<double> normsOfBlocks(const Space& space) {
  std::vector<double> norms(space.levels().blocks());
  for (int j = 0; j < space.levels().blocks(); ++j)
    norms[j] = std::sqrt(space.coupling().squaredNorm(j));
  return norms;
}

/// A mean and a standard deviation for each row, or the errors of those.
struct Moments {
  std::vector<double> mean;
  std::vector<double> deviation;

  /// Appends those of one row of a stochastic vector. `norms` are those of normsOfBlocks().
  void addRow(const double* blocks, const std::vector<double>& norms) {
    mean.push_back(norms[0] * blocks[0]);
    deviation.push_back(
        rootOfSquares(blocks + 1, norms.data() + 1, static_cast<int>(norms.size()) - 1));
  }
};

}  // namespace HiSchur
