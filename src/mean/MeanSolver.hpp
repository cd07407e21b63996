#pragma once

#include "mean/MeanInverse.hpp"

namespace HiSchur {

/// Applies M_0 to many blocks at once: on panels where the kernels can, else through its package.
class MeanSolver {
 public:
  /// Falls back from single to double precision where single is too coarse. Collective.
  MeanSolver(std::shared_ptr<const MeanInverse> inverse, bool trySingle);

  /// u_j = blockScale[j] M_0 r_j for j < count. r may be u; blockScale may be null. Collective.
  void solve(ConstBlocks r, Blocks u, int count, const double* blockScale, Mode mode) {
    inverse_->solve(r, u, count, blockScale, mode, panels_ ? &*panels_ : nullptr);
  }

  const MeanInverse& inverse() const { return *inverse_; }
  bool isOnPanels() const { return panels_.has_value(); }
  bool isSingle() const { return panels_ && panels_->isSingle(); }

 private:
  std::shared_ptr<const MeanInverse> inverse_;
  std::optional<PanelPath> panels_;
};

/// The M_0 of one snapshot. Each is built once, whether to be measured or to be used.
class MeanSolvers {
 public:
  explicit MeanSolvers(SharedSnapshot snapshot) : snapshot_(std::move(snapshot)) {}

  /// `settings` hold no Auto. Collective.
  const MeanInverse& inverse(const MeanSettings& settings) { return *entry(settings).inverse; }
  std::shared_ptr<MeanSolver> solver(const MeanSettings& settings, bool trySingle);

 private:
  struct Entry {
    MeanSettings settings;
    std::shared_ptr<const MeanInverse> inverse;
    std::shared_ptr<MeanSolver> solver;
    bool triedSingle = false;
  };

  Entry& entry(const MeanSettings& settings);

  SharedSnapshot snapshot_;
  std::vector<Entry> entries_;
};

}  // namespace HiSchur
