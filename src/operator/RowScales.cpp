#include "operator/RowScales.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// The rows of one K_i, in our numbering.
class TermRows {
 public:
  TermRows(const CrsMatrix& matrix, const TermPatterns::Pattern& pattern)
      : local_(matrix.getLocalMatrixHost()), pattern_(pattern) {}

  /// Calls visit(column, value).
  template <class Visit>
  void forEntries(int row, const Visit& visit) const {
    const int own = pattern_.rowOf[row];
    for (auto p = local_.graph.row_map(own); p < local_.graph.row_map(own + 1); ++p)
      visit(pattern_.columnOf[local_.graph.entries(p)], local_.values(p));
  }

  bool couples(int row) const {
    bool any = false;
    forEntries(row, [&](int c, double value) { any = any || (c != row && value != 0); });
    return any;
  }

 private:
  CrsMatrix::local_matrix_host_type local_;
  const TermPatterns::Pattern& pattern_;
};

/// From the rows that have a weight, to those that have none.
double weightFromNeighbours(const TermRows& K0, int row, const std::vector<double>& weights) {
  double scaled = 0;
  double largest = 0;
  K0.forEntries(row, [&](int c, double value) {
    scaled = std::hypot(scaled, value * weights[c]);
    largest = std::max(largest, std::abs(value));
  });
  if (std::isnormal(scaled)) return 1 / scaled;
  return std::isnormal(largest) ? 1 / std::sqrt(largest) : 1;
}

}  // namespace

RowScales::RowScales(const GalerkinOperator::Matrices& matrices, const TermPatterns& patterns) {
  const int n = patterns.rows();
  const TermRows K0(*matrices[0], patterns.patterns()[0]);
  std::vector<double> ofDiagonal(n + patterns.halo().size(), 0.0);
  std::vector<int> alone;
  for (int r = 0; r < n; ++r) {
    double diagonal = 0;
    bool couples = false;
    K0.forEntries(r, [&](int c, double value) {
      if (c == r) diagonal += value;
      couples = couples || (c != r && value != 0);
    });
    if (!std::isnormal(diagonal)) continue;
    ofDiagonal[r] = 1 / std::sqrt(std::abs(diagonal));
    if (!couples) alone.push_back(r);
  }
  patterns.halo().fill(ofDiagonal);
  weights = ofDiagonal;
  for (int r = 0; r < n; ++r) {
    if (weights[r] == 0) weights[r] = weightFromNeighbours(K0, r, ofDiagonal);
  }
  patterns.halo().fill(weights);

  for (const TermPatterns::Pattern& pattern : patterns.patterns()) {
    for (const int term : pattern.terms) {
      const TermRows K(*matrices[term], pattern);
      alone.erase(std::remove_if(alone.begin(), alone.end(), [&](int r) { return K.couples(r); }),
                  alone.end());
    }
  }
  std::vector<double> flags(weights.size(), 0.0);
  for (const int r : alone) flags[r] = 1;
  patterns.halo().fill(flags);
  decoupled.assign(flags.begin(), flags.end());

  double largest = 0;
  double least = INFINITY;
  for (int r = 0; r < n; ++r) {
    if (decoupled[r]) continue;
    largest = std::max(largest, weights[r]);
    least = std::min(least, weights[r]);
  }
  const Comm& comm = *matrices[0]->getComm();
  largest = maxOverRanks(comm, largest);
  spread = std::max(1.0, largest / minOverRanks(comm, least));
}

}  // namespace HiSchur
