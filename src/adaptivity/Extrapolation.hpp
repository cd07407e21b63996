#pragma once

#include <optional>

#include "adaptivity/BasisVector.hpp"
#include "adaptivity/Moments.hpp"

namespace HiSchur {

/// Improves the statistics of a step with the help of an earlier one, as Richardson's method does.
///
/// The variance of a Galerkin solution is too small, and mostly because the coefficients within its
/// basis are. What they lack is close to a multiple of what they have gained since an earlier step,
/// and the fall of the indicator tells that multiple. The result is a linear combination of two
/// solutions, so it keeps their fixed boundary values and their constraints.
class Extrapolation {
 public:
  /// The solution u is replaced by u + weight (u - earlier).
  struct Step {
    BasisVector earlier;
    double weight;
    /// The factor by which the error in the energy norm grows, since that is least for u.
    double energyFactor;

    Moments momentsFrom(const BasisVector& latest) const;
    void applyTo(const BasisVector& latest) const;
  };

  /// Empty until the indicator has halved since some solution. `randomness` is that of the
  /// MarginSteps.
  std::optional<Step> stepFor(double indicator, double randomness) const;

  /// Keeps a solution for later steps, and frees those that no later step needs.
  void remember(const BasisVector& solution, double indicator);

 private:
  struct Solution {
    BasisVector vector;
    double indicator;
  };

  /// There are two at most, and the later one comes last.
  std::vector<Solution> solutions_;
};

}  // namespace HiSchur
