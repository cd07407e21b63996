#include "chaos/TotalOrder.hpp"

#include <cmath>

namespace HiSchur {

double totalOrderSize(int dimension, int degree) {
  if (degree < 0) return 0;
  const double larger = std::max(dimension, degree);
  double size = 1;
  for (int i = 1; i <= std::min(dimension, degree) && std::isfinite(size); ++i) {
    size = size * (larger + i) / i;
  }
  return size;
}

std::optional<int> degreeOfSize(int dimension, std::size_t size) {
  const auto wanted = static_cast<double>(size);
  int degree = 0;
  while (dimension > 0 && totalOrderSize(dimension, degree) < wanted) ++degree;
  if (totalOrderSize(dimension, degree) == wanted) return degree;
  return std::nullopt;
}

// With t_d the degree in the variables from d on, the rank is the sum over d of the number of
// polynomials in those variables with a degree below t_d. t_d changes at the nonzero entries only,
// so sums_[t][d] holds the terms before d for a constant t.
TotalOrderRank::TotalOrderRank(int dimension, int maxDegree)
    : sums_(maxDegree + 1, std::vector<long long>(dimension + 1, 0)) {
  for (int t = 0; t <= maxDegree; ++t) {
    for (int d = 0; d < dimension; ++d) {
      sums_[t][d + 1] = sums_[t][d] + std::llround(totalOrderSize(dimension - d, t - 1));
    }
  }
}

int TotalOrderRank::operator()(const std::vector<Power>& powers, int degree) const {
  long long rank = 0;
  int from = 0;
  for (const Power& power : powers) {
    rank += sums_[degree][power.variable + 1] - sums_[degree][from];
    degree -= power.degree;
    from = power.variable + 1;
  }
  return static_cast<int>(rank);
}

}  // namespace HiSchur
