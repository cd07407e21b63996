#include "preconditioner/NodalSmoother.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "krylov/Lanczos.hpp"

namespace HiSchur {
namespace {

/// A row without a diagonal entry is divided by the sum of its magnitudes.
std::vector<double> inverseDiagonal(const Snapshot& snapshot) {
  const SparseRows& K0 = snapshot.structure().K0;
  // One entry more than the tiles need ensures that the vector is never empty.
  std::vector<double> inverse(std::size_t(snapshot.tiles()) * snapshot.kernels().lanes + 1, 0.0);
  for (int r = 0; r < snapshot.rows(); ++r) {
    double size = snapshot.structure().diagonal[r];
    if (!std::isnormal(size)) {
      for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) size += std::abs(K0.values[p]);
    }
    inverse[r] = std::isnormal(size) ? 1 / size : 1;
  }
  return inverse;
}

}  // namespace

NodalSmoother::NodalSmoother(const SharedSnapshot& snapshot, BlockMatrix D, const PartPlan& part,
                             int degree, bool single)
    : D_(std::move(D)),
      rows_(snapshot->rows()),
      factors_(snapshot, part, single),
      scale_(normalisingScale(snapshot->coupling(), part.blocks)),
      normalised_(snapshot->coupling().isNormalised(part.blocks)),
      rowWeights_(inverseDiagonal(*snapshot)) {
  // Lanczos approaches the eigenvalue from below. A higher degree can damp a wider range.
  top_ = 1.1 * largestEigenvalue(*snapshot);
  const double bottom = top_ / (2 * degree + 2);
  const double quarterTurn = std::acos(0.0);
  for (int k = 0; k < degree; ++k)
    steps_.push_back(
        2 / (top_ + bottom + (top_ - bottom) * std::cos(quarterTurn * (2 * k + 1) / degree)));
}

/// The largest eigenvalue of B^-1 D. It is found by Lanczos' method in the inner product of B^-1,
/// whose sign is that of K_0.
double NodalSmoother::largestEigenvalue(const Snapshot& snapshot) {
  constexpr int lanczosSteps = 6;
  const Kernels& kernels = snapshot.kernels();
  const std::size_t m = scale_.size();
  const std::size_t n = rows_ * m;
  Buffer storage;
  collectively(snapshot.comm(), [&] { std::fill_n(storage.reserve(3 * n), 3 * n, 0.0); });
  double* q = storage.data();
  double* older = q + n;
  double* z = older + n;
  for (int r = 0; r < rows_; ++r) {
    if (snapshot.structure().isConstraint(r)) continue;
    const double size = 1 / std::sqrt(std::abs(rowWeights_[r]));
    const GlobalOrdinal index = snapshot.structure().patterns->contiguousIndex(r);
    for (std::size_t j = 0; j < m; ++j) q[r * m + j] = size / scale_[j] * probeValue(index, j);
  }
  const auto dot = [&](const double* x, const double* y) {
    return sumOverRanks(snapshot.comm(), kernels.dot(x, y, n));
  };

  // The vectors q are left unnormalised; `square` is q^T B^-1 q.
  std::vector<double> diagonal;
  std::vector<double> neighbours;
  double olderSquare = 0;
  for (int k = 0; k < lanczosSteps; ++k) {
    relax(1, {q, m}, {}, {z, m});
    const double square = dot(q, z);
    const double ratio = k == 0 ? 0 : square / olderSquare;
    if (!std::isnormal(square) || (k > 0 && ratio < 1e-20)) break;
    // The next q is alpha q - D z - ratio q_older, so that the signs alternate.
    for (std::size_t i = 0; i < n; ++i) older[i] *= -ratio;
    D_.subtract({z, m}, {older, m}, {older, m}, Mode::Plain);
    const double alpha = -dot(older, z) / square;
    kernels.addAndSquare(alpha, q, older, n);
    diagonal.push_back(alpha);
    if (k > 0) neighbours.push_back(std::sqrt(ratio));
    std::swap(q, older);
    olderSquare = square;
  }
  // B^-1 D has ones on its diagonal, so that some eigenvalue is at least one.
  if (diagonal.empty()) return 1;
  const std::vector<double> values = tridiagonalEigenvalues(diagonal, neighbours);
  return !values.empty() && std::isfinite(values.back()) ? std::max(values.back(), 1.0) : 2.0;
}

void NodalSmoother::relax(double step, ConstBlocks r, ConstBlocks guess, Blocks y) {
  factors_.solve(
      {rows_, false, normalised_ ? nullptr : scale_.data(), r, y, rowWeights_.data(), step, guess});
}

void NodalSmoother::start(ConstBlocks b, Blocks x, bool fromZero, Blocks r, Mode mode) {
  if (fromZero) relax(steps_[0], b, {}, x);
  for (std::size_t k = fromZero ? 1 : 0; k < steps_.size(); ++k) {
    D_.subtract(x, b, r, mode);
    relax(steps_[k], r, x, x);
  }
}

void NodalSmoother::finish(ConstBlocks b, Blocks x, Blocks r, Blocks y, Mode mode) {
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    D_.subtract(x, b, r, mode);
    relax(steps_[k], r, x, k + 1 == steps_.size() ? y : x);
  }
}

}  // namespace HiSchur
