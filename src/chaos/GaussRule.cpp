#include "chaos/GaussRule.hpp"

#include <Teuchos_LAPACK.hpp>
#include <cmath>

#include "core/Text.hpp"

namespace HiSchur {

// The points are the eigenvalues of the recurrence's matrix, as Golub and Welsch showed. They are
// found relative to the mean, so that neither an offset nor the units cost digits. The weight of a
// point is 1 / sum q_k^2, which stays accurate where it is tiny.
GaussRule gaussRule(const std::vector<double>& centres, const std::vector<double>& steps,
                    double mass) {
  const int n = static_cast<int>(centres.size());
  const double mean = centres[0];
  GaussRule rule = {centres, {}};
  for (double& x : rule.points) x -= mean;
  std::vector<double> beside = steps;
  beside.push_back(0);
  int info = 0;
  double unused = 0;
  Teuchos::LAPACK<int, double>().STEQR('N', n, rule.points.data(), &beside[1], &unused, 1, &unused,
                                       &info);
  if (info != 0) fail("A family has no Gauss rule of ", n, " points. Lower the degree.");

  const double width = rule.points.back() - rule.points.front();
  for (double& x : rule.points) {
    // The rules of a symmetric measure share its mean.
    if (std::abs(x) <= 1e-13 * width) x = 0;
    long double previous = 0;
    long double q = 1;
    long double squares = 1;
    for (int k = 0; k + 1 < n; ++k) {
      const long double next = ((x - (centres[k] - mean)) * q - steps[k] * previous) / steps[k + 1];
      previous = q;
      q = next;
      squares += q * q;
    }
    rule.weights.push_back(static_cast<double>(mass / squares));
    x += mean;
  }
  return rule;
}

}  // namespace HiSchur
