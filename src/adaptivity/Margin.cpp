#include "adaptivity/Margin.hpp"

#include <algorithm>
#include <numeric>

namespace HiSchur {
namespace {

/// The terms above the linear ones that far outweigh all those just below them.
std::vector<Powers> unannouncedTerms(const IndexList& terms, const std::vector<double>& sizes) {
  const double noise =
      terms.size() > 1 ? 1e-10 * *std::max_element(sizes.begin() + 1, sizes.end()) : 0;
  std::vector<Powers> found;
  for (int i = 1; i < terms.size(); ++i) {
    double below = noise;
    for (std::size_t factor = 0; factor < terms[i].size(); ++factor) {
      if (const int lower = terms.find(lowered(terms[i], factor)); lower >= 0)
        below = std::max(below, sizes[lower]);
    }
    if (degreeOf(terms[i]) > 1 && sizes[i] > 3 * below) found.push_back(terms[i]);
  }
  return found;
}

}  // namespace

Margin::Margin(const IndexList& basis, const IndexList& terms, const std::vector<double>& termSizes,
               const IndexList& load)
    : indices_(basis.dimension()) {
  const auto reach = [&](const Powers& index, const Powers& step) {
    if (basis.find(index) >= 0) return;
    const int number = indices_.add(index);
    variables_.resize(indices_.size());
    std::vector<int>& own = variables_[number];
    for (const Power& power : step) {
      if (std::count(own.begin(), own.end(), power.variable) == 0) own.push_back(power.variable);
    }
  };
  const auto take = [&](const Powers& step) {
    for (const Powers& index : basis) reach(sumOf(index, step), step);
  };
  for (int d = 0; d < basis.dimension(); ++d) take({{d, 1}});
  for (const Powers& term : unannouncedTerms(terms, termSizes)) take(term);
  for (const Powers& index : load) {
    if (indices_.find(index) < 0) reach(index, index);
  }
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

std::vector<int> bulkOf(const std::vector<double>& squares, double share) {
  std::vector<int> order = largestFirst(squares);
  const double allowed = (1 - share) * std::accumulate(squares.begin(), squares.end(), 0.0);
  double leftOut = 0;
  while (order.size() > 1 && (leftOut += squares[order.back()]) <= allowed) order.pop_back();
  return order;
}

}  // namespace HiSchur
