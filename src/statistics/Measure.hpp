#pragma once

/// \file
/// Drawing a random variable from the measure that its polynomials are orthogonal for.

#include <cstdint>
#include <functional>

#include "chaos/Families.hpp"

namespace HiSchur {

/// SplitMix64, with one stream for each sample of each variable, so that any draw can be repeated
/// on its own. The distributions of <random> would differ between standard libraries.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::uint64_t sample, std::uint64_t variable);

  /// In the open interval (0, 1).
  double uniform();
  double normal();
  /// The logarithm of a Gamma variate, which itself underflows for a small shape.
  double logGamma(double shape);

 private:
  std::uint64_t next();

  std::uint64_t state_;
};

using Measure = std::function<double(RandomStream&)>;

/// Throws an Error for a family whose measure is unknown.
Measure measureOf(const OneFamily& family);

/// Random values of xi for checking an expansion. They are the same in every run.
std::vector<std::vector<double>> randomPoints(const Families& families, int count);

}  // namespace HiSchur
