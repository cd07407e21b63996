#pragma once

#include "adaptivity/BasisVector.hpp"
#include "adaptivity/StatisticsEstimator.hpp"
#include "solver/SolverCore.hpp"

namespace HiSchur {

/// The transposed system whose load is the derivative of the quantities' statistics. Its solution
/// says how much each residual matters to them (Bespalov, Praetorius, Rocchi and Ruggeri).
class DualProblem {
 public:
  /// Solves it on the basis of `solver`, which holds the basis of the call before. The result is
  /// null if there is no load yet, or if the solve fails; the estimate can do without. Collective.
  Teuchos::RCP<const MultiVector> solve(SolverCore& solver, const StatisticsEstimator& statistics,
                                        double tolerance);

 private:
  bool solveTransposed(SolverCore& solver, const MultiVector& b, MultiVector& y, double tolerance);

  /// The latest solution, as the guess for the next.
  BasisVector latest_;
  /// These two serve a system that is not symmetric.
  Teuchos::RCP<const GalerkinOperator> transposed_;
  std::optional<PreconditionerCore::Legacy> legacy_;
  bool hasFailed_ = false;
};

}  // namespace HiSchur
