#include "adaptivity/MeanNorm.hpp"

#include <cmath>
#include <numeric>

#include "core/Probe.hpp"
#include "mean/MeanProbe.hpp"
#include "solver/Lanczos.hpp"

namespace HiSchur {
namespace {

/// K_0 on each of `count` blocks.
BlockProduct meanOnEach(int count) {
  std::vector<TripleEntry> entries(count);
  for (int j = 0; j < count; ++j) entries[j] = {0, j, j, 1.0};
  return {std::move(entries), {0, count}, {0, count}};
}

double total(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// One step of CG on all blocks together.
struct CGStep {
  /// Of the first block.
  double alpha;
  double beta;
  /// The sum of the r^T M_0 r after the step.
  double left;
};

}  // namespace

MeanNorm::MeanNorm(SharedSnapshot snapshot, std::shared_ptr<MeanSolver> mean, double sign,
                   std::vector<int> held, Work& work)
    : snapshot_(std::move(snapshot)),
      mean_(std::move(mean)),
      rows_(snapshot_->rows()),
      sign_(sign),
      held_(std::move(held)),
      dots_(snapshot_->comm(), rows_),
      work_(work) {}

template <class T>
void MeanNorm::clearHeld(BlocksOf<T> r, int count) const {
  for (const int row : held_) std::fill_n(r.row(row), count, T{0});
}

template <class T>
void MeanNorm::precondition(BlocksOf<T> r, BlocksOf<T> z, int count) {
  clearHeld(r, count);
  if constexpr (std::is_same_v<T, float>) {
    mean_->solve(r, z, count, nullptr);
  } else {
    mean_->solve(r, z, count, nullptr, Mode::Plain);
  }
  clearHeld(z, count);
}

template <class T>
void MeanNorm::release(BlocksOf<T> r, int count) {
  if (snapshot_->isSymmetric()) return;  // their columns are empty too
  const BlocksOf<T> z = work_.z.of<T>(rows_, count);
  std::fill_n(z.data, std::size_t(rows_) * count, T{0});
  for (const int row : held_) {
    for (int j = 0; j < count; ++j)
      z.row(row)[j] = static_cast<T>(r.row(row)[j] / snapshot_->diagonal(0, row));
  }
  snapshot_->multiply<T>(meanOnEach(count), Mode::Plain, -1, z, 1, r, r);
}

template <class T>
std::vector<double> MeanNorm::roughSquares(BlocksOf<T> r, int count) {
  const BlocksOf<T> z = work_.z.of<T>(rows_, count);
  precondition(r, z, count);
  if (!spectrum_) return squaresByDiagonal<T>(*snapshot_, z, count);
  std::vector<double> dots(count);
  dots_.compute<T>(r, z, dots);
  for (double& dot : dots) dot *= sign_;
  return dots;
}

/// Flexible CG from zero, without its iterates: each step adds alpha r^T z to a lower bound of
/// r^T K_0^-1 r. `energies` ends with what is left counted in at the middle of the spectrum.
/// Returns whether isDone(step) came true.
template <class Product, class Done>
bool MeanNorm::conjugateGradients(const Product& K0, Blocks r, std::vector<double>& energies,
                                  const Done& isDone) {
  constexpr int mostSteps = 3000;
  const int count = static_cast<int>(energies.size());
  Blocks z = work_.z(rows_, count);
  Blocks p = work_.p(rows_, count);
  const Blocks q = work_.q(rows_, count);
  std::vector<double> rz(count);
  std::vector<double> pq(count);
  std::vector<double> steps(count);
  precondition(r, p, count);
  dots_.compute(r, p, rz);
  CGStep step = {0, 0, sign_ * total(rz)};
  bool done = step.left == 0;
  for (int k = 0; k < mostSteps && !done; ++k) {
    if (k > 0) {
      dots_.compute(z, q, steps);
      for (int j = 0; j < count; ++j) steps[j] = pq[j] != 0 ? -steps[j] / pq[j] : 0;
      step.beta = steps[0];
      addBlocks(rows_, 1, steps, p, z);
      std::swap(p, z);
    }
    K0(p, q);
    dots_.compute(p, q, pq);
    for (int j = 0; j < count; ++j) {
      if (!(sign_ * pq[j] >= 0)) return false;
      steps[j] = pq[j] != 0 ? rz[j] / pq[j] : 0;
      energies[j] += sign_ * steps[j] * rz[j];
    }
    step.alpha = steps[0];
    addBlocks(rows_, -1, steps, q, r);
    precondition(r, z, count);
    dots_.compute(r, z, rz);
    step.left = std::abs(total(rz));
    done = isDone(step);
  }
  for (int j = 0; spectrum_ && j < count; ++j)
    energies[j] += std::abs(rz[j]) / std::sqrt(spectrum_->low * spectrum_->high);
  return done;
}

std::optional<MeanNorm::Spectrum> MeanNorm::probe() {
  const Map& map = *snapshot_->space().order().orderedMap();
  std::vector<double> load(rows_);
  for (int r = 0; r < rows_; ++r)
    load[r] = (1 + probeValue(map.getGlobalElement(r), 0)) / snapshot_->scales().weights[r];
  // The survey's K_0 is regular even without a boundary condition.
  std::vector<double> x(snapshot_->scales().weights.size());
  std::vector<double> y;
  const auto K0 = [&](ConstBlocks p, Blocks q) {
    std::copy_n(p.data, rows_, x.begin());
    multiplyByMean(*snapshot_, x, y);
    std::copy(y.begin(), y.end(), q.data);
  };
  Lanczos lanczos;
  std::vector<double> energy = {0};
  const bool done = conjugateGradients(K0, {load.data(), 1}, energy, [&](const CGStep& step) {
    lanczos.add(step.alpha, std::abs(step.beta));
    const auto range =
        lanczos.steps() % 8 == 1 || lanczos.steps() < 16 ? lanczos.extremes() : std::nullopt;
    return range && step.left <= 1e-7 * range->first * energy[0];
  });
  if (done && lanczos.steps() == 0) return Spectrum{1, 1};
  const auto range = lanczos.extremes();
  if (!done || !range) return std::nullopt;
  // Ritz values lie within the spectrum.
  const double ratio = range->second / range->first;
  return Spectrum{range->first / std::pow(ratio, 0.2), range->second * std::pow(ratio, 0.1)};
}

std::vector<double> MeanNorm::squares(Blocks r, int count) {
  if (!spectrum_) return diagonalSquares(r, count);
  const BlockProduct product = meanOnEach(count);
  const auto K0 = [&](ConstBlocks p, Blocks q) {
    snapshot_->multiply(product, Mode::Plain, 1, p, 0, {}, q);
  };
  std::vector<double> energies(count, 0.0);
  const double width = 1 / spectrum_->low - 1 / spectrum_->high;
  const bool done = conjugateGradients(K0, r, energies, [&](const CGStep& step) {
    return step.left * width <= 0.012 * total(energies);
  });
  return done ? energies : std::vector<double>(count, -1.0);
}

/// GCR on W K_0 W, whose diagonal is one, so that no units matter.
std::vector<double> MeanNorm::diagonalSquares(Blocks r, int count) {
  const std::vector<double>& weights = snapshot_->scales().weights;
  const auto scale = [&](ConstBlocks from, Blocks to, bool inverse) {
    for (int q = 0; q < rows_; ++q) {
      const double factor = inverse ? 1 / weights[q] : weights[q];
      for (int j = 0; j < count; ++j) to.row(q)[j] = factor * from.row(q)[j];
    }
  };
  const Blocks z = work_.z(rows_, count);
  const BlockProduct product = meanOnEach(count);
  const auto K0 = [&](ConstBlocks p, Blocks q) {
    scale(p, z, false);
    snapshot_->multiply(product, Mode::Plain, 1, z, 0, {}, q);
    scale(q, q, false);
  };
  const auto M0 = [&](ConstBlocks v, Blocks p) {
    scale(v, z, true);
    precondition(z, p, count);
    scale(p, p, true);
  };
  clearHeld(r, count);
  scale(r, r, false);
  BlockIteration(snapshot_->comm(), rows_, {count, false, false, 1e-3, 300}).solve(K0, M0, r, r);
  std::vector<double> sums(count);
  dots_.compute(r, r, sums);
  return sums;
}

template void MeanNorm::release(Blocks, int);
template void MeanNorm::release(Singles, int);
template std::vector<double> MeanNorm::roughSquares(Blocks, int);
template std::vector<double> MeanNorm::roughSquares(Singles, int);

}  // namespace HiSchur
