#include "mean/MeanFacts.hpp"

#include <algorithm>
#include <array>

#include "core/Collective.hpp"
#include "operator/Survey.hpp"

namespace HiSchur {
namespace {

/// `index` numbers the rows and ghosts in the application's order, from zero.
bool hasNodesOf(int size, const Snapshot& snapshot, const std::vector<double>& index) {
  const int n = snapshot.rows();
  if (!onAllRanks(snapshot.comm(), n % size == 0)) return false;
  const SparseRows& K0 = snapshot.survey().mean;
  const std::vector<bool>& decoupled = snapshot.scales().decoupled;
  const auto neighbours = [&](int own) {
    const int r = snapshot.space().order().rowOf()[own];
    std::vector<long long> nodes;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1] && !decoupled[r]; ++p)
      nodes.push_back(static_cast<long long>(index[K0.columns[p]]) / size);
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    return nodes;
  };
  // A sample of the nodes tells as much as all.
  const int step = n / size / 500 * 2 + 1;
  std::array<double, 2> counts = {0, 0};  // rows compared, and rows that agree
  for (int first = 0; first < n; first += step * size) {
    const std::vector<long long> expected = neighbours(first);
    for (int k = 1; k < size && !expected.empty(); ++k) {
      const std::vector<long long> actual = neighbours(first + k);
      counts[0] += actual.empty() ? 0 : 1;
      counts[1] += actual == expected ? 1 : 0;
    }
  }
  sumOverRanks(snapshot.comm(), counts.data(), 2);
  return counts[1] > 0.85 * counts[0];
}

}  // namespace

MeanFacts::MeanFacts(const Snapshot& snapshot) {
  const SparseRows& K0 = snapshot.survey().mean;
  const RowScales& scales = snapshot.scales();
  std::array<double, 9> counts = {};
  auto& [all, nonzeros, coupled, positives, negatives, jumps, stretches, strong, springs] = counts;
  all = K0.rows();
  nonzeros = static_cast<double>(K0.values.size());
  std::vector<bool> constrained(K0.rows(), false);
  for (const Survey::Constraint& c : snapshot.survey().constraints) constrained[c.row] = true;
  for (int r = 0; r < K0.rows(); ++r) {
    springs += constrained[r] && !scales.decoupled[r] ? 1 : 0;
    if (constrained[r]) continue;
    double own = 0;
    double others = 0;
    std::array<double, 2> extremes = {0, 0};
    double jump = 1;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      if (c == r) own = K0.values[p];
      if (c == r || K0.values[p] == 0 || scales.decoupled[c]) continue;
      others += std::abs(K0.values[p]);
      const double scaled = K0.values[p] * scales.weights[c];
      extremes = {std::min(extremes[0], scaled), std::max(extremes[1], scaled)};
      jump = std::max(jump, scales.weights[c] / scales.weights[r]);
    }
    ++coupled;
    springs += others > 0 && std::abs(own) > 100 * others ? 1 : 0;
    positives += own > 0 ? 1 : 0;
    negatives += own < 0 ? 1 : 0;
    jumps += jump > 10 ? 1 : 0;
    stretches += (own > 0 ? extremes[1] : -extremes[0]) * scales.weights[r] > 0.2 ? 1 : 0;
    strong += std::max(extremes[1], -extremes[0]) * scales.weights[r] > 0.3 ? 1 : 0;
  }
  sumOverRanks(snapshot.comm(), counts.data(), counts.size());
  rows = all;
  entries = nonzeros;
  diagonal =
      onAllRanks(snapshot.comm(), std::all_of(scales.decoupled.begin(), scales.decoupled.end(),
                                              [](bool alone) { return alone; }));
  negative = negatives == coupled && coupled > 0;
  saddlePoint = positives < coupled && negatives < coupled;
  contrast = jumps > 0.02 * coupled;
  penalties = springs > 0;
  lines = strong > 0.7 * coupled;
  stretched = stretches > 0.3 * coupled;
}

int unknownsPerNode(const Snapshot& snapshot) {
  const int n = snapshot.rows();
  const TermPatterns& numbering = snapshot.layout().patterns();
  std::vector<double> index(n + numbering.halo().size());
  for (int own = 0; own < n; ++own)
    index[snapshot.space().order().rowOf()[own]] =
        static_cast<double>(numbering.contiguousIndex(own));
  numbering.halo().fill(index);
  for (const int size : {6, 5, 4, 3, 2}) {
    if (hasNodesOf(size, snapshot, index)) return size;
  }
  return 1;
}

}  // namespace HiSchur
