#pragma once

#include <functional>
#include <string>

#include "operator/Snapshot.hpp"

namespace HiSchur {

enum class ProbeDepth {
  /// Asks for a few digits, with a load that is mostly smooth, since a poor M_0 leaves smooth
  /// errors.
  Quick,
  /// As many digits as a solve needs. That also brings out rough errors which K_0 hardly sees, such
  /// as the gradients in a problem with edge elements.
  Thorough
};

/// How well an M_0 serves on K_0 alone.
struct MeanProbe {
  /// The effort that an adequate M_0 needs at most.
  static constexpr int mostEffort = 20;

  double goal() const { return depth == ProbeDepth::Quick ? 1e-3 : 1e-9; }
  int mostIterations() const { return (depth == ProbeDepth::Quick ? 1 : 3) * mostEffort; }
  bool reachedGoal() const { return reduction <= goal(); }
  /// The iterations for three digits, extrapolated if the goal was missed.
  double effort() const;
  /// Such as "reduces a residual 1000-fold in 4 iterations".
  std::string outcome() const;

  int iterations = 0;
  /// The factor by which the residual has fallen, in a norm that does not depend on units.
  double reduction = 1;
  ProbeDepth depth = ProbeDepth::Quick;
};

/// Runs CG, or GCR where that does not suit. `solve(r, u)` applies M_0 to one block. Collective.
MeanProbe probeMean(const Snapshot& snapshot, const std::function<void(ConstBlocks, Blocks)>& solve,
                    ProbeDepth depth);

}  // namespace HiSchur
