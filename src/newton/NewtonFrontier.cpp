#include "newton/NewtonFrontier.hpp"

#include <algorithm>

namespace HiSchur {
namespace {

/// A smaller share of the variance may be noise.
constexpr double negligible = 1e-9;

}  // namespace

Frontier::Frontier(IndexList start, int mostDegree, int most)
    : indices_(std::move(start)), mostDegree_(mostDegree) {
  for (int j = 0, given = indices_.size(); j < given; ++j)
    indices_.addWithLower(Powers(indices_[j]));
  for (int degree = 1; degree <= std::min(2, mostDegree); ++degree) {
    for (int d = 0; d < indices_.dimension() && indices_.size() < most; ++d)
      indices_.add({{d, degree}});
  }
  for (const Powers& index : indices_) {
    int d = 0;
    while (d < indices_.dimension() && indices_.find(sumOf(index, {{d, 1}})) >= 0) ++d;
    refined_.push_back(d == indices_.dimension() && (index.empty() || indices_.dimension() > 1));
  }
}

std::vector<int> Frontier::members() const {
  std::vector<int> numbers;
  for (int j = 0; j < indices_.size(); ++j) {
    if (!refined_[j]) numbers.push_back(j);
  }
  return numbers;
}

bool Frontier::isRefined(const Powers& index) const {
  const int number = indices_.find(index);
  return number >= 0 && number < static_cast<int>(refined_.size()) && refined_[number];
}

/// Marks it as refined, after all that lie below it.
void Frontier::mark(int number, Growth& growth) {
  if (refined_[number]) return;
  refined_[number] = true;
  for (std::size_t factor = 0; factor < indices_[number].size(); ++factor)
    mark(indices_.find(lowered(indices_[number], factor)), growth);
  growth.refined.push_back(number);
}

/// Whether `above`, which exceeds polynomial `number` in `variable`, may join the set. Another one
/// just below it has no say if its own lower neighbour holds less than polynomial `number` does,
/// since the solution then does not decay in that direction.
bool Frontier::isReady(int number, const Powers& above, int variable,
                       const std::vector<double>& shares) const {
  const Powers& index = indices_[number];
  for (std::size_t factor = 0, own = 0; factor < above.size(); ++factor) {
    if (own < index.size() && index[own].variable < above[factor].variable) ++own;
    if (above[factor].variable == variable || isRefined(lowered(above, factor))) continue;
    const Powers below = lowered(index, own);
    if (below.empty() || shares[number] <= std::max(negligible, shares[indices_.find(below)]))
      return false;
  }
  return true;
}

// A solution that is even or odd in a variable has no part in every other degree, and a zero there
// must not end the growth. So an axis looks at least two degrees ahead, and other polynomials step
// over a degree that holds no more than the next one does on its axis. High degrees on an axis grow
// by half.
void Frontier::addAbove(int number, const std::vector<double>& shares, int most, Growth& growth) {
  const auto onAxis = [&](int variable, int degree) {
    const int found = indices_.find({{variable, degree}});
    return found >= 0 && found < static_cast<int>(shares.size()) ? shares[found] : 0;
  };
  for (int d = 0; d < indices_.dimension(); ++d) {
    Powers above = sumOf(indices_[number], {{d, 1}});
    if (!isReady(number, above, d, shares)) continue;

    for (Power& p : above) {
      if (above.size() == 1 && p.degree >= orders_[d]) {
        p.degree = orders_[d] + std::max(2, orders_[d] / 2);
      } else if (above.size() > 1 &&
                 onAxis(p.variable, p.degree + 1) + (p.degree % 2 == 1 ? negligible : 0) >
                     onAxis(p.variable, p.degree)) {
        ++p.degree;
      }
    }
    if (std::any_of(above.begin(), above.end(),
                    [](const Power& p) { return p.degree > highestDegree; }))
      continue;
    IndexList wanted(indices_.dimension());
    wanted.addWithLower(above);
    for (const Powers& index : wanted) {
      if (indices_.find(index) < 0 && degreeOf(index) <= mostDegree_ && indices_.size() < most)
        growth.added.push_back(indices_.add(index));
    }
  }
}

Frontier::Growth Frontier::refine(const std::vector<double>& shares, double bulk, int most) {
  orders_ = indices_.orders();
  std::vector<int> waiting = members();
  std::stable_sort(waiting.begin(), waiting.end(),
                   [&](int a, int b) { return shares[a] > shares[b]; });
  double sum = 0;
  for (const int number : waiting) sum += shares[number];
  double left = bulk * sum;
  // A small growth would change the statistics too little to show their error.
  const std::size_t least = std::max(indices_.size() / 2, 24);
  Growth growth;
  for (const int number : waiting) {
    if (indices_.size() >= most || (bulk < 1 && left <= 0 && growth.added.size() >= least)) break;
    // A polynomial with a negligible share is refined only if its degree is low. A high degree
    // would push the points of the rule far into the tails.
    if (bulk < 1 && !growth.added.empty() && shares[number] < 1e-4 * sum &&
        degreeOf(indices_[number]) > 2)
      continue;
    left -= shares[number];
    std::size_t next = growth.refined.size();
    mark(number, growth);
    for (; next < growth.refined.size(); ++next)
      addAbove(growth.refined[next], shares, most, growth);
  }
  refined_.resize(indices_.size(), false);
  return growth;
}

}  // namespace HiSchur
