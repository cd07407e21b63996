#include "structure/MatrixProperties.hpp"

#include <algorithm>
#include <array>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// Whether the application numbers its unknowns in nodes of `size` consecutive rows. `index`
/// numbers the rows and ghosts in the application's order, from zero. `rowOf` leads from its local
/// rows to ours.
bool hasNodesOf(int size, const RowStructure& structure, const std::vector<double>& index,
                const std::vector<int>& rowOf) {
  const int n = structure.rows();
  if (!onAllRanks(structure.comm(), n % size == 0)) return false;
  const SparseRows& K0 = structure.K0;

  const auto neighbours = [&](int own) {
    const int r = rowOf[own];
    std::vector<long long> nodes;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1] && !structure.isDirichlet(r); ++p)
      nodes.push_back(static_cast<long long>(index[K0.columns[p]]) / size);
    sortUnique(nodes);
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
  sumOverRanks(structure.comm(), counts.data(), 2);
  return counts[1] > 0.85 * counts[0];
}

}  // namespace

MatrixProperties::MatrixProperties(const RowStructure& structure) {
  const SparseRows& K0 = structure.K0;
  const std::vector<double>& weights = structure.weights;
  std::array<double, 9> counts = {};
  auto& [all, nonzeros, coupled, positives, negatives, jumps, stretches, strong, springs] = counts;
  all = K0.rows();
  nonzeros = static_cast<double>(K0.values.size());
  for (int r = 0; r < K0.rows(); ++r) {
    springs +=
        structure.kinds[r] == RowKind::Spring || structure.kinds[r] == RowKind::Penalty ? 1 : 0;
    if (structure.isConstraint(r)) continue;
    const double own = structure.diagonal[r];
    std::array<double, 2> extremes = {0, 0};
    double jump = 1;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];

      if (c == r || K0.values[p] == 0 || structure.isDirichlet(c)) continue;
      const double scaled = K0.values[p] * weights[c];
      extremes = {std::min(extremes[0], scaled), std::max(extremes[1], scaled)};
      jump = std::max(jump, weights[c] / weights[r]);
    }
    ++coupled;

    positives += own > 0 ? 1 : 0;
    negatives += own < 0 ? 1 : 0;
    jumps += jump > 10 ? 1 : 0;
    stretches += (own > 0 ? extremes[1] : -extremes[0]) * weights[r] > 0.2 ? 1 : 0;
    strong += std::max(extremes[1], -extremes[0]) * weights[r] > 0.3 ? 1 : 0;
  }
  sumOverRanks(structure.comm(), counts.data(), counts.size());
  rows = all;
  entries = nonzeros;
  diagonal = structure.onlyConstraints && springs == 0;
  negative = negatives == coupled && coupled > 0;
  saddlePoint = positives < coupled && negatives < coupled;
  contrast = jumps > 0.02 * coupled;
  penalties = springs > 0;
  lines = strong > 0.7 * coupled;
  stretched = stretches > 0.3 * coupled;
}

int unknownsPerNode(const RowStructure& structure) {
  const int n = structure.rows();
  const TermPatterns& numbering = *structure.patterns;
  std::vector<double> index(n + numbering.halo().size());
  std::vector<int> rowOf(n);
  for (int r = 0; r < n; ++r) {
    const int own = numbering.patterns()[0].rowOf[r];
    rowOf[own] = r;
    index[r] = static_cast<double>(numbering.contiguousIndex(own));
  }
  numbering.halo().fill(index);
  for (const int size : {6, 5, 4, 3, 2}) {
    if (hasNodesOf(size, structure, index, rowOf)) return size;
  }
  return 1;
}

}  // namespace HiSchur
