#include "adaptivity/DualProblem.hpp"

#include "adaptivity/SolutionNorm.hpp"
#include "core/HostData.hpp"
#include "preconditioner/BuiltPlan.hpp"

namespace HiSchur {

// Not every M_0 can be applied transposed, so the transposed K_i get one of their own.
bool DualProblem::solveTransposed(SolverCore& solver, const MultiVector& b, MultiVector& y,
                                  double tolerance) {
  const GalerkinOperator& A = *solver.matrix();
  transposed_ = transposed_.is_null() ? solver.system().transposed()
                                      : GalerkinSystem::of(*transposed_).withBasis(A.getBasis());
  const auto dual = solver.successor(transposed_, tolerance, legacy_);
  const auto ownB = transposed_->createVector();
  const auto ownY = transposed_->createVector();
  transposed_->fromCoefficients(*A.toCoefficients(b), *ownB);
  transposed_->fromCoefficients(*A.toCoefficients(y), *ownY);
  const bool converged = dual->solve(*ownB, *ownY, tolerance).converged;
  legacy_ = dual->preconditioner().legacy();
  A.fromCoefficients(*transposed_->toCoefficients(*ownY), y);
  return converged;
}

Teuchos::RCP<const MultiVector> DualProblem::solve(SolverCore& solver,
                                                   const StatisticsEstimator& statistics,
                                                   double tolerance) {
  if (hasFailed_ || statistics.quantities() == nullptr) return {};
  const GalerkinOperator& A = *solver.matrix();
  const SharedSnapshot snapshot = solver.prepare();
  const auto b = A.createVector();
  const Blocks load = {writeColumn(*b, 0), std::size_t(A.getBasis()->size())};
  if (!statistics.dualLoad(*snapshot, load)) return {};
  const Plan& plan = solver.preconditioner().built()->plan();
  for (const int row : boundaryRows(*snapshot, plan)) std::fill_n(load.row(row), load.stride, 0.0);

  const auto y = latest_.x.is_null() ? A.createVector() : latest_.extendedTo(A);
  try {
    hasFailed_ = !(plan.symmetricMatrix ? solver.solve(*b, *y, tolerance).converged
                                        : solveTransposed(solver, *b, *y, tolerance));
  } catch (const Error&) {
    hasFailed_ = true;
  }
  solver.pool() = {};
  if (hasFailed_) return {};
  latest_ = {solver.matrix(), y};
  return y;
}

}  // namespace HiSchur
