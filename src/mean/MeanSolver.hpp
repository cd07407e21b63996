#pragma once

#include "mean/MeanInverse.hpp"

namespace HiSchur {

/// Applies M_0 to many blocks at once: on panels where the kernels can, else through its package.
class MeanSolver {
 public:
  /// Falls back from single to double precision where single is too coarse. Collective.
  MeanSolver(std::shared_ptr<const MeanInverse> inverse, bool trySingle)
      : inverse_(std::move(inverse)), panels_(bestPanels(*inverse_, trySingle)) {}

  /// u_j = blockScale[j] M_0 r_j for j < count. r may be u; blockScale may be null. Collective.
  void solve(ConstBlocks r, Blocks u, int count, const double* blockScale, Mode mode) {
    inverse_->solve(r, u, count, blockScale, mode, panels_ ? &*panels_ : nullptr);
  }

  /// The same if isSingle(). Returns this rank's part of r . u, if that came at no cost.
  std::optional<double> solve(ConstSingles r, Singles u, int count, const double* blockScale) {
    return inverse_->solve(r, u, count, blockScale, panels_.value());
  }

  const MeanInverse& inverse() const { return *inverse_; }
  bool isOnPanels() const { return panels_.has_value(); }
  bool isSingle() const { return panels_ && panels_->isSingle(); }

 private:
  static std::optional<PanelPath> bestPanels(const MeanInverse& inverse, bool trySingle) {
    if (trySingle) {
      if (auto panels = inverse.onPanels(true)) return panels;
    }
    return inverse.onPanels(false);
  }

  std::shared_ptr<const MeanInverse> inverse_;
  std::optional<PanelPath> panels_;
};

}  // namespace HiSchur
