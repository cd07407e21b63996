#include "field/Landmarks.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

/// Fills row k of `factor` for pivot k, and returns the pivots.
std::vector<int> pivotedCholesky(const DenseRows& candidates, const Correlations& correlations,
                                 int modes, DenseRows& factor) {
  constexpr int checkedForSymmetry = 4;
  const int n = candidates.rows();
  std::vector<double> left(n);
  for (int p = 0; p < n; ++p) correlations.between(candidates[p], candidates[p], 1, &left[p]);
  std::vector<int> pivots;
  std::vector<double> weights;
  double negligible = 1e-13;
  for (int k = 0; k < factor.rows(); ++k) {
    const int pivot = static_cast<int>(std::max_element(left.begin(), left.end()) - left.begin());
    if (k + 1 == modes) negligible = std::max(negligible, 1e-8 * left[pivot]);
    if (left[pivot] <= negligible) break;
    pivots.push_back(pivot);
    double* row = factor[k];
    correlations.between(candidates[pivot], candidates.data(), n, row);
    for (int p = 0; k < checkedForSymmetry && p < n; ++p)
      correlations.requireMirrored(candidates[pivot], candidates[p], row[p]);
    weights.resize(k);
    for (int j = 0; j < k; ++j) weights[j] = -factor[j][pivot];
    if (k > 0) kernels().accumulate({factor.table(), k, 0, std::size_t(n)}, weights.data(), row);
    const double scale = 1 / std::sqrt(left[pivot]);
    for (int p = 0; p < n; ++p) {
      row[p] *= scale;
      left[p] -= row[p] * row[p];
    }
    left[pivot] = 0;
    const auto lowest = std::min_element(left.begin(), left.end());
    if (*lowest < -1e-5)
      correlations.refuseIndefinite(candidates[int(lowest - left.begin())], *lowest);
    // A negative variance shows how large the noise in the correlation is. Pivots of that size
    // would amplify the noise, and so count as negligible.
    negligible = std::max(negligible, -30 * *lowest);
  }
  return pivots;
}

}  // namespace

Landmarks chooseLandmarks(const DenseRows& candidates, const Correlations& correlations, int modes,
                          int mostRank, const Comm& comm) {
  DenseRows factor(0, 0);
  std::vector<int> pivots;
  collectively(comm, [&] {
    if (comm.getRank() != 0) return;
    for (int p = 0; p < candidates.rows(); ++p) correlations.requireUnitVariance(candidates[p]);
    factor = DenseRows(std::min(mostRank, candidates.rows()), candidates.rows());
    pivots = pivotedCholesky(candidates, correlations, modes, factor);
  });
  int rank = static_cast<int>(pivots.size());
  Teuchos::broadcast(comm, 0, 1, &rank);
  Landmarks chosen = {DenseRows(rank, candidates.columns()), DenseRows(rank, rank)};
  if (comm.getRank() == 0) {
    for (int k = 0; k < rank; ++k) {
      std::copy_n(candidates[pivots[k]], candidates.columns(), chosen.points[k]);
      for (int j = k; j < rank; ++j) chosen.inverse[k][j] = factor[k][pivots[j]];
    }
    int info = 0;  // stays so, since the diagonal is positive
    Teuchos::LAPACK<int, double>().TRTRI('L', 'N', rank, chosen.inverse.data(), rank, &info);
  }
  Teuchos::broadcast(comm, 0, chosen.points.size(), chosen.points.data());
  Teuchos::broadcast(comm, 0, chosen.inverse.size(), chosen.inverse.data());
  return chosen;
}

}  // namespace HiSchur
