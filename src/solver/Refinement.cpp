#include "solver/Refinement.hpp"

#include <cmath>

#include "solver/MonitorGuard.hpp"
#include "solver/VectorOperations.hpp"

namespace HiSchur {

Refinement::Refinement(const SharedSnapshot& snapshot, const Preconditioner& preconditioner,
                       const SolverSettings& settings, VectorPool& pool, Monitor monitor)
    : snapshot_(snapshot),
      A_(snapshot),
      preconditioner_(preconditioner),
      state_(PreconditionerState::of(preconditioner)),
      settings_(settings),
      pool_(pool),
      monitor_(std::move(monitor)),
      diagnosis_(snapshot) {
  followPlan();
}

void Refinement::followPlan() {
  krylov_.emplace(plan().krylov.value(), settings_);
  if (plan().top) schur_.emplace(state_.built, state_.map);
}

/// Rules out our own choices before the problem is blamed. False if none is left to rule out.
bool Refinement::replan() {
  if (!plan().choseSingle) return false;
  Setbacks setbacks = state_.built->setbacks();
  setbacks.singleStalled = true;
  schur_.reset();
  state_.build(snapshot_, setbacks);
  followPlan();
  return true;
}

Krylov::Outcome Refinement::iterate(const Operator& matrix, const MultiVector& r, double norm,
                                    MultiVector& x, double goal, int mostIterations,
                                    const Krylov::Monitor& report) {
  MonitorGuard guard(preconditioner_);
  Krylov::Outcome outcome = krylov_->improve(
      Teuchos::rcpFromRef(matrix), Teuchos::rcpFromRef(guard), r, norm, x, goal, mostIterations,
      [&](double reached) { guard.run([&] { report(reached); }); }, pool_);
  guard.finish();
  return outcome;
}

Krylov::Outcome Refinement::improve(const MultiVector& r, double norm, MultiVector& x, double goal,
                                    int mostIterations, const Krylov::Monitor& report) {
  if (!schur_) return iterate(A_, r, norm, x, goal, mostIterations, report);
  // The top level's equations hold exactly, so the reduced residual is all of the full one.
  const auto reducedR = pool_.take(schur_->getDomainMap());
  MultiVector reducedE(schur_->getDomainMap(), 1);
  schur_->reduce(r, *reducedR);
  const double reducedNorm = euclideanNorm(*reducedR);
  Krylov::Outcome outcome;
  if (reducedNorm > goal)
    outcome = iterate(*schur_, *reducedR, reducedNorm, reducedE, goal, mostIterations, report);
  const auto e = pool_.take(r.getMap());
  schur_->recover(r, reducedE, *e);
  if (std::isfinite(euclideanNorm(*e))) {
    addScaled(1, *e, x);
  } else {
    outcome.breakdown = Breakdown::NotFinite;
  }
  return outcome;
}

SolveResult Refinement::solve(const MultiVector& b, MultiVector& x) {
  const int mostIterations = settings_.mostIterations;
  const double bNorm = euclideanNorm(b);
  const double goal = settings_.tolerance * bNorm;
  Teuchos::RCP<MultiVector> computed;
  const MultiVector* r = &b;
  double norm = bNorm;
  const auto recomputeResidual = [&] {
    if (computed.is_null()) computed = pool_.take(b.getMap());
    snapshot_->residual(readColumn(b, 0), readColumn(x, 0), writeColumn(*computed, 0));
    r = computed.get();
    norm = euclideanNorm(*r);
  };
  if (euclideanNorm(x) != 0) {
    recomputeResidual();
    if (!(norm < 1e3 * bNorm)) {  // Such a guess is worse than none, and costs digits.
      x.putScalar(0);
      r = &b;
      norm = bNorm;
    }
  }

  SolveResult result;
  const auto relative = [&](double residual) { return bNorm > 0 ? residual / bNorm : 0.0; };
  result.residualHistory = {relative(norm)};
  const Krylov::Monitor report = [&](double residual) {
    result.residualHistory.push_back(relative(residual));
    monitor_(static_cast<int>(result.residualHistory.size()) - 1, relative(residual));
  };
  Krylov::Outcome outcome;
  while (norm > goal && result.iterations < mostIterations) {
    const double before = norm;
    const double aim = result.iterations == 0 ? goal : std::min(goal, norm / 4);
    outcome = improve(*r, norm, x, aim, mostIterations - result.iterations, report);
    result.iterations += outcome.iterations;
    result.conditionEstimate = std::max(result.conditionEstimate, outcome.conditionEstimate);

    recomputeResidual();
    if (outcome.breakdown == Breakdown::None && outcome.complaint.empty() && norm < before / 2)
      continue;
    if (!(norm > goal && result.iterations < mostIterations && replan())) break;
  }
  result.relativeResidual = relative(norm);
  result.converged = norm <= goal;
  if (!result.converged) {
    result.failure =
        diagnosis_.explain({result, outcome, plan().unsound, settings_.tolerance, mostIterations});
  }
  return result;
}

}  // namespace HiSchur
