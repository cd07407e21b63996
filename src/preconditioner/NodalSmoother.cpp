#include "preconditioner/NodalSmoother.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "operator/Prolongator.hpp"

namespace HiSchur {
namespace {

/// A row without a diagonal entry is divided by the sum of its magnitudes.
std::vector<double> inverseDiagonal(const Snapshot& snapshot) {
  const TileLayout& layout = snapshot.layout();
  // One more than the tiles need keeps it from being empty.
  std::vector<double> inverse(std::size_t(layout.tiles()) * layout.kernels().lanes + 1, 0.0);
  for (int r = 0; r < snapshot.rows(); ++r) {
    double size = snapshot.diagonal(0, r);
    if (!std::isnormal(size)) {
      for (int s = 0; s < layout.length(r); ++s) size += std::abs(snapshot.value(0, r, s));
    }
    inverse[r] = std::isnormal(size) ? 1 / size : 1;
  }
  return inverse;
}

/// Of the symmetric tridiagonal matrix with the diagonal `a` and, from b[1] on, the neighbours `b`.
/// It is the least x for which x I - T has positive pivots.
double largestOfTridiagonal(const std::vector<double>& a, const std::vector<double>& b) {
  double low = 0;
  double high = 0;
  for (std::size_t k = 0; k < a.size(); ++k) high += std::abs(a[k]) + 2 * b[k];
  for (int halving = 0; halving < 50; ++halving) {
    const double x = (low + high) / 2;
    double pivot = 1;
    for (std::size_t k = 0; k < a.size() && pivot > 0; ++k) pivot = x - a[k] - b[k] * b[k] / pivot;
    (pivot > 0 ? high : low) = x;
  }
  return high;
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

/// Of B^-1 D, by Lanczos' method in the inner product of B^-1, whose sign is that of K_0.
double NodalSmoother::largestEigenvalue(const Snapshot& snapshot) {
  constexpr int lanczosSteps = 6;
  const Kernels& kernels = snapshot.layout().kernels();
  const std::size_t m = scale_.size();
  const std::size_t n = rows_ * m;
  Buffer storage;
  collectively(snapshot.comm(), [&] { std::fill_n(storage.reserve(3 * n), 3 * n, 0.0); });
  double* q = storage.data();
  double* older = q + n;
  double* z = older + n;
  for (int r = 0; r < rows_; ++r) {
    if (isDecoupled(snapshot, r)) continue;
    const double size = 1 / std::sqrt(std::abs(rowWeights_[r]));
    const GlobalOrdinal index = snapshot.layout().patterns().contiguousIndex(r);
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
    neighbours.push_back(std::sqrt(ratio));
    std::swap(q, older);
    olderSquare = square;
  }
  // B^-1 D has ones on its diagonal, so that some eigenvalue is at least one.
  const double largest = largestOfTridiagonal(diagonal, neighbours);
  return std::isfinite(largest) ? std::max(largest, 1.0) : 2.0;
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
