#include "operator/TermMeasures.hpp"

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
  double offDiagonalSquares = 0;
  /// x^T (K - K^T) y for two pseudo-random vectors: about as large as K - K^T.
  double skew = 0;
};

using ProbePairs = std::vector<std::array<double, 2>>;

/// Some rows at a time, so that the weights of their entries stay in cache for all terms.
void addPatternSums(const GalerkinOperator::Matrices& matrices,
                    const TermPatterns::Pattern& pattern, const ProbePairs& probe,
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
  for (int own = 0; own < n;) {
    const std::size_t first = graph.row_map(own);
    skewWeight.clear();
    offDiagonal.clear();
    for (; own < n && skewWeight.size() < entriesAtOnce; ++own) {
      const int r = ourRow[own];
      for (auto p = graph.row_map(own); p < graph.row_map(own + 1); ++p) {
        const int c = pattern.columnOf[graph.entries(p)];
        skewWeight.push_back(c == r ? 0 : probe[r][0] * probe[c][1] - probe[r][1] * probe[c][0]);
        offDiagonal.push_back(c == r ? 0 : 1);
      }
    }
    const std::size_t count = skewWeight.size();
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double* v = values[i].data() + first;
      TermSums& sum = sums[pattern.terms[i]];
      sum.squares += kernels().dot(v, v, count);
      sum.skew += kernels().dot(v, skewWeight.data(), count);
      sum.offDiagonalSquares += kernels().weightedSquares(v, offDiagonal.data(), count);
    }
  }
}

}  // namespace

TermMeasures::TermMeasures(const GalerkinOperator::Matrices& matrices,
                           const TermPatterns& patterns) {
  ProbePairs probe(patterns.rows() + patterns.halo().size());
  for (int c = 0; c < static_cast<int>(probe.size()); ++c) {
    const GlobalOrdinal index = patterns.contiguousIndex(c);
    probe[c] = {probeValue(index, 0), probeValue(index, 1)};
  }
  std::vector<TermSums> sums(matrices.size());
  for (const TermPatterns::Pattern& pattern : patterns.patterns())
    addPatternSums(matrices, pattern, probe, sums);
  sumOverRanks(*matrices[0]->getComm(), &sums[0].squares, 3 * patterns.terms());

  for (const TermSums& sum : sums) {
    norms.push_back(std::sqrt(sum.squares));
    // The diagonal is left out, since a penalty on it could hide any asymmetry. A term that is
    // rounding error beside K_0 has no symmetry to speak of.
    const double allowed =
        1e-10 * std::sqrt(sum.offDiagonalSquares) + 1e-14 * std::sqrt(sums[0].offDiagonalSquares);
    symmetric = symmetric && std::abs(sum.skew) <= allowed;
  }
}

}  // namespace HiSchur
