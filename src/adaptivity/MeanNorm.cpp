#include "adaptivity/MeanNorm.hpp"

#include <cmath>
#include <numeric>

#include "core/Probe.hpp"
#include "krylov/Lanczos.hpp"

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

}  // namespace

MeanNorm::MeanNorm(SharedSnapshot snapshot, std::shared_ptr<MeanSolver> meanSolver, double sign,
                   std::vector<int> held, BlockIteration& iteration)
    : snapshot_(std::move(snapshot)),
      meanSolver_(std::move(meanSolver)),
      rows_(snapshot_->rows()),
      sign_(sign),
      held_(std::move(held)),
      dots_(snapshot_->comm(), rows_),
      iteration_(iteration) {}

template <class T>
void MeanNorm::clearHeld(BlocksOf<T> r, int count) const {
  for (const int row : held_) std::fill_n(r.row(row), count, T{0});
}

template <class T>
void MeanNorm::precondition(InputOf<T> r, BlocksOf<T> z, int count) {
  if constexpr (std::is_same_v<T, float>) {
    meanSolver_->solve(r, z, count, nullptr);
  } else {
    meanSolver_->solve(r, z, count, nullptr, Mode::Plain);
  }
  clearHeld(z, count);
}

template <class T>
void MeanNorm::release(BlocksOf<T> r, int count) {
  if (snapshot_->isSymmetric()) return;  // their columns are empty too
  const BlocksOf<T> z = iteration_.spare().of<T>(rows_, count);
  std::fill_n(z.data, std::size_t(rows_) * count, T{0});
  for (const int row : held_) {
    for (int j = 0; j < count; ++j)
      z.row(row)[j] = static_cast<T>(r.row(row)[j] / snapshot_->structure().diagonal[row]);
  }
  snapshot_->multiply<T>(meanOnEach(count), Mode::Plain, -1, z, 1, r, r);
}

template <class T>
std::vector<double> MeanNorm::roughSquares(BlocksOf<T> r, int count) {
  const BlocksOf<T> z = iteration_.spare().of<T>(rows_, count);
  clearHeld(r, count);
  precondition(r, z, count);
  if (!spectrum_) return squaresByDiagonal<T>(*snapshot_, z, count);
  std::vector<double> dots(count);
  dots_.compute<T>(r, z, dots);
  for (double& dot : dots) dot *= sign_;
  return dots;
}

/// Flexible CG from zero, without its iterates: each step adds alpha r^T z to a lower bound of
/// r^T K_0^-1 r. `energies` ends with what is left counted in at the middle of the spectrum.
/// Returns whether isDone(the sum of the r^T M_0 r) came true.
template <class Done>
bool MeanNorm::conjugateGradients(const BlockIteration::Action& K0, Blocks r,
                                  std::vector<double>& energies, const Done& isDone) {
  constexpr int mostSteps = 3000;
  const int count = static_cast<int>(energies.size());
  const auto freeK0 = [&](ConstBlocks p, Blocks q) {
    K0(p, q);
    clearHeld(q, count);
  };
  clearHeld(r, count);
  iteration_.start({freeK0, [&](ConstBlocks v, Blocks z) { precondition(v, z, count); }, count}, r);
  std::vector<double> rz = iteration_.preconditionedSquares();
  bool done = total(rz) == 0;
  while (iteration_.steps() < mostSteps && !done) {
    iteration_.step();
    for (int j = 0; j < count; ++j) {
      if (!(sign_ * iteration_.curvatures()[j] >= 0)) return false;
      energies[j] += sign_ * iteration_.lengths()[j] * rz[j];
    }
    rz = iteration_.preconditionedSquares();
    done = isDone(std::abs(total(rz)));
  }
  for (int j = 0; spectrum_ && j < count; ++j)
    energies[j] += std::abs(rz[j]) / std::sqrt(spectrum_->low * spectrum_->high);
  return done;
}

std::optional<MeanNorm::Spectrum> MeanNorm::probe() {
  const Map& map = *snapshot_->space().order().orderedMap();
  std::vector<double> load(rows_);
  for (int r = 0; r < rows_; ++r)
    load[r] = (1 + probeValue(map.getGlobalElement(r), 0)) / snapshot_->structure().weights[r];
  // This K_0 is regular even without a boundary condition.
  const auto K0 = [&](ConstBlocks p, Blocks q) { snapshot_->multiplyByMean(p, q); };
  Lanczos lanczos;
  std::vector<double> energy = {0};
  const bool done = conjugateGradients(K0, {load.data(), 1}, energy, [&](double left) {
    lanczos.add(iteration_.lengths()[0], std::abs(iteration_.beta()));
    const auto range =
        lanczos.steps() % 8 == 1 || lanczos.steps() < 16 ? lanczos.extremes() : std::nullopt;
    return range && left <= 1e-7 * range->first * energy[0];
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
  const bool done = conjugateGradients(
      K0, r, energies, [&](double left) { return left * width <= 0.012 * total(energies); });
  return done ? energies : std::vector<double>(count, -1.0);
}

/// GCR on the scaled rows, so that no units matter.
std::vector<double> MeanNorm::diagonalSquares(Blocks r, int count) {
  const BlockProduct product = meanOnEach(count);
  const auto K0 = [&](ConstBlocks p, Blocks q) {
    snapshot_->multiply(product, Mode::Plain, 1, p, 0, {}, q);
  };
  const auto M0 = [&](ConstBlocks v, Blocks z) { precondition(v, z, count); };
  clearHeld(r, count);
  iteration_.solve({K0, M0, count, false, false, snapshot_->structure().weights.data()}, r, r, 1e-3,
                   300);
  return squaresByDiagonal<double>(*snapshot_, r, count);
}

template void MeanNorm::release(Blocks, int);
template void MeanNorm::release(Singles, int);
template std::vector<double> MeanNorm::roughSquares(Blocks, int);
template std::vector<double> MeanNorm::roughSquares(Singles, int);

}  // namespace HiSchur
