#pragma once

#include <string>

#include "HiSchur_Solver.hpp"
#include "operator/GalerkinSystem.hpp"
#include "solver/Krylov.hpp"

namespace HiSchur {

/// What is known of a solve that missed its tolerance.
struct FailedSolve {
  const SolveResult& result;
  const Krylov::Outcome& last;
  /// Why the chosen Krylov method is unsound, if it is.
  const std::vector<std::string>& unsound;
  double tolerance;
  int mostIterations;
};

/// The cause and the remedy, the same on all ranks. Collective, since it examines K_0.
std::string diagnose(GalerkinSystem& system, const FailedSolve& solve);

}  // namespace HiSchur
