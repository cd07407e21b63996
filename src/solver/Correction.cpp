#include "solver/Correction.hpp"

#include <cmath>

#include "solver/MonitorGuard.hpp"
#include "solver/VectorOperations.hpp"

namespace HiSchur {
namespace {

const Plan& planOf(const Preconditioner& preconditioner) {
  return PreconditionerState::of(preconditioner).built->plan();
}

RowFactors inverseFactors(RowFactors factors) {
  if (!factors) return factors;
  for (double& factor : *factors) factor = 1 / factor;
  return factors;
}

/// Leaves x finite.
void addIfFinite(const MultiVector& e, MultiVector& x, Krylov::Outcome& outcome) {
  if (std::isfinite(euclideanNorm(e))) {
    addScaled(1, e, x);
  } else {
    outcome.breakdown = Breakdown::NotFinite;
  }
}

}  // namespace

double weightedNorm(const MultiVector& r, const RowFactors& weights, VectorPool& pool) {
  if (!weights) return euclideanNorm(r);
  const auto scaled = pool.take(r.getMap());
  scaleRows(1, weights, r, *scaled);
  return euclideanNorm(*scaled);
}

Correction::Correction(const SharedSnapshot& snapshot, const Preconditioner& preconditioner,
                       const SolverSettings& settings, VectorPool& pool)
    : A_(snapshot),
      preconditioner_(preconditioner),
      pool_(pool),
      rows_(snapshot->rows()),
      sign_(planOf(preconditioner).negated ? -1 : 1),
      krylov_(planOf(preconditioner).krylov.value(), settings) {
  const PreconditionerState& state = PreconditionerState::of(preconditioner);
  const Plan& plan = planOf(preconditioner);
  if (plan.top) schur_.emplace(state.built, state.map);
  for (int r = 0; plan.columns == Columns::Free && r < rows_; ++r) {
    if (snapshot->scales().decoupled[r]) solvedRows_.push_back(r);
  }
}

Krylov::Outcome Correction::iterate(const Operator& matrix, const MultiVector& r, MultiVector& x,
                                    const Task& task) {
  const ScaledOperator A(matrix, sign_, task.weights, rows_, {}, pool_);
  const ScaledOperator M(preconditioner_, sign_, inverseFactors(task.weights), rows_, solvedRows_,
                         pool_);
  MonitorGuard guard(M);
  const auto run = [&](const MultiVector& residual, MultiVector& solution) {
    return krylov_.improve(
        Teuchos::rcpFromRef(A), Teuchos::rcpFromRef(guard), residual, task.norm, solution,
        task.goal, task.mostIterations,
        [&](double reached) { guard.run([&] { task.report(reached); }); }, pool_);
  };
  Krylov::Outcome outcome;
  if (task.weights || sign_ != 1) {
    const auto scaled = pool_.take(r.getMap());
    const auto e = pool_.take(r.getMap());
    scaleRows(sign_, task.weights, r, *scaled);
    e->putScalar(0);
    outcome = run(*scaled, *e);
    scaleRows(1, task.weights, *e, *e);
    addIfFinite(*e, x, outcome);
  } else {
    outcome = run(r, x);
  }
  guard.finish();
  return outcome;
}

Krylov::Outcome Correction::improve(const MultiVector& r, MultiVector& x, const Task& task) {
  if (!schur_) return iterate(A_, r, x, task);
  // The top level's equations hold exactly, so the reduced residual is all of the full one.
  const auto reducedR = pool_.take(schur_->getDomainMap());
  MultiVector reducedE(schur_->getDomainMap(), 1);
  schur_->reduce(r, *reducedR);
  Task reduced = task;
  reduced.norm = weightedNorm(*reducedR, task.weights, pool_);
  Krylov::Outcome outcome;
  if (reduced.norm > task.goal) outcome = iterate(*schur_, *reducedR, reducedE, reduced);
  const auto e = pool_.take(r.getMap());
  schur_->recover(r, reducedE, *e);
  addIfFinite(*e, x, outcome);
  return outcome;
}

}  // namespace HiSchur
