/// \file
/// Inner iterations on a diagonal part D, preconditioned by M_0. All blocks share each product,
/// mean solve and reduction. Where D is block diagonal, each has its own step lengths and stops on
/// its own; Belos cannot do that, since its columns must share one operator.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"
#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

/// Each step makes its direction orthogonal to some earlier ones and minimises along it. With
/// <p, q> = p^T D q and one earlier direction this is flexible CG; with (D p)^T (D q) and many it
/// is GCR, whose iterates are those of GMRES.
class KrylovSolve : public BlockSolver {
 public:
  KrylovSolve(const Materials& materials, const PartPlan& part)
      : snapshot_(materials.snapshot),
        rows_(snapshot_->rows()),
        count_(part.blocks.size()),
        coupled_(snapshot_->coupling().structure(part.blocks) == Coupling::Structure::Coupled),
        D_(snapshot_, snapshot_->space().product(part.blocks, part.blocks), materials.work),
        mean_(makeMeanSolve(materials, part)),
        tolerance_(part.tolerance),
        mostIterations_(materials.plan.innerIterations),
        conjugate_(materials.plan.symmetricMatrix &&
                   materials.meanSolver(part.mean)->inverse().isSymmetric()),
        directions_(conjugate_ ? 2 : 30),
        goal_(count_),
        squares_(count_),
        step_(count_) {
    for (Direction& direction : directions_) direction.size.resize(count_);
  }

  void apply(ConstBlocks b, Blocks u, Mode mode) override {
    const Blocks r = residual_(rows_, count_);
    copyBlocks(b, r, rows_, count_);
    for (int q = 0; q < rows_; ++q) std::fill_n(u.row(q), count_, 0.0);
    dots(r, r, squares_);
    for (int j = 0; j < count_; ++j) goal_[j] = tolerance_ * tolerance_ * squares_[j];

    const int kept = static_cast<int>(directions_.size());
    for (int k = 0; k < mostIterations_ && anyActive(); ++k) {
      Direction& now = directions_[k % kept];
      const Blocks p = now.p(rows_, count_);
      const Blocks Dp = now.Dp(rows_, count_);
      mean_->apply(r, p, mode);
      D_.multiply(p, Dp, mode);
      const Blocks test = conjugate_ ? p : Dp;
      for (int earlier = std::max(0, k - kept + 1); earlier < k; ++earlier) {
        Direction& old = directions_[earlier % kept];
        steps(test, old.Dp(rows_, count_), old.size);
        add(-1, old.p(rows_, count_), p);
        add(-1, old.Dp(rows_, count_), Dp);
      }
      dots(test, Dp, now.size);
      steps(test, r, now.size);
      add(1, p, u);
      add(-1, Dp, r);
      dots(r, r, squares_);
      for (int j = 0; j < count_; ++j) {
        if (now.size[j] == 0) goal_[j] = squares_[j];  // a breakdown: keep what there is
      }
    }
    // NaN ends the loop as convergence does, but must reach the outer solver.
    for (int j = 0; j < count_; ++j) {
      if (std::isfinite(squares_[j])) continue;
      for (int q = 0; q < rows_; ++q) u.row(q)[j] = NAN;
    }
    fellShort_ = fellShort_ || anyActive();
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = mean_->warnings();
    if (!fellShort_) return all;
    all.emplace_back(
        "A Krylov level solve stopped at \"Inner Maximum Iterations\", short of \"Inner "
        "Tolerance\". Raise the limit, or choose a stronger mean preconditioner.");
    return all;
  }

 private:
  struct Direction {
    WorkBlocks p;
    WorkBlocks Dp;
    std::vector<double> size;  // <p, p>
  };

  bool isActive(int j) const { return squares_[j] > goal_[j]; }

  bool anyActive() const {
    for (int j = 0; j < count_; ++j) {
      if (isActive(j)) return true;
    }
    return false;
  }

  /// x_j . y_j for each block or, if the blocks are coupled, their sum for all.
  void dots(ConstBlocks x, ConstBlocks y, std::vector<double>& result) const {
    std::fill(result.begin(), result.end(), 0.0);
    for (int q = 0; q < rows_; ++q) {
      for (int j = 0; j < count_; ++j) result[j] += x.row(q)[j] * y.row(q)[j];
    }
    sumOverRanks(snapshot_->comm(), result.data(), count_);
    if (coupled_)
      std::fill(result.begin(), result.end(), std::accumulate(result.begin(), result.end(), 0.0));
  }

  /// step_j = x_j . y_j / size_j, or zero for a block that has converged.
  void steps(ConstBlocks x, ConstBlocks y, const std::vector<double>& size) {
    dots(x, y, step_);
    for (int j = 0; j < count_; ++j)
      step_[j] = isActive(j) && size[j] != 0 ? step_[j] / size[j] : 0;
  }

  /// y_j += sign step_j x_j
  void add(double sign, ConstBlocks x, Blocks y) const {
    for (int q = 0; q < rows_; ++q) {
      for (int j = 0; j < count_; ++j) y.row(q)[j] += sign * step_[j] * x.row(q)[j];
    }
  }

  SharedSnapshot snapshot_;
  int rows_;
  int count_;
  bool coupled_;
  BlockMatrix D_;
  std::shared_ptr<BlockSolver> mean_;
  double tolerance_;
  int mostIterations_;
  bool conjugate_;
  std::vector<Direction> directions_;
  std::vector<double> goal_;
  std::vector<double> squares_;
  std::vector<double> step_;
  WorkBlocks residual_;
  bool fellShort_ = false;
};

}  // namespace

std::shared_ptr<BlockSolver> makeKrylovSolve(const Materials& materials, const PartPlan& part) {
  return std::make_shared<KrylovSolve>(materials, part);
}

}  // namespace HiSchur
