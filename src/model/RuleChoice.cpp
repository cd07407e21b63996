#include "model/RuleChoice.hpp"

#include <cmath>

#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// Empty if there are more than `most`.
std::optional<IndexList> levelsUpTo(int degree, const std::vector<int>& degrees, double most) {
  IndexList levels(static_cast<int>(degrees.size()));
  levels.add({});
  for (int i = 0; i < levels.size() && degreeOf(levels[i]) < degree; ++i) {
    for (int d = levels[i].empty() ? 0 : levels[i].back().variable; d < levels.dimension(); ++d) {
      const Powers raised = sumOf(levels[i], {{d, 1}});
      if (raised.back().degree <= degrees[d]) levels.add(raised);
    }
    if (levels.size() > most) return std::nullopt;
  }
  return levels;
}

Quadrature smallestRule(const Families& families, int degree, const std::vector<int>& degrees,
                        const ProjectionSettings& settings, const std::string& remedy) {
  double tensorPoints = 1;
  for (const int level : degrees) tensorPoints *= level + 1;
  const bool tensorFits = settings.rule != RuleType::Smolyak && tensorPoints <= settings.mostPoints;
  if (settings.rule != RuleType::Tensor) {
    // A Smolyak rule has at least as many points as levels, so the limit on points also bounds the
    // levels.
    const double most = tensorFits ? tensorPoints - 1 : settings.mostPoints;
    if (const std::optional<IndexList> levels = levelsUpTo(degree, degrees, most)) {
      if (std::optional<Quadrature> rule = Quadrature::smolyak(families, *levels, most))
        return std::move(*rule);
    }
  }
  if (tensorFits) return Quadrature::tensor(families, degrees);
  const bool tensor = settings.rule == RuleType::Tensor;
  fail("The ", tensor ? "tensor " : "", "rule for degree ", degree, " in ", degrees.size(),
       " variables has ",
       tensor && std::isfinite(tensorPoints) ? concat(tensorPoints, " points, ") : "",
       "more than the ", settings.mostPoints,
       " of \"Projection/Maximum Points\". Each is a call of the model. Raise that limit, ",
       tensor ? "take the Smolyak rule, " : "", remedy);
}

}  // namespace

Quadrature chooseRule(const Families& families, int degree, const std::vector<int>& degrees,
                      const ProjectionSettings& settings, const std::string& remedy,
                      const Comm& comm) {
  std::optional<Quadrature> rule;
  collectively(comm, [&] { rule = smallestRule(families, degree, degrees, settings, remedy); });
  // Ranks with other families would call back more often, and wait for ever.
  requireSame(comm, rule.value().size(), "bases, whose rules have numbers of points");
  return std::move(rule.value());
}

}  // namespace HiSchur
