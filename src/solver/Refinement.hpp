#pragma once

#include "HiSchur_Solver.hpp"
#include "preconditioner/PreconditionerCore.hpp"
#include "solver/ConvergenceTest.hpp"
#include "solver/Correction.hpp"
#include "solver/Diagnosis.hpp"

namespace HiSchur {

/// Solves with one snapshot. A Krylov method watches one norm of its own residual, so it is
/// restarted from the true one, towards whatever the convergence test still lacks, until that
/// passes or stops gaining. Where the plan may be to blame for a failure, the preconditioner gets a
/// new plan.
class Refinement {
 public:
  using Monitor = std::function<void(int iteration, double relativeResidual)>;

  /// `core` is computed. It, `settings` and `pool` must outlive this.
  Refinement(const SharedSnapshot& snapshot, PreconditionerCore& core,
             const SolverSettings& settings, VectorPool& pool, Monitor monitor);

  /// For one column, from the guess in `x`. Collective.
  SolveResult solve(const MultiVector& b, MultiVector& x);

  /// b - A x for the latest column, or null if that x is zero.
  const Teuchos::RCP<MultiVector>& residual() const { return residual_; }

  /// Whether any column has converged with a residual that rounding keeps above the tolerance.
  bool waivedPlainTest() const { return waived_; }

  /// Empty if there is none.
  const std::string& warning() const { return warning_; }

 private:
  /// The solve of one column.
  struct Column {
    const MultiVector& b;
    MultiVector& x;
    ConvergenceTest test;
    /// The residual. It is null while x is zero, since it then equals b.
    Teuchos::RCP<MultiVector> r;
    ConvergenceTest::Assessment status;
    SolveResult result;

    double relative(double norm) const { return test.loadNorm() > 0 ? norm / test.loadNorm() : 0; }
  };

  const Plan& plan() const { return core_.built()->plan(); }
  void replan(const FailureHistory& failures);
  bool replanAfter(const KrylovOutcome& outcome, int iterations);
  const MeanPlan* replaceableMeanSolver() const;
  int nextReview(int iterations) const;
  bool replaceWeakMeanSolver();
  void assess(Column& column, bool isGuess);
  void start(Column& column);
  void removeRoundingNoise(Column& column);
  KrylovOutcome correct(Column& column, bool isGuess, int lastIteration);

  SharedSnapshot snapshot_;

  PreconditionerCore& core_;
  const SolverSettings& settings_;
  VectorPool& pool_;
  Monitor monitor_;
  Diagnosis diagnosis_;
  std::optional<Correction> correction_;
  Teuchos::RCP<MultiVector> residual_;
  bool waived_ = false;
  /// Whether the present M_0 has been found not to blame for a slow solve.
  bool meanSolverIsCleared_ = false;
  std::string warning_;
};

}  // namespace HiSchur
