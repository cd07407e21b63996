#include "chaos/Linearisation.hpp"

#include <cmath>

#include "core/Text.hpp"

namespace HiSchur {

Linearisation::Linearisation(const SharedFamily& family, int order)
    : terms_(order + 1, std::vector<std::vector<Term>>(order + 1)) {
  const int top = std::max(2 * order, 1);
  const SharedFamily longer = withOrder(family, top);
  const std::optional<Recurrence> recurrence = recurrenceOf(*longer);
  if (!recurrence) {
    fail("The family \"", family->getName(),
         "\" has no three-term recurrence to build triple products from. Pass your own tensor.");
  }
  const auto& [alpha, beta, delta, gamma] = *recurrence;
  const Teuchos::Array<double>& norm = longer->norm_squared();

  for (int k = 0; k <= order; ++k) {
    // The expansions of psi_{j-1} psi_k and psi_j psi_k, for j = 0..k.
    std::vector<double> previous(top + 1, 0.0);
    std::vector<double> current(top + 1, 0.0);
    current[k] = 1 / gamma[0];
    for (int j = 0;; ++j) {
      for (int i = k - j; i <= k + j; ++i) {
        const double product = current[i] * norm[i];
        const double size = std::sqrt(norm[i]) * std::sqrt(norm[j]) * std::sqrt(norm[k]);
        if (!std::isfinite(product) || !std::isnormal(size)) {
          fail("The triple products of \"", family->getName(), "\" polynomials of order ", order,
               " leave the range of a double. ",
               gamma[1] == 1 ? "Normalize the basis, or lower" : "Lower", " its order.");
        }
        if (std::abs(product) > 1e-13 * size) terms_[j][k].push_back({i, product});
      }
      terms_[k][j] = terms_[j][k];
      if (j == k) break;

      std::vector<double> next(top + 1, 0.0);
      for (int m = k - j; m <= k + j; ++m) {
        const double c = current[m] * delta[j] / delta[m];
        next[m + 1] += c * gamma[m + 1];
        next[m] += c * alpha[m] - alpha[j] * current[m] - beta[j] * previous[m];
        next[m - 1] += c * beta[m];
      }
      for (double& c : next) c /= gamma[j + 1];
      previous = std::move(current);
      current = std::move(next);
    }
  }
}

}  // namespace HiSchur
