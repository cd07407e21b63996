#pragma once

#include "HiSchur_Solver.hpp"
#include "core/Stopwatch.hpp"
#include "operator/Snapshot.hpp"
#include "settings/AdaptivitySettings.hpp"
#include "settings/SolverSettings.hpp"
#include "solver/VectorPool.hpp"

namespace HiSchur {

/// The inside of a Solver, which the error estimate and the adaptive solve also reach.
struct SolverState {
  static SolverState& of(const Solver& solver) { return *solver.state_; }

  /// Tells the preconditioner what surrounds it, which discards what it has built. Collective.
  void setSettings(SolverSettings fresh);

  /// Computes if need be, and returns the operator's latest snapshot. Collective.
  SharedSnapshot prepare(Solver& solver);

  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<Preconditioner> preconditioner;
  SolverSettings settings;
  AdaptivitySettings adaptivity;
  /// Kept from one solve to the next.
  VectorPool pool;
  std::function<void(int, double)> monitor;
  double setupSeconds = 0;
  Stopwatch computing{"Solver compute"};
  Stopwatch solving{"Solver solve"};
};

}  // namespace HiSchur
