#pragma once

/// \file
/// The size of a solution, to which its error is compared. All calls are collective.

#include <optional>

#include "solver/SolverCore.hpp"
#include "structure/RowGroups.hpp"

namespace HiSchur {

/// The Dirichlet rows and those with a penalty, in ascending order. They are not part of the
/// solution's error, and a penalty would drown its norm.
std::vector<int> boundaryRows(const Snapshot& snapshot, const Plan& plan);

/// -1 for a negative definite K_0, and else 1.
inline double signOfMean(const Snapshot& snapshot) {
  return snapshot.properties().negative ? -1 : 1;
}

struct SolutionNorm {
  double value = 0;
  /// Whether boundary values or an offset were left out, so that the entries may be far larger.
  bool hasOffset = false;
};

/// The load b of a solution x and its residual b - A x, which save products. Both may be null.
struct KnownResidual {
  Teuchos::RCP<const MultiVector> b;
  Teuchos::RCP<const MultiVector> r;
};

/// The root of |x^T A x| without the boundary rows. If boundary values make up much of that, it is
/// the energy that K_0 gives to the differences between neighbours. Empty if the system is known
/// not to be symmetric and definite.
std::optional<SolutionNorm> energyNorm(SolverCore& solver, const MultiVector& x,
                                       const KnownResidual& known = {});

/// The same with the diagonal of K_0 for each polynomial, in the place of A. A group that is nearly
/// constant in space counts without its average.
SolutionNorm diagonalNorm(const Snapshot& snapshot, const Plan& plan, const RowGroups& groups,
                          const MultiVector& x);

/// How the fluctuation of a solution is shared among its polynomials.
struct FluctuationShares {
  /// `scale` is a rough size of `u`.
  FluctuationShares(const Snapshot& snapshot, const RowGroups& groups, ConstBlocks u, double scale);

  /// The sum of |u_j^T K_0 u_j| E[psi_j^2] within each group, over the square of the scale.
  std::vector<double> energies;
  /// For each block, the sum of its shares in all groups. That of the mean is zero.
  std::vector<double> ofBlocks;
};

}  // namespace HiSchur
