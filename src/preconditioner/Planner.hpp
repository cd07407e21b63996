#pragma once

#include "preconditioner/MeanCandidates.hpp"
#include "preconditioner/Plan.hpp"

namespace HiSchur {

/// What surrounds a preconditioner, and its parameters leave open.
struct Purpose {
  /// Whether a Solver iterates, and not the application's own loop.
  bool insideSolver = false;
  /// The Solver's method; empty for Auto.
  std::optional<KrylovMethod> krylov;
  double tolerance = 1e-8;
  /// Whether the top level is eliminated.
  bool reduces = false;
  Teuchos::RCP<const Operator> applicationMean;
  Geometry geometry;
  /// The Solver's; 0 leaves it to Kokkos.
  int threads = 0;
  /// Whether the user has set parameters that only a Belos manager reads.
  bool needsManager = false;
};

/// What solves with earlier plans for the same snapshot have shown.
struct Setbacks {
  /// Whether a solve failed with an M_0 of earlier values.
  bool staleMean = false;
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

/// Decides every Auto, from the settings and from what it measures on the snapshot and on the M_0
/// in `means`. Throws an Error for settings that cannot work. Collective.
Plan makePlan(const PreconditionerSettings& settings, const Purpose& purpose,
              const Setbacks& setbacks, const Snapshot& snapshot, MeanSolvers& means);

}  // namespace HiSchur
