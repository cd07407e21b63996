#pragma once

/// \file
/// Which terms of its endless expansion the lognormal coefficient of the diffusion problem gets.

#include <functional>

#include "problem/BasisPlan.hpp"

namespace HiSchur {

/// What the K_i must serve, beyond a solve on the given basis.
struct TermDemand {
  /// Of an adaptive solve; 0 if there is none.
  double tolerance = 0;
  bool estimate = false;
};

struct CoefficientPlan {
  /// Empty for all up to `degree`. With each term, the list has those below it before it.
  MultiIndices terms;
  int degree = 1;
};

/// `problem` is the validated "Problem" sublist. `requireRoom` is called with the number of terms
/// as that grows, and throws if they are too many.
CoefficientPlan planCoefficient(const Teuchos::ParameterList& problem, const BasisPlan& basis,
                                const TermDemand& demand,
                                const std::function<void(double terms)>& requireRoom);

}  // namespace HiSchur
