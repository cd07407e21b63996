#include "krylov/BlockIteration.hpp"

#include <cmath>
#include <numeric>

namespace HiSchur {

void BlockIteration::start(System system, Blocks r, Blocks u) {
  system_ = std::move(system);
  r_ = r;
  u_ = u;
  steps_ = 0;
  beta_ = 0;
  preconditioned_ = false;
  active_.assign(system_.count, true);
  if (system_.weights != nullptr) weigh(r, r, false);
  for (int q = 0; u.stride > 0 && q < rows_; ++q) std::fill_n(u.row(q), system_.count, 0.0);
}

/// M r, in the place of the next direction.
Blocks BlockIteration::precondition() {
  const Blocks p = slot(steps_).p(rows_, system_.count);
  if (preconditioned_) return p;
  if (system_.weights != nullptr) weigh(r_, p, true);
  system_.M(system_.weights != nullptr ? p : r_, p);
  return p;
}

const std::vector<double>& BlockIteration::squares() {
  dots(r_, r_, squares_);
  return squares_;
}

const std::vector<double>& BlockIteration::preconditionedSquares() {
  if (!preconditioned_) dots(r_, precondition(), rz_);
  preconditioned_ = true;
  return rz_;
}

void BlockIteration::step() {
  const int count = system_.count;
  const bool conjugate = system_.conjugate;
  Direction& now = slot(steps_);
  const Blocks p = precondition();
  // CG has done with the old D p before it forms the new one, so one array serves both.
  const Blocks Dp = (conjugate ? directions_[0] : now).Dp(rows_, count);
  if (!conjugate) system_.D(p, Dp);
  if (system_.weights != nullptr) weigh(Dp, Dp, false);

  const Blocks test = conjugate ? p : Dp;
  for (int earlier = std::max(0, steps_ - kept() + 1); earlier < steps_; ++earlier) {
    Direction& old = slot(earlier);
    dots(test, conjugate ? Dp : old.Dp(rows_, count), lengths_);
    divideLengths(old.size);
    beta_ = -lengths_[0];
    add(-1, old.p(rows_, count), p);
    if (!conjugate) add(-1, old.Dp(rows_, count), Dp);
  }
  if (conjugate) system_.D(p, Dp);

  dots(test, Dp, now.size);
  if (conjugate && preconditioned_) {
    lengths_ = rz_;
  } else {
    dots(test, r_, lengths_);
  }
  divideLengths(now.size);
  if (u_.stride > 0) add(1, p, u_);
  add(-1, Dp, r_);
  preconditioned_ = false;
  ++steps_;
}

bool BlockIteration::solve(System system, ConstBlocks b, Blocks u, double tolerance,
                           int mostSteps) {
  const int count = system.count;
  const Blocks r = residual_(rows_, count);
  copyBlocks(b, r, rows_, count);
  start(std::move(system), r, u);
  goals_ = squares();
  for (double& goal : goals_) goal *= tolerance * tolerance;
  const auto anyActive = [&] {
    // A block whose iteration has broken down keeps its present iterate.
    for (int j = 0; j < count; ++j)
      active_[j] = active_[j] && squares_[j] > goals_[j] && (steps_ == 0 || curvatures()[j] != 0);
    return std::find(active_.begin(), active_.end(), true) != active_.end();
  };
  for (; anyActive() && steps_ < mostSteps; squares()) step();

  // NaN ends the loop as convergence does, but must reach the caller.
  for (int j = 0; j < count; ++j) {
    for (int q = 0; !std::isfinite(squares_[j]) && q < rows_; ++q) u.row(q)[j] = NAN;
  }
  return !anyActive();
}

void BlockIteration::weigh(ConstBlocks from, Blocks to, bool inverse) const {
  for (int q = 0; q < rows_; ++q) {
    const double factor = inverse ? 1 / system_.weights[q] : system_.weights[q];
    for (int j = 0; j < system_.count; ++j) to.row(q)[j] = factor * from.row(q)[j];
  }
}

/// x_j . y_j for each block or, if the blocks are coupled, their sum for all.
void BlockIteration::dots(ConstBlocks x, ConstBlocks y, std::vector<double>& result) {
  result.resize(system_.count);
  dots_.compute(x, y, result);
  if (system_.coupled)
    std::fill(result.begin(), result.end(), std::accumulate(result.begin(), result.end(), 0.0));
}

/// A block that has converged gets the length zero.
void BlockIteration::divideLengths(const std::vector<double>& size) {
  for (int j = 0; j < system_.count; ++j)
    lengths_[j] = active_[j] && size[j] != 0 ? lengths_[j] / size[j] : 0;
}

/// y_j += sign lengths_j x_j
void BlockIteration::add(double sign, ConstBlocks x, Blocks y) const {
  forShares(0, rows_, [&](int first, int last, int /*thread*/) {
    for (int q = first; q < last; ++q) {
      for (std::size_t j = 0; j < lengths_.size(); ++j)
        y.row(q)[j] += sign * lengths_[j] * x.row(q)[j];
    }
  });
}

}  // namespace HiSchur
