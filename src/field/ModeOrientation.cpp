#include "field/ModeOrientation.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// The sum of shape(coordinate) at each point, with less of each later direction.
template <class Shape>
std::vector<double> profileOf(const PointCloud& cloud, const Shape& shape) {
  std::vector<double> profile(cloud.size(), 0.0);
  for (int d = 0; d < cloud.dimension(); ++d) {
    for (int p = 0; p < cloud.size(); ++p)
      profile[p] += shape(cloud.inBox(p, d)) / std::sqrt(1 + 2.3 * d);
  }
  return profile;
}

/// Row i of the result, of which each has `length` entries, is rotation[last - i] times the rows.
void rotateRows(const DenseRows& rotation, double* const* rows, int length) {
  const int size = rotation.rows();
  std::vector<double> old(size);
  for (int p = 0; p < length; ++p) {
    for (int j = 0; j < size; ++j) old[j] = rows[j][p];
    for (int i = 0; i < size; ++i)
      rows[i][p] = std::inner_product(old.begin(), old.end(), rotation[size - 1 - i], 0.0);
  }
}

/// The eigenvectors of the multiplication with `profile`, within the span of `vectors`.
DenseRows clusterRotation(const PointCloud& cloud, const std::vector<double>& profile,
                          double* const* vectors, int size) {
  DenseRows moments(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j) {
      for (int p = 0; p < cloud.size(); ++p)
        moments[i][j] += cloud.weight(p) * profile[p] * vectors[i][p] * vectors[j][p];
    }
  }
  sumOverRanks(cloud.comm(), moments.data(), moments.size());
  DenseRows rotation(size, size);
  collectively(cloud.comm(), [&] {
    if (cloud.comm().getRank() == 0) rotation = largestEigenpairs(std::move(moments), size).vectors;
  });
  Teuchos::broadcast(cloud.comm(), 0, rotation.size(), rotation.data());
  return rotation;
}

}  // namespace

double residualNorm(const PointCloud& cloud, const DenseRows& residuals, int mode) {
  const double* r = residuals[mode];
  return std::sqrt(std::inner_product(r, r + residuals.columns(), r, 0.0) / residuals.columns()) *
         std::sqrt(cloud.volume());
}

void orientModes(const PointCloud& cloud, std::vector<double>& eigenvalues,
                 const std::vector<double*>& vectors, DenseRows& residuals) {
  const int count = static_cast<int>(vectors.size());
  // A profile with a kink has no symmetry, so it tells modes apart on any domain, even on a disc.
  const std::vector<double> profile =
      profileOf(cloud, [](double t) { return (t - 0.5) * (t - 0.5) + 0.1 * std::abs(t - 0.6); });
  for (int first = 0, last = 0; first < count && eigenvalues[first] > 0; first = last) {
    const double value = eigenvalues[first];
    const double blur = std::min(0.01 * value, residualNorm(cloud, residuals, first) +
                                                   1e-9 * value + 1e-14 * eigenvalues[0]);
    for (last = first + 1; last < count && value - eigenvalues[last] <= blur;) ++last;
    last = static_cast<int>(maxOverRanks(cloud.comm(), last));
    const int size = last - first;
    if (size == 1) continue;
    const DenseRows rotation = clusterRotation(cloud, profile, &vectors[first], size);
    rotateRows(rotation, &vectors[first], cloud.size());
    rotateRows(rotation, residuals.table() + first, residuals.columns());
    double* values = &eigenvalues[first];
    std::fill_n(values, size, std::accumulate(values, values + size, 0.0) / size);
  }

  std::vector<double> corner = profileOf(cloud, [](double t) { return t; });
  for (int p = 0; p < cloud.size(); ++p)
    corner[p] = cloud.weight(p) > 0 ? cloud.weight(p) * std::exp(-12 * corner[p]) : 0;
  std::vector<double> signs(count);
  for (int i = 0; i < count; ++i)
    signs[i] = std::inner_product(corner.begin(), corner.end(), vectors[i], 0.0);
  sumOverRanks(cloud.comm(), signs.data(), count);
  for (int i = 0; i < count; ++i) {
    for (int p = 0; signs[i] < 0 && p < cloud.size(); ++p) vectors[i][p] = -vectors[i][p];
  }
}

}  // namespace HiSchur
