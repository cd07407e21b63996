#include "mean/Balancing.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {

namespace {

/// The sums of the magnitudes of the scaled rows, and then of the columns.
std::vector<double> magnitudeSums(const SparseRows& A, const std::vector<double>& rows,
                                  const std::vector<double>& columns) {
  const std::size_t n = rows.size();
  std::vector<double> sums(2 * n, 0.0);
  for (std::size_t r = 0; r < n; ++r) {
    for (std::size_t p = A.start[r]; p < A.start[r + 1]; ++p) {
      const double size = std::abs(A.values[p]) * rows[r] * columns[A.columns[p]];
      sums[r] += size;
      sums[n + A.columns[p]] += size;
    }
  }
  return sums;
}

/// Whether all sums lie within `factor` of each other. They also pass if a row or column is empty,
/// since no scaling could mend that.
bool areWithin(const std::vector<double>& sums, double factor) {
  const auto [least, most] = std::minmax_element(sums.begin(), sums.end());
  return sums.empty() || !std::isnormal(*least) || *most <= factor * *least;
}

/// Makes the diagonal one. A row and column without a diagonal entry are scaled against the others.
void scaleByDiagonal(const SparseRows& A, std::vector<double>& rows, std::vector<double>& columns) {
  const int n = A.rows();
  std::vector<double> weights(n, 0.0);
  for (int r = 0; r < n; ++r) {
    for (std::size_t p = A.start[r]; p < A.start[r + 1]; ++p) {
      if (A.columns[p] == r && std::isnormal(A.values[p]))
        weights[r] = 1 / std::sqrt(std::abs(A.values[p]));
    }
  }
  const std::vector<double> ones(n, 1.0);
  const std::vector<double> ofRows = magnitudeSums(A, ones, weights);
  const std::vector<double> ofColumns = magnitudeSums(A, weights, ones);
  const auto inverse = [](double sum) { return std::isnormal(sum) ? 1 / sum : 1; };
  for (int r = 0; r < n; ++r) {
    rows[r] = weights[r] > 0 ? weights[r] : inverse(ofRows[r]);
    columns[r] = weights[r] > 0 ? weights[r] : inverse(ofColumns[n + r]);
  }
}

}  // namespace

Balancing::Balancing(SparseRows& A) : rows(A.rows(), 1.0), columns(A.rows(), 1.0) {
  const int n = A.rows();
  scaleByDiagonal(A, rows, columns);
  // Scaling by the diagonal treats rows and columns alike, and so misses equations that have other
  // units than their unknowns. Sinkhorn's iteration evens those out.
  constexpr int mostSteps = 60;
  for (int step = 0; step < mostSteps; ++step) {
    const std::vector<double> sums = magnitudeSums(A, rows, columns);
    if (areWithin(sums, step == 0 ? 1e3 : 2)) break;
    for (int r = 0; r < n; ++r) {
      rows[r] /= std::sqrt(sums[r]);
      columns[r] /= std::sqrt(sums[n + r]);
    }
  }
  for (std::vector<double>* factors : {&rows, &columns}) {
    for (double& factor : *factors) factor = std::ldexp(1.0, std::ilogb(factor));
  }
  for (int r = 0; r < n; ++r) {
    for (std::size_t p = A.start[r]; p < A.start[r + 1]; ++p)
      A.values[p] *= rows[r] * columns[A.columns[p]];
  }
}

void Balancing::scale(double* vectors, int count, bool byColumns) const {
  for (int j = 0; j < count; ++j) {
    for (const double factor : byColumns ? columns : rows) *vectors++ *= factor;
  }
}

}  // namespace HiSchur
