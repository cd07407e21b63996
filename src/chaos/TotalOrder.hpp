#pragma once

/// \file
/// Counting the polynomials of bounded total degree, in Stokhos' total order.

#include <algorithm>
#include <climits>
#include <optional>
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

  bool operator==(const Power& other) const {
    return variable == other.variable && degree == other.degree;
  }
};

/// Calls visit(variable, its degree in a, that in b) for each variable that either has. Both are
/// sorted by variable.
template <class Visit>
void forEachVariable(const std::vector<Power>& a, const std::vector<Power>& b, const Visit& visit) {
  for (std::size_t p = 0, q = 0; p < a.size() || q < b.size();) {
    const int variable =
        std::min(p < a.size() ? a[p].variable : INT_MAX, q < b.size() ? b[q].variable : INT_MAX);
    const int j = p < a.size() && a[p].variable == variable ? a[p++].degree : 0;
    const int k = q < b.size() && b[q].variable == variable ? b[q++].degree : 0;
    visit(variable, j, k);
  }
}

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
