#pragma once

#include <functional>
#include <string>

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// How well an M_0 serves on K_0 alone.
struct MeanProbe {
  static constexpr int mostIterations = 20;
  static constexpr double goal = 1e-3;

  bool reachedGoal() const { return reduction <= goal; }
  /// The iterations to the goal, extrapolated if it was missed.
  double effort() const;
  /// Such as "reduces a residual 1000-fold in 4 iterations".
  std::string outcome() const;

  int iterations = 0;
  /// Of the residual, in a norm that no units change.
  double reduction = 1;
};

/// Runs CG, or GCR where that does not suit, on a load that is mostly smooth: smooth errors are
/// those that a poor M_0 leaves. `solve(r, u)` applies M_0 to one block. Collective.
MeanProbe probeMean(const Snapshot& snapshot,
                    const std::function<void(ConstBlocks, Blocks)>& solve);

}  // namespace HiSchur
