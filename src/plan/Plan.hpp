#pragma once

/// \file
/// What will be built and run. A plan holds no Auto, and no other code decides anything: it only
/// reads the plan.

#include <optional>
#include <string>
#include <vector>

#include "krylov/SingleKrylov.hpp"
#include "operator/Snapshot.hpp"
#include "settings/PreconditionerSettings.hpp"
#include "settings/SolverSettings.hpp"

namespace HiSchur {

/// What a solver may assume of an approximate inverse.
struct Traits {
  bool symmetric = true;
  bool variable = false;
  bool transposable = true;

  /// Becomes the traits of something made of itself and `part`.
  void include(const Traits& part) {
    symmetric = symmetric && part.symmetric;
    variable = variable || part.variable;
    transposable = transposable && part.transposable;
  }
};

/// One M_0.
struct MeanPlan {
  MeanSettings settings;
  /// Whether some part relies on it being exact, which rules out single precision.
  bool mustBeExact = false;
  bool single = false;
  /// Whether Auto chose it, and so may choose another.
  bool automatic = false;
};

/// The ways to apply the inverse of a diagonal part D of the Galerkin matrix.
enum class Inverse {
  /// M_0 / E[psi_j^2] for each block.
  Mean,
  /// For a single block: what the mean package makes of the block itself, not of K_0.
  OwnBlock,
  /// A factorisation of the assembled D.
  Assembled,
  Krylov,
  ScaledMean,
  Kronecker,
  /// On the prolongators of the MueLu hierarchy that PartPlan::meanSolver names.
  CoupledMultigrid
};

struct PartPlan {
  Range blocks;
  Inverse inverse = Inverse::Mean;
  /// An index into Plan::meanSolvers.
  int meanSolver = 0;
  /// The tolerance of Inverse::Krylov.
  double tolerance = 0;
  /// Whether it is multiplied by E[psi_j^2]; see Norms::Ignored.
  bool timesNorms = false;
  /// Whether Inverse::ScaledMean has dense factors, and not sparse ones.
  bool denseFactors = false;
  /// The degree of the smoother of Inverse::CoupledMultigrid.
  int smoothingDegree = 0;
  /// The grids that it visits, and the smoothing degree on the last; 0 for a direct solve.
  int grids = 0;
  int coarsestDegree = 0;
  /// Whether it smooths with UncoupledSmoother, and so needs no nodal factors.
  bool uncoupled = false;
  /// Of sparse nodal factors: whether each application reads them anew from the K_i.
  bool rereadsFactors = false;
};

/// The blocks that a method solves for together, and the indices into Plan::parts of the solves.
struct StagePlan {
  Range blocks;
  int solve;
  /// Hierarchical Schur's pre- and post-correction.
  int pre;
  int post;
  /// Whether its post-correction improves the pre-correction's result, in place of a zero guess.
  bool keepsGuess = false;
};

/// A few iterations on the blocks of low degree alone; see solver/LowDegrees.hpp.
struct StartPlan {
  int blocks;
  /// It ends after so many iterations, or when its residual has fallen by this factor.
  int iterations;
  double reduction;
  /// A solve takes it only if its own residual must fall at least by this factor, and if the low
  /// blocks hold at least this share of the residual's norm.
  double neededReduction;
  double neededShare;
};

/// The reason that is reported for a choice which the user has made.
constexpr const char* asRequested = "as requested";

/// A line of the report.
struct Decision {
  /// Such as "level_solve". Several decisions may share one.
  std::string key;
  std::string choice;
  std::string reason;
};

struct Plan {
  Method method = Method::None;
  /// Whether the matrix is symmetric on the vectors that the Krylov method meets.
  bool symmetricMatrix = true;
  /// All blocks or, under Schur reduction, those below the top level.
  Range blocks;
  /// No two entries of these lists are alike. So two solves are the same exactly if their indices
  /// are.
  std::vector<MeanPlan> meanSolvers;
  std::vector<PartPlan> parts;
  std::vector<StagePlan> stages;
  /// Under Schur reduction, the part that solves the top level.
  std::optional<int> top;
  /// For each K_i, whether truncation keeps it.
  std::vector<bool> keptTerms;
  bool sweepsBack = true;
  int jacobiSteps = 0;
  int innerIterations = 0;
  /// See Norms::ScaledRows.
  bool scaledRows = false;
  /// Whether the dense factors of Scaled Mean are in single precision.
  bool singleFactors = false;
  /// Whether the Krylov method keeps its work vectors in single precision, and the share of a
  /// residual by which the products in that precision are expected to be wrong.
  bool singleVectors = false;
  double drift = 0;
  /// Only a method with work vectors in single precision can have these two.
  std::optional<StartPlan> start;
  std::optional<EarlyRestart> earlyRestart;
  /// Whether anything is in single precision without the user having asked for it.
  bool choseSingle = false;
  Traits traits;

  /// It is Free if only the columns of Dirichlet rows break the symmetry. The Solver then solves
  /// those rows first, and keeps all residuals and corrections zero there.
  Columns columns = Columns::All;
  /// Whether the Krylov method gets -A and -M, which are positive definite.
  bool negated = false;

  /// Empty in the application's own loop.
  std::optional<KrylovMethod> krylov;
  /// Why the Krylov method that the user named is unsound here; empty if it is sound.
  std::string unsound;

  std::vector<Decision> decisions;
  std::vector<std::string> warnings;
};

}  // namespace HiSchur
