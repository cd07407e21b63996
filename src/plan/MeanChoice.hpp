#pragma once

/// \file
/// The step of makePlan() that settles "Mean Preconditioner Type" = Auto. All calls are collective.
///
/// Multigrid is preferred, since it scales. A factorisation is preferred where it costs no more
/// than a few multigrid set-ups and multigrid is in doubt. Each candidate that fails raises what a
/// factorisation may cost, since the later candidates are less likely to succeed.

#include <algorithm>
#include <optional>

#include "mean/MeanSolvers.hpp"
#include "plan/MeanCandidates.hpp"

namespace HiSchur {

/// What solves have shown of the M_0 that Auto chose.
enum class MeanDoubt {
  None,
  /// A solve was slow with it, so the candidates get a thorough probe.
  Slow,
  /// The solve was slow with the second choice too, so K_0 is factored if that fits in memory.
  StillSlow
};

/// The iteration at which a solve is to pause, so that the choice of M_0 can be judged again. It is
/// at most `mostIterations`.
inline int iterationOfReview(MeanDoubt doubt, int mostIterations) {
  // Few solves with a good M_0 take this long. A second choice gets half of the iterations that are
  // then left.
  constexpr int first = 60;
  return std::min(mostIterations, doubt == MeanDoubt::None ? first : (first + mostIterations) / 2);
}

struct MeanChoice {
  MeanSettings settings;
  /// The reason for the choice, which also lists all that was tried before it.
  std::string reason;
  /// Whether it converges on K_0 as fast as a good multigrid cycle, or nearly.
  bool adequate = true;
};

/// The package that reads `parameters`.
MeanType packageThatReads(const Teuchos::ParameterList& parameters);

/// Looks at K_0, and probes one candidate after another. Throws an Error if none can be built.
MeanChoice chooseMeanSolver(const Snapshot& snapshot, const Geometry& geometry,
                            MeanSolvers& meanSolvers, bool mayBeSingle, MeanDoubt doubt);

/// The same among MueLu's hierarchies alone, with at most `coarseRows` on the coarsest grid.
std::optional<MeanChoice> chooseMultigrid(const Snapshot& snapshot, const Geometry& geometry,
                                          MeanSolvers& meanSolvers, int coarseRows);

}  // namespace HiSchur
