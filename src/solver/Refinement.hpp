#pragma once

#include "HiSchur_Solver.hpp"
#include "operator/SnapshotOperator.hpp"
#include "preconditioner/PreconditionerState.hpp"
#include "preconditioner/SchurReduction.hpp"
#include "solver/Diagnosis.hpp"

namespace HiSchur {

/// Solves with one snapshot. A Krylov method's own residual drifts from the true one, so it is
/// restarted from the true one until that passes or stops falling. Where the plan may be to blame
/// for a failure, the preconditioner gets a new plan.
class Refinement {
 public:
  using Monitor = std::function<void(int iteration, double relativeResidual)>;

  /// `preconditioner` is computed. It, `settings` and `pool` must outlive this.
  Refinement(const SharedSnapshot& snapshot, const Preconditioner& preconditioner,
             const SolverSettings& settings, VectorPool& pool, Monitor monitor);

  /// For one column, from the guess in `x`. Collective.
  SolveResult solve(const MultiVector& b, MultiVector& x);

 private:
  const Plan& plan() const { return state_.built->plan(); }
  void followPlan();
  bool replan();
  Krylov::Outcome iterate(const Operator& matrix, const MultiVector& r, double norm, MultiVector& x,
                          double goal, int mostIterations, const Krylov::Monitor& report);
  Krylov::Outcome improve(const MultiVector& r, double norm, MultiVector& x, double goal,
                          int mostIterations, const Krylov::Monitor& report);

  SharedSnapshot snapshot_;
  SnapshotOperator A_;
  const Preconditioner& preconditioner_;
  PreconditionerState& state_;
  const SolverSettings& settings_;
  VectorPool& pool_;
  Monitor monitor_;
  Diagnosis diagnosis_;
  std::optional<Krylov> krylov_;
  std::optional<SchurReduction> schur_;
};

}  // namespace HiSchur
