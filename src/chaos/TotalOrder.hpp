#pragma once

/// \file
/// Counting the polynomials of bounded total degree, in Stokhos' total order.

#include <optional>
#include <string>
#include <vector>

namespace HiSchur {

/// The number of polynomials in `dimension` variables up to total degree `degree`.
double totalOrderSize(int dimension, int degree);

/// The degree whose totalOrderSize() is `size`, if there is one.
std::optional<int> degreeOfSize(int dimension, std::size_t size);

/// One factor of a product polynomial.
struct Power {
  int variable;
  int degree;
};

/// The place of a multi-index in total order, in time proportional to its nonzero entries.
class TotalOrderRank {
 public:
  TotalOrderRank(int dimension, int maxDegree);

  /// `powers` are sorted by variable, and their degrees sum to `degree`.
  int operator()(const std::vector<Power>& powers, int degree) const;

 private:
  std::vector<std::vector<long long>> sums_;
};

}  // namespace HiSchur
