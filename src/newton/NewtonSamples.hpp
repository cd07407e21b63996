#pragma once

#include <optional>

#include "newton/NewtonSolve.hpp"

namespace HiSchur {

/// The values of an expansion u at random points, and roughly its errors there. Both hold the
/// rank's rows for one point after the other.
struct ErrorSamples {
  int count;
  std::vector<double> values;
  std::vector<double> errors;
};

/// An error is the Newton correction at its point, where the mean Jacobian of `system`, scaled to
/// the diagonal at that point, stands in for the true one. The result is empty if a residual holds
/// NaN or Inf. Collective.
std::optional<ErrorSamples> sampleErrors(const NonlinearProblem& problem, NewtonSystem& system,
                                         const double* u);

}  // namespace HiSchur
