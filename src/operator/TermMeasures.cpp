#include "operator/TermMeasures.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

/// Sums over one matrix.
struct TermSums {
  double squares = 0;
  /// The squares of the entries in the columns of Dirichlet rows, off the diagonal. The next two
  /// sums leave those entries out.
  double keptSquares = 0;
  double offDiagonalSquares = 0;
  /// x^T (K - K^T) y for two pseudo-random vectors: about as large as K - K^T.
  double skew = 0;
};

/// For each row and ghost: x and y times its weight, and the squared weight.
using Probes = std::vector<std::array<double, 3>>;

/// Works on some rows at a time, so that the weights of their entries stay in the cache for all
/// terms.
void addPatternSums(const TermMatrices& matrices, const TermPatterns::Pattern& pattern,
                    const Probes& probe, const RowStructure& structure,
                    std::vector<TermSums>& sums) {
  constexpr std::size_t entriesAtOnce = 4096;
  const auto graph = pattern.graph->getLocalGraphHost();
  const int n = static_cast<int>(pattern.rowOf.size());
  std::vector<int> ourRow(n);
  for (int r = 0; r < n; ++r) ourRow[pattern.rowOf[r]] = r;
  std::vector<decltype(matrices[0]->getLocalMatrixHost().values)> values;
  for (const int term : pattern.terms)
    values.push_back(matrices[term]->getLocalMatrixHost().values);

  std::vector<double> skewWeight;
  std::vector<double> offDiagonal;
  std::vector<std::size_t> kept;
  for (int own = 0; own < n;) {
    const std::size_t first = graph.row_map(own);
    skewWeight.clear();
    offDiagonal.clear();
    kept.clear();
    for (; own < n && skewWeight.size() < entriesAtOnce; ++own) {
      const int r = ourRow[own];
      for (auto p = graph.row_map(own); p < graph.row_map(own + 1); ++p) {
        const int c = pattern.columnOf[graph.entries(p)];
        const bool leftOut = c == r || structure.isDirichlet(c);
        if (leftOut && c != r) kept.push_back(skewWeight.size());
        skewWeight.push_back(leftOut ? 0 : probe[r][0] * probe[c][1] - probe[r][1] * probe[c][0]);
        offDiagonal.push_back(leftOut ? 0 : probe[r][2] * probe[c][2]);
      }
    }
    const std::size_t count = skewWeight.size();
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double* v = values[i].data() + first;
      TermSums& sum = sums[pattern.terms[i]];
      sum.squares += kernels().dot(v, v, count);
      for (const std::size_t p : kept) sum.keptSquares += v[p] * v[p];
      sum.skew += kernels().dot(v, skewWeight.data(), count);
      sum.offDiagonalSquares += kernels().weightedSquares(v, offDiagonal.data(), count);
    }
  }
}

/// The sums of each K_i or, if `weighted`, of each W K_i W.
std::vector<TermSums> sumsOf(const TermMatrices& matrices, const RowStructure& structure,
                             bool weighted) {
  const TermPatterns& patterns = *structure.patterns;
  Probes probe(structure.weights.size());
  for (int c = 0; c < static_cast<int>(probe.size()); ++c) {
    const GlobalOrdinal index = patterns.contiguousIndex(c);
    const double w = weighted ? structure.weights[c] : 1;
    probe[c] = {w * probeValue(index, 0), w * probeValue(index, 1), w * w};
  }
  std::vector<TermSums> sums(matrices.size());
  for (const TermPatterns::Pattern& pattern : patterns.patterns())
    addPatternSums(matrices, pattern, probe, structure, sums);
  sumOverRanks(*matrices[0]->getComm(), &sums[0].squares, 4 * patterns.terms());
  return sums;
}

// The diagonal is left out, since a penalty on it could hide any asymmetry. A term that is rounding
// error beside K_0 has no symmetry to speak of.
bool haveNoSkew(const std::vector<TermSums>& sums) {
  return std::all_of(sums.begin(), sums.end(), [&](const TermSums& sum) {
    return std::abs(sum.skew) <= 1e-10 * std::sqrt(sum.offDiagonalSquares) +
                                     1e-14 * std::sqrt(sums[0].offDiagonalSquares);
  });
}

}  // namespace

TermMeasures::TermMeasures(const TermMatrices& matrices, const RowStructure& structure) {
  const std::vector<TermSums> sums = sumsOf(matrices, structure, false);
  // A component in large units could hide the asymmetry of another.
  symmetricWhereFree = haveNoSkew(sums) && (structure.weightRatio < 30 ||
                                            haveNoSkew(sumsOf(matrices, structure, true)));
  symmetric = symmetricWhereFree;
  for (const TermSums& sum : sums) {
    norms.push_back(std::sqrt(sum.squares));
    symmetric = symmetric && sum.keptSquares == 0;
  }
}

}  // namespace HiSchur
