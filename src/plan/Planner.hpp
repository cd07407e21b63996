#pragma once

#include "plan/MeanChoice.hpp"
#include "plan/Plan.hpp"

namespace HiSchur {

/// What a preconditioner must know of the solver around it, and cannot learn from its own
/// parameters.
struct SolverContext {
  /// Whether a Solver iterates, and not the application's own loop.
  bool insideSolver = false;
  /// The Solver's method; empty for Auto.
  std::optional<KrylovMethod> krylov;
  double tolerance = 1e-8;
  /// Whether the top level is eliminated.
  bool reduces = false;
  Teuchos::RCP<const Operator> applicationSolver;
  Geometry geometry;
  /// The threads of the Solver. With 0, there are as many as Kokkos has.
  int threads = 0;
  /// Whether the user has set parameters that only a Belos manager reads.
  bool needsManager = false;
};

/// What solves with earlier plans for the same snapshot have shown.
struct FailureHistory {
  /// Whether a solve failed with an M_0 of earlier values.
  bool staleMeanSolver = false;
  MeanDoubt meanDoubt = MeanDoubt::None;
  bool singleVectorsStalled = false;
  bool singleStalled = false;
  /// Whether CG has met a direction of the wrong sign, and what the user should know of that.
  bool indefinite = false;
  std::string indefiniteWarning;
  /// Whether that was the matrix's fault alone, so that MINRES, which never restarts, can go on.
  bool suitsMinres = false;
  /// Whether a load lay on a Dirichlet row that depends on the random variables.
  bool randomConstraints = false;
};

/// The factor by which a cycle of `part`, taken as an iteration for K_0 alone, changes the error.
/// Jacobi's method diverges under strong convection, and only a trial tells. Collective.
using CycleTrial = double(const Snapshot& snapshot, const MeanInverse& hierarchy, PartPlan part);

/// Decides every Auto, from the settings and from what it measures on the snapshot and on the M_0
/// in `meanSolvers`. Throws an Error for settings that cannot work. Collective.
Plan makePlan(const PreconditionerSettings& settings, const SolverContext& context,
              const FailureHistory& failures, const Snapshot& snapshot, MeanSolvers& meanSolvers,
              CycleTrial* tryCycle);

}  // namespace HiSchur
