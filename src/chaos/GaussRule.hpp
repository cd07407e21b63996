#pragma once

#include <vector>

namespace HiSchur {

/// The points ascend.
struct GaussRule {
  std::vector<double> points;
  std::vector<double> weights;
};

/// For orthonormal polynomials with x q_k = steps[k + 1] q_{k+1} + centres[k] q_k + steps[k]
/// q_{k-1}. It has a point for each centre, and its weights sum to `mass`.
GaussRule gaussRule(const std::vector<double>& centres, const std::vector<double>& steps,
                    double mass);

}  // namespace HiSchur
