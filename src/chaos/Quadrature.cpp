#include "chaos/Quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace HiSchur {
namespace {

/// The points of all levels of one variable are numbered in a row.
int firstPointOf(int level) { return level * (level + 1) / 2; }

bool liesWithin(const Powers& index, const Powers& bound) {
  bool within = true;
  forEachVariable(index, bound, [&](int /*variable*/, int j, int k) { within = within && j <= k; });
  return within;
}

double pointsOfGrid(const Powers& levels) {
  double count = 1;
  for (const Power& level : levels) count *= level.degree + 1;
  return count;
}

}  // namespace

Polynomials::Polynomials(const Families& families, IndexList indices)
    : indices_(std::move(indices)),
      families_(withOrders(families, indices_.orders())),
      norms_(squaredNorms(families_, indices_)) {}

std::vector<double> Polynomials::at(const std::vector<double>& xi) const {
  std::vector<Teuchos::Array<double>> own(xi.size());
  double constant = 1;
  for (int d = 0; d < families_.length(); ++d) {
    own[d].resize(families_[d]->order() + 1);
    families_[d]->evaluateBases(xi[d], own[d]);
    constant *= own[d][0];
    for (int k = 1; k < own[d].length(); ++k) own[d][k] /= own[d][0];
  }
  std::vector<double> values(size(), constant);
  for (int i = 0; i < size(); ++i) {
    for (const Power& p : indices_[i]) values[i] *= own[p.variable][p.degree];
  }
  return values;
}

Quadrature::Quadrature(const Families& families, const std::vector<int>& highest)
    : rules_(highest.size()), points_(families.length()) {
  const Families own = withOrders(families, highest);
  for (int d = 0; d < families.length(); ++d) {
    rules_[d] = gaussRules(own[d], highest[d] + 1);
    mass_ *= rules_[d][0].weights[0];
  }
}

void Quadrature::addGrid(const Powers& levels, const Powers& resolved, int factor) {
  const int grid = static_cast<int>(grids_.size());
  grids_.push_back(resolved);
  const auto count = static_cast<long long>(pointsOfGrid(levels));
  for (long long number = 0; number < count; ++number) {
    Powers key;
    double weight = factor * mass_;
    long long digits = number;
    for (const auto [d, level] : levels) {
      const auto i = static_cast<int>(digits % (level + 1));
      digits /= level + 1;
      const GaussRule& rule = rules_[d][level];
      weight *= rule.weights[i] / rules_[d][0].weights[0];
      if (rule.points[i] != rules_[d][0].points[0]) key.push_back({d, firstPointOf(level) + i});
    }
    const int point = points_.add(key);
    shares_.resize(points_.size());
    weights_.resize(points_.size());
    shares_[point].push_back({grid, weight});
    weights_[point] += weight;
  }
}

void Quadrature::sortPoints() {
  order_.resize(weights_.size());
  std::iota(order_.begin(), order_.end(), 0);
  // The heaviest point comes first. Among weights that differ only by rounding, the earliest is
  // taken, so that all ranks agree.
  double most = 0;
  for (const double weight : weights_) most = std::max(most, std::abs(weight));
  const auto heaviest = std::find_if(order_.begin(), order_.end(), [&](int q) {
    return std::abs(weights_[q]) >= (1 - 1e-9) * most;
  });
  if (heaviest != order_.end()) std::rotate(order_.begin(), heaviest, heaviest + 1);
}

Quadrature Quadrature::tensor(const Families& families, const std::vector<int>& levels) {
  Quadrature rule(families, levels);
  const Powers grid = IndexList({levels}, families.length(), "the rule")[0];
  rule.addGrid(grid, grid, 1);
  rule.sortPoints();
  return rule;
}

std::optional<Quadrature> Quadrature::smolyak(const Families& families, const IndexList& levels,
                                              double mostPoints) {
  const auto grown = [&](Powers member) {
    for (Power& level : member) level.degree = families[level.variable]->pointGrowth(level.degree);
    return member;
  };
  // Each member is a product of differences between a level and the one below it.
  std::vector<int> factors(levels.size(), 0);
  for (const Powers& member : levels) {
    if (pointsOfGrid(grown(member)) > mostPoints) return std::nullopt;
    std::vector<std::pair<Powers, int>> corners = {{member, 1}};
    for (std::size_t factor = member.size(); factor-- > 0;) {
      for (std::size_t c = corners.size(); c-- > 0;)
        corners.emplace_back(lowered(corners[c].first, factor), -corners[c].second);
    }
    for (const auto& [corner, sign] : corners) factors[levels.find(corner)] += sign;
  }
  std::vector<int> highest = levels.orders();
  for (int d = 0; d < families.length(); ++d) highest[d] = families[d]->pointGrowth(highest[d]);
  Quadrature rule(families, highest);
  for (int i = 0; i < levels.size(); ++i) {
    if (factors[i] != 0) rule.addGrid(grown(levels[i]), levels[i], factors[i]);
    if (rule.points_.size() > mostPoints) return std::nullopt;
  }
  rule.sortPoints();
  return rule;
}

std::vector<double> Quadrature::point(int q) const {
  std::vector<double> xi(rules_.size());
  for (std::size_t d = 0; d < xi.size(); ++d) xi[d] = rules_[d][0].points[0];
  for (const auto [d, number] : points_[order_[q]]) {
    int level = 1;
    while (firstPointOf(level + 1) <= number) ++level;
    xi[d] = rules_[d][level].points[number - firstPointOf(level)];
  }
  return xi;
}

std::vector<double> Quadrature::projection(int q, const Polynomials& polynomials) const {
  std::vector<double> values = polynomials.at(point(q));
  for (int i = 0; i < polynomials.size(); ++i) {
    if (values[i] != 0) values[i] *= weight(q) / polynomials.norms()[i];
  }
  return values;
}

std::vector<double> Quadrature::pseudoSpectral(int q, const Polynomials& polynomials) const {
  std::vector<double> values = polynomials.at(point(q));
  for (int i = 0; i < polynomials.size(); ++i) {
    if (values[i] == 0) continue;
    double weight = 0;
    for (const Share& share : shares_[order_[q]])
      weight += liesWithin(polynomials.indices()[i], grids_[share.grid]) ? share.weight : 0;
    values[i] *= weight / polynomials.norms()[i];
  }
  return values;
}

}  // namespace HiSchur
