#include "chaos/NestedNodes.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {

NestedNodes::NestedNodes(const SharedFamily& family, double tilt) : norms{1} {
  constexpr int levels = 40;
  constexpr int candidates = 72;
  constexpr double tailShare = 0.02;
  const std::vector<GaussRule> rules = gaussRules(family, candidates);
  const std::vector<double>& x = rules.back().points;
  const std::vector<double>& weights = rules.back().weights;
  const double mean = rules[0].points[0];
  const double deviation = std::sqrt((mean - rules[1].points[0]) * (rules[1].points[1] - mean));
  nodes = {mean + std::min(0.0731 * deviation, (rules[1].points[1] - mean) / 2)};

  double secondMoment = 0;
  double below = 0;
  for (int i = 0; i < candidates; below += weights[i++]) {
    secondMoment += weights[i] * std::exp(2 * tilt * x[i]);
    if (below <= tailShare) tails[0] = x[i];
    if (below <= 1 - tailShare) tails[1] = x[i];
  }
  // A relative error e of a coefficient k changes the variance of 1 / k by about E[e / k^2].
  std::vector<double> emphasis;
  emphasis.reserve(candidates);
  for (const double xi : x)
    emphasis.push_back(1 + std::expm1(3 * tilt * std::abs(xi)) / secondMoment);

  std::vector<double> values(candidates, 1.0);
  for (int level = 1; level <= levels; ++level) {
    int best = 0;
    const auto score = [&](int i) {
      return std::sqrt(weights[i] * emphasis[i]) * std::abs(values[i]);
    };
    for (int i = 0; i < candidates; ++i) {
      values[i] *= x[i] - nodes.back();
      // A candidate must win by more than rounding, so that all ranks choose the same node.
      if (score(i) > (1 + 1e-9) * score(best)) best = i;
    }
    nodes.push_back(x[best]);
    const double top = values[best];
    double square = 0;
    double emphasised = 0;
    for (int i = 0; i < candidates; ++i) {
      values[i] /= top;
      square += weights[i] * values[i] * values[i];
      emphasised += weights[i] * emphasis[i] * std::abs(values[i]);
    }
    norms.push_back(std::max(std::sqrt(square), emphasised));
  }
  expand(family);
}

NestedNodes NestedNodes::affine(const SharedFamily& family, double step) {
  NestedNodes line;
  line.nodes = {0, step};
  line.tails = {-step, step};
  line.expand(family);
  line.norms = {1, std::hypot(line.coefficients[1][0], line.coefficients[1][1])};
  return line;
}

double NestedNodes::at(int level, double xi) const {
  double value = 1;
  for (int j = 0; j < level; ++j) value *= (xi - nodes[j]) / (nodes[level] - nodes[j]);
  return value;
}

// N_l is a multiple of (xi - node) N_{l-1}, and the recurrence gives the product with xi.
void NestedNodes::expand(const SharedFamily& family) {
  const Recurrence r = recurrenceOf(*withOrder(family, highest())).value();
  coefficients = {{1}};
  for (int level = 1; level <= highest(); ++level) {
    const double node = nodes[level - 1];
    const double factor = 1 / (at(level - 1, nodes[level]) * (nodes[level] - node));
    std::vector<double> next(level + 1, 0.0);
    for (int m = 0; m < level; ++m) {
      const double c = factor * coefficients.back()[m];
      next[m + 1] += c * r.gamma[m + 1] / r.delta[m];
      next[m] += c * (r.alpha[m] / r.delta[m] - node);
      if (m > 0) next[m - 1] += c * r.beta[m] / r.delta[m];
    }
    coefficients.push_back(std::move(next));
  }
}

}  // namespace HiSchur
