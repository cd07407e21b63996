#include "adaptivity/Margin.hpp"

#include <algorithm>
#include <numeric>

namespace HiSchur {

Margin::Margin(const IndexList& basis, std::vector<double> weights, const MarginSteps& steps,
               const IndexList& load)
    : basis_(basis),
      weights_(std::move(weights)),
      steps_(steps.looksAhead ? steps.stepsAhead : steps.steps),
      indices_(basis.dimension()),
      orders_(load.orders()) {
  for (const MarginSteps::Step& step : steps_) {
    for (const auto& [variable, degree] : step.index)
      orders_[variable] = std::max(orders_[variable], basis.orders()[variable] + degree);
    reach(step.index, step.index);
  }
  for (const Powers& index : load) reach(index, index);
  for (int j = 1; j < basis.size(); ++j) offer(j, 0);
}

void Margin::offer(int polynomial, int step) {
  if (step < static_cast<int>(steps_.size()))
    waiting_.push({weights_[polynomial] * steps_[step].weight, polynomial, step});
}

void Margin::reach(const Powers& index, const Powers& step) {
  if (basis_.find(index) >= 0 || indices_.find(index) >= 0) return;
  indices_.add(index);
  std::vector<int>& leading = variables_.emplace_back();
  for (std::size_t factor = 0; factor < index.size(); ++factor) {
    if (basis_.find(lowered(index, factor)) >= 0) leading.push_back(index[factor].variable);
  }
  if (!leading.empty()) return;
  for (const Power& power : step) leading.push_back(power.variable);
}

// In each variable, the product of the degrees a and n holds those from |a - n| to a + n.
std::vector<Powers> Margin::newIn(const Product& product) const {
  std::vector<Powers> found = {{}};
  forEachVariable(basis_[product.polynomial], steps_[product.step].index,
                  [&](int variable, int n, int a) {
                    for (const Powers& start : std::exchange(found, {})) {
                      for (int degree = std::abs(a - n); degree <= a + n; ++degree) {
                        Powers& longer = found.emplace_back(start);
                        if (degree > 0) longer.push_back({variable, degree});
                      }
                    }
                  });
  const auto isKnown = [&](const Powers& p) {
    return basis_.find(p) >= 0 || indices_.find(p) >= 0;
  };
  found.erase(std::remove_if(found.begin(), found.end(), isKnown), found.end());
  return found;
}

double Margin::grow(int count) {
  IndexList fresh(basis_.dimension());
  std::vector<std::pair<int, int>> stepAndNumber;
  double promise = 0;
  while (!waiting_.empty() && fresh.size() < count) {
    const Product best = waiting_.top();
    waiting_.pop();
    offer(best.polynomial, best.step + 1);
    promise += best.promise;
    for (const Powers& index : newIn(best)) {
      if (fresh.find(index) < 0) stepAndNumber.emplace_back(best.step, fresh.add(index));
    }
  }
  std::sort(stepAndNumber.begin(), stepAndNumber.end());
  for (const auto& [step, number] : stepAndNumber) reach(fresh[number], steps_[step].index);
  return promise;
}

double Margin::promiseLeft() const {
  std::vector<double> from(steps_.size() + 1, 0.0);
  for (std::size_t s = steps_.size(); s-- > 0;) from[s] = from[s + 1] + steps_[s].weight;
  double promise = 0;
  for (auto left = waiting_; !left.empty(); left.pop())
    promise += weights_[left.top().polynomial] * from[left.top().step];
  return promise;
}

std::vector<double> Margin::byVariable(const std::vector<double>& squares) const {
  std::vector<double> sums(indices_.dimension(), 0.0);
  for (std::size_t m = 0; m < squares.size(); ++m) {
    for (const int d : variables_[m])
      sums[d] += squares[m] / static_cast<double>(variables_[m].size());
  }
  return sums;
}

std::vector<int> largestFirst(const std::vector<double>& squares) {
  std::vector<int> order(squares.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return squares[a] > squares[b]; });
  return order;
}

double Indicators::sumOfListed(std::size_t first) const {
  return std::accumulate(listed.begin() + std::ptrdiff_t(first), listed.end(), 0.0);
}

std::vector<int> Indicators::bulk(double share) const {
  std::vector<int> order = largestFirst(listed);
  const double allowed = (1 - share) * (sumOfListed() + unlisted);
  // The unlisted polynomials count for at most half of what may be left out. Otherwise a large
  // estimate for them would force all listed ones to be taken.
  double leftOut = std::min(unlisted, allowed / 2);
  while (order.size() > 1 && (leftOut += listed[order.back()]) <= allowed) order.pop_back();
  return order;
}

}  // namespace HiSchur
