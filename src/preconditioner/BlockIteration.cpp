#include "preconditioner/BlockIteration.hpp"

#include <cmath>
#include <numeric>

namespace HiSchur {

void addBlocks(int rows, double sign, const std::vector<double>& steps, ConstBlocks x, Blocks y) {
  forShares(0, rows, [&](int first, int last, int /*thread*/) {
    for (int q = first; q < last; ++q) {
      for (std::size_t j = 0; j < steps.size(); ++j) y.row(q)[j] += sign * steps[j] * x.row(q)[j];
    }
  });
}

BlockIteration::BlockIteration(const Comm& comm, int rows, const Settings& settings)
    : dots_(comm, rows),
      rows_(rows),
      settings_(settings),
      directions_(settings.conjugate ? 2 : 30),
      goal_(settings.count),
      squares_(settings.count),
      step_(settings.count) {
  for (Direction& direction : directions_) direction.size.resize(settings.count);
}

bool BlockIteration::run(const Action& D, const Action& M, ConstBlocks b, Blocks u) {
  const int count = settings_.count;
  const Blocks r = residual_(rows_, count);
  copyBlocks(b, r, rows_, count);
  for (int q = 0; q < rows_; ++q) std::fill_n(u.row(q), count, 0.0);
  dots(r, r, squares_);
  for (int j = 0; j < count; ++j)
    goal_[j] = settings_.tolerance * settings_.tolerance * squares_[j];

  const int kept = static_cast<int>(directions_.size());
  for (int k = 0; k < settings_.mostIterations && anyActive(); ++k) {
    Direction& now = directions_[k % kept];
    const Blocks p = now.p(rows_, count);
    const Blocks Dp = now.Dp(rows_, count);
    M(r, p);
    D(p, Dp);
    const Blocks test = settings_.conjugate ? p : Dp;
    for (int earlier = std::max(0, k - kept + 1); earlier < k; ++earlier) {
      Direction& old = directions_[earlier % kept];
      steps(test, old.Dp(rows_, count), old.size);
      addBlocks(rows_, -1, step_, old.p(rows_, count), p);
      addBlocks(rows_, -1, step_, old.Dp(rows_, count), Dp);
    }
    dots(test, Dp, now.size);
    steps(test, r, now.size);
    addBlocks(rows_, 1, step_, p, u);
    addBlocks(rows_, -1, step_, Dp, r);
    dots(r, r, squares_);
    for (int j = 0; j < count; ++j) {
      if (now.size[j] == 0) goal_[j] = squares_[j];  // a breakdown: keep what there is
    }
  }
  // NaN ends the loop as convergence does, but must reach the caller.
  for (int j = 0; j < count; ++j) {
    if (std::isfinite(squares_[j])) continue;
    for (int q = 0; q < rows_; ++q) u.row(q)[j] = NAN;
  }
  return !anyActive();
}

bool BlockIteration::anyActive() const {
  for (int j = 0; j < settings_.count; ++j) {
    if (isActive(j)) return true;
  }
  return false;
}

/// x_j . y_j for each block or, if the blocks are coupled, their sum for all.
void BlockIteration::dots(ConstBlocks x, ConstBlocks y, std::vector<double>& result) {
  dots_.compute(x, y, result);
  if (settings_.coupled)
    std::fill(result.begin(), result.end(), std::accumulate(result.begin(), result.end(), 0.0));
}

/// step_j = x_j . y_j / size_j, or zero for a block that has converged.
void BlockIteration::steps(ConstBlocks x, ConstBlocks y, const std::vector<double>& size) {
  dots(x, y, step_);
  for (int j = 0; j < settings_.count; ++j)
    step_[j] = isActive(j) && size[j] != 0 ? step_[j] / size[j] : 0;
}

}  // namespace HiSchur
