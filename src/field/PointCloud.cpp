#include "field/PointCloud.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Probe.hpp"
#include "core/SparseRows.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// A pseudo-random number in (0, 1] that depends only on the coordinates.
double uniformAt(const std::vector<double>& x) {
  double value = 0;
  for (const double coordinate : x) {
    const double unsignedZero = coordinate + 0.0;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &unsignedZero, sizeof bits);
    value = probeValue(bits, static_cast<std::uint64_t>((value + 1) * 0x1p52));
  }
  return (1 - value) / 2;
}

/// A key that at least `count` of the sorted `keys` of all ranks reach, and few more.
double keyOfRank(const Comm& comm, const std::vector<std::pair<double, int>>& keys, int count) {
  double low = -1e4;
  double high = 1e4;
  for (int step = 0; step < 64; ++step) {
    const double middle = (low + high) / 2;
    const int below = placeIn(keys, std::pair(middle, 0));
    (sumOverRanks(comm, below) >= count ? high : low) = middle;
  }
  return high;
}

}  // namespace

PointCloud::PointCloud(const MultiVector& points, const Vector& weights)
    : map_(points.getMap()), size_(static_cast<int>(points.getLocalLength())) {
  requireSame(comm(), static_cast<int>(points.getNumVectors()), "numbers of coordinates");
  if (points.getNumVectors() == 0)
    fail("The points have no columns. Give one for each coordinate.");
  requireMapOnEachRank(weights, *map_, "The vector of weights", "the map of the points");
  weights_ = readColumn(weights, 0);
  for (std::size_t d = 0; d < points.getNumVectors(); ++d)
    coordinates_.push_back(readColumn(points, d));
  collectively(comm(), [&] {
    for (int p = 0; p < size_; ++p) {
      if (!std::isfinite(weights_[p]) || weights_[p] < 0) {
        fail("Point ", map_->getGlobalElement(p), " has the weight ", weights_[p],
             ". Give the volume that it stands for, or zero.");
      }
      for (const double* x : coordinates_) {
        if (!std::isfinite(x[p]))
          fail("Point ", map_->getGlobalElement(p), " holds NaN or Inf. Check its coordinates.");
      }
      volume_ += weights_[p];
      weighted_ += weights_[p] > 0 ? 1 : 0;
    }
  });
  volume_ = sumOverRanks(comm(), volume_);
  weighted_ = sumOverRanks(comm(), weighted_);
  if (weighted_ == 0) fail("No point has a weight. Give the volume that each stands for.");
  for (const double* x : coordinates_) {
    double least = INFINITY;
    double most = -INFINITY;
    for (int p = 0; p < size_; ++p) {
      if (weights_[p] == 0) continue;
      least = std::min(least, x[p]);
      most = std::max(most, x[p]);
    }
    lowest_.push_back(minOverRanks(comm(), least));
    const double width = maxOverRanks(comm(), most) - lowest_.back();
    widths_.push_back(width > 0 ? width : 1);
  }
}

DenseRows PointCloud::sample(int count) const {
  // Each point draws an exponential variate whose rate is its weight, and the points with the least
  // ones are taken (Efraimidis and Spirakis).
  std::vector<std::pair<double, int>> keys;
  std::vector<double> x(dimension());
  for (int p = 0; p < size_; ++p) {
    if (weights_[p] == 0) continue;
    read(p, x.data());
    keys.emplace_back(std::log(1e-17 - std::log(uniformAt(x))) - std::log(weights_[p]), p);
  }
  count = static_cast<int>(std::min<double>(count, weighted_));
  const auto kept = std::min<std::ptrdiff_t>(count, std::ptrdiff_t(keys.size()));
  std::nth_element(keys.begin(), keys.begin() + kept, keys.end());
  keys.resize(kept);
  std::sort(keys.begin(), keys.end());

  const double limit = keyOfRank(comm(), keys, count);
  std::vector<double> mine;
  for (const auto& [key, p] : keys) {
    if (key > limit) break;
    read(p, x.data());
    mine.push_back(key);
    mine.insert(mine.end(), x.begin(), x.end());
  }
  const std::vector<double> all = gatherOnAll(comm(), mine.data(), mine.size());
  const int width = dimension() + 1;
  std::vector<const double*> order;
  for (std::size_t at = 0; at < all.size(); at += width) order.push_back(&all[at]);
  std::sort(order.begin(), order.end(), [&](const double* a, const double* b) {
    return std::lexicographical_compare(a, a + width, b, b + width);
  });
  DenseRows drawn(count, dimension());
  for (int i = 0; i < count; ++i) std::copy_n(order[i] + 1, dimension(), drawn[i]);
  return drawn;
}

}  // namespace HiSchur
