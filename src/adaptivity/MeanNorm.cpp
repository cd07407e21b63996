#include "adaptivity/MeanNorm.hpp"

#include <cmath>
#include <numeric>

#include "core/Probe.hpp"
#include "krylov/Lanczos.hpp"

namespace HiSchur {
namespace {

double total(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

BlockProduct meanOnEach(int count) {
  std::vector<TripleEntry> entries(count);
  for (int j = 0; j < count; ++j) entries[j] = {0, j, j, 1.0};
  return {std::move(entries), {0, count}, {0, count}};
}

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

/// Returns the corrections of the held rows, and takes what those cause out of r.
template <class T>
std::vector<T> MeanNorm::release(BlocksOf<T> r, int count) {
  const RowStructure& structure = snapshot_->structure();
  std::vector<T> own;
  bool reaches = false;
  for (const int row : held_) {
    for (int j = 0; j < count; ++j) {
      own.push_back(static_cast<T>(r.row(row)[j] / structure.diagonal[row]));
      // In a symmetric matrix, the column of a Dirichlet row is empty too.
      reaches =
          reaches || (own.back() != 0 && !(structure.isDirichlet(row) && snapshot_->isSymmetric()));
    }
  }
  if (!onAllRanks(snapshot_->comm(), !reaches)) {
    const BlocksOf<T> z = iteration_.spare().of<T>(rows_, count);
    std::fill_n(z.data, std::size_t(rows_) * count, T{0});
    for (std::size_t h = 0; h < held_.size(); ++h)
      std::copy_n(&own[h * count], count, z.row(held_[h]));
    snapshot_->multiply<T>(meanOnEach(count), Mode::Plain, -1, z, 1, r, r);
  }
  clearHeld(r, count);
  return own;
}

BlockIteration::Action MeanNorm::freeMeanMatrix(int count) const {
  return [this, count, product = std::make_shared<BlockProduct>(meanOnEach(count))](ConstBlocks p,
                                                                                    Blocks q) {
    snapshot_->multiply(*product, Mode::Plain, 1, p, 0, {}, q);
    clearHeld(q, count);
  };
}

/// Solves K_0 z = r. It takes CG if a spectrum is known. Otherwise it takes GCR on the scaled rows,
/// so that units do not matter.
void MeanNorm::solve(ConstBlocks r, Blocks z, int count, double tolerance) {
  const bool conjugate = spectrum_.has_value();
  const auto M0 = [&](ConstBlocks v, Blocks y) { precondition(v, y, count); };
  iteration_.solve({freeMeanMatrix(count), M0, count, conjugate, false,
                    conjugate ? nullptr : snapshot_->structure().weights.data()},
                   r, z, tolerance, conjugate ? 3000 : 300);
}

template <class T>
BlocksOf<T> MeanNorm::corrections(BlocksOf<T> r, int count, double tolerance) {
  const std::vector<T> own = release(r, count);
  const BlocksOf<T> z = (iterates_ ? iterated_ : iteration_.spare()).of<T>(rows_, count);
  if constexpr (std::is_same_v<T, double>) {
    if (iterates_) solve(r, z, count, tolerance);
  }
  if (!iterates_) precondition(r, z, count);
  for (std::size_t h = 0; h < held_.size(); ++h)
    std::copy_n(&own[h * count], count, z.row(held_[h]));
  return z;
}

template <class T>
std::vector<double> MeanNorm::roughSquares(InputOf<T> r, InputOf<T> z, int count) {
  if (!spectrum_) return squaresByDiagonal<T>(*snapshot_, z, count, held_);
  std::vector<double> dots(count);
  dots_.compute<T>(r, z, dots);
  for (double& dot : dots) dot *= sign_;
  return dots;
}

std::vector<double> MeanNorm::smoothLoad() const {
  const Map& map = *snapshot_->space().order().orderedMap();
  std::vector<double> load(rows_);
  for (int r = 0; r < rows_; ++r)
    load[r] = (1 + probeValue(map.getGlobalElement(r), 0)) / snapshot_->structure().weights[r];
  clearHeld<double>({load.data(), 1}, 1);
  return load;
}

bool MeanNorm::isClose() {
  if (isExact()) return true;
  if (spectrum_) return spectrum_->low >= 0.25 && spectrum_->high <= 2;
  const std::vector<double> load = smoothLoad();
  std::vector<double> both(2 * std::size_t(rows_));
  const Blocks z = {both.data(), 2};
  solve({load.data(), 1}, z, 1, 1e-3);
  precondition({load.data(), 1}, z.from(1), 1);
  for (int r = 0; r < rows_; ++r) z.row(r)[1] -= z.row(r)[0];
  const std::vector<double> sizes = squaresByDiagonal<double>(*snapshot_, z, 2);
  return sizes[1] <= 0.25 * sizes[0];
}

/// Flexible CG from zero, without its iterates: each step adds alpha r^T z to a lower bound of
/// r^T K_0^-1 r. `energies` ends with what is left counted in at the middle of the spectrum.
/// Returns whether isDone(the sum of the r^T M_0 r) came true.
template <class Done>
bool MeanNorm::conjugateGradients(const BlockIteration::Action& K0, Blocks r,
                                  std::vector<double>& energies, const Done& isDone) {
  constexpr int mostSteps = 3000;
  const int count = static_cast<int>(energies.size());
  iteration_.start({K0, [&](ConstBlocks v, Blocks z) { precondition(v, z, count); }, count}, r);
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
  std::vector<double> load = smoothLoad();
  // This K_0 is regular even without a boundary condition.
  const auto K0 = [&](ConstBlocks p, Blocks q) {
    snapshot_->multiplyByMean(p, q);
    clearHeld(q, 1);
  };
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
  release(r, count);
  if (!spectrum_) {
    solve(r, r, count, 1e-3);
    return squaresByDiagonal<double>(*snapshot_, r, count);
  }
  std::vector<double> energies(count, 0.0);
  const double width = 1 / spectrum_->low - 1 / spectrum_->high;
  const bool done = conjugateGradients(freeMeanMatrix(count), r, energies, [&](double left) {
    return left * width <= 0.012 * total(energies);
  });
  return done ? energies : std::vector<double>(count, -1.0);
}

template Blocks MeanNorm::corrections(Blocks, int, double);
template Singles MeanNorm::corrections(Singles, int, double);
template std::vector<double> MeanNorm::roughSquares<double>(ConstBlocks, ConstBlocks, int);
template std::vector<double> MeanNorm::roughSquares<float>(ConstSingles, ConstSingles, int);

}  // namespace HiSchur
