#include "operator/Fields.hpp"

#include <algorithm>
#include <cmath>

#include "operator/Assembly.hpp"

namespace HiSchur {
namespace {

/// For each entry (r, c) of K0, the value at (c, r).
std::vector<double> mirroredValues(const Snapshot& snapshot, const SparseRows& K0) {
  const auto T = transposed(spatialMatrix(snapshot, K0, Columns::All));
  const auto local = T->getLocalMatrixHost();
  const Map& columnMap = *T->getColMap();
  const TermPatterns& numbering = snapshot.layout().patterns();
  std::vector<double> mirrored(K0.values.size(), 0.0);
  std::vector<std::pair<GlobalOrdinal, double>> row;
  for (int r = 0; r < K0.rows(); ++r) {
    row.clear();
    for (auto q = local.graph.row_map(r); q < local.graph.row_map(r + 1); ++q)
      row.emplace_back(columnMap.getGlobalElement(local.graph.entries(q)), local.values(q));
    std::sort(row.begin(), row.end());
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const GlobalOrdinal c = numbering.contiguousIndex(K0.columns[p]);
      const auto found = std::lower_bound(row.begin(), row.end(), std::pair(c, -HUGE_VAL));
      if (found != row.end() && found->first == c) mirrored[p] = found->second;
    }
  }
  return mirrored;
}

/// The two entries are those of W K_0 W. Other units for one side's rows alone unbalance them.
bool areOneField(double there, double back, double weightRatio) {
  const double stronger = std::max(std::abs(there), std::abs(back));
  const bool balanced = std::min(std::abs(there), std::abs(back)) >= 1e-3 * stronger;
  const bool alike = weightRatio >= 0.1 && weightRatio <= 10;
  if (balanced) return stronger >= (alike ? 1e-8 : 0.03);
  return alike && stronger >= 1e-3 && stronger <= 1e3;
}

}  // namespace

Components findFields(const Snapshot& snapshot, const SparseRows& K0) {
  const RowScales& scales = snapshot.scales();
  const bool symmetric = snapshot.isSymmetricWhereFree();
  const std::vector<double> mirrored =
      symmetric ? std::vector<double>() : mirroredValues(snapshot, K0);
  std::vector<bool> links(K0.values.size(), false);
  for (int r = 0; r < K0.rows(); ++r) {
    // Without a diagonal entry, the weight has put the row in its neighbours' units.
    const bool balanced = symmetric || snapshot.diagonal(0, r) == 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      if ((symmetric && c <= r) || scales.decoupled[c] || scales.decoupled[r]) continue;
      const double both = scales.weights[r] * scales.weights[c];
      links[p] = areOneField(both * K0.values[p], both * (balanced ? K0.values[p] : mirrored[p]),
                             scales.weights[r] / scales.weights[c]);
    }
  }
  return {K0, links, snapshot.layout().patterns(), snapshot.comm()};
}

}  // namespace HiSchur
