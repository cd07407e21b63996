#include "solver/SolverCore.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "solver/Refinement.hpp"

namespace HiSchur {
namespace {

/// Makes `all` the result of the worse of itself and `one`.
void keepWorst(SolveResult& all, SolveResult one) {
  const int iterations = std::max(all.iterations, one.iterations);
  const auto condition = std::max(all.conditionEstimate, one.conditionEstimate);
  const double residual =
      std::isnan(one.relativeResidual) ? NAN : std::max(all.relativeResidual, one.relativeResidual);
  if (all.converged && (!one.converged || one.iterations >= all.iterations)) all = std::move(one);
  all.iterations = iterations;
  all.conditionEstimate = condition;
  all.relativeResidual = residual;
}

}  // namespace

SolverCore::SolverCore(const Solver& owner, const Teuchos::RCP<const GalerkinOperator>& A)
    : owner_(owner),
      A_(A),
      preconditioner_(Teuchos::rcp(new Preconditioner(A))),
      M_(PreconditionerCore::of(*preconditioner_)) {}

void SolverCore::setSettings(SolverSettings fresh) {
  const Space& space = system().space();
  const bool reduces = fresh.reduces && space.levels().count() > 1;
  M_.setContext({true,
                 fresh.method,
                 fresh.tolerance,
                 reduces,
                 {},
                 {},
                 fresh.threads,
                 fresh.belosParameters.numParams() > 0});
  pool_.keepOnly(*space.map());
  settings_ = std::move(fresh);
}

std::unique_ptr<SolverCore> SolverCore::successor(
    const Teuchos::RCP<const GalerkinOperator>& A, double tolerance,
    const std::optional<PreconditionerCore::Legacy>& earlier) const {
  auto next = std::make_unique<SolverCore>(owner_, A);
  SolverSettings settings = settings_;
  settings.tolerance = tolerance;
  next->setSettings(std::move(settings));
  next->adaptivity_ = adaptivity_;
  next->monitor_ = monitor_;
  next->M_.succeed(M_, earlier);
  return next;
}

void SolverCore::compute() {
  setupSeconds_ = computing_.time([&] { preconditioner_->compute(); });
}

SharedSnapshot SolverCore::prepare() {
  if (!onAllRanks(system().space().comm(), preconditioner_->isComputed())) compute();
  SharedSnapshot snapshot = system().latest();

  // A preconditioner of earlier values still serves, unless the plan rests on what has changed.
  const SharedSnapshot planned = M_.built()->snapshot();
  if (planned == snapshot) return snapshot;
  bool alike = planned->isSymmetric() == snapshot->isSymmetric() &&
               planned->isSymmetricWhereFree() == snapshot->isSymmetricWhereFree();
  for (int r = 0; r < snapshot->rows(); ++r)
    alike = alike && planned->structure().isDirichlet(r) == snapshot->structure().isDirichlet(r);
  if (M_.context().reduces || !onAllRanks(snapshot->comm(), alike)) M_.build(snapshot);
  return snapshot;
}

SolveResult SolverCore::solve(const MultiVector& b, MultiVector& x, std::optional<double> tolerance,
                              Teuchos::RCP<const MultiVector>* residual, int mostIterations) {
  const SharedSnapshot snapshot = prepare();
  const SolverLog log = this->log();
  const auto monitor = [&](int iteration, double residual) {
    log.iteration(iteration, residual);
    if (monitor_) monitor_(iteration, residual);
  };
  SolverSettings settings = settings_;
  settings.tolerance = tolerance.value_or(settings_.tolerance);
  settings.mostIterations = std::min(settings.mostIterations, mostIterations);

  SolveResult result;
  result.converged = true;
  bool waived = false;
  std::string warning;
  const double seconds = solving_.time([&] {
    Refinement refinement(snapshot, M_, settings, pool_, monitor);
    // The pool tells its vectors apart by the address of their Map. So b and x are viewed on the
    // operator's own Map object.
    const MultiVector ownB(b, A_->getDomainMap());
    MultiVector ownX(x, A_->getDomainMap());
    for (std::size_t c = 0; c < b.getNumVectors(); ++c)
      keepWorst(result, refinement.solve(*ownB.getVector(c), *ownX.getVectorNonConst(c)));
    waived = refinement.waivedPlainTest();
    warning = refinement.warning();
    if (residual != nullptr) *residual = refinement.residual();
  });

  const BuiltPlan& built = *M_.built();
  result.solveSeconds = seconds;
  result.setupSeconds = setupSeconds_;
  result.warnings = system().warnings();
  for (const auto& more : {built.warnings(), settings_.warnings}) addOnce(result.warnings, more);
  addOnce(result.warnings, {warning, built.plan().unsound});
  result.choices = built.choices();
  result.reasons = built.reasons();
  if (waived) {
    result.choices["plain_residual_test"] = "waived";
    result.reasons["plain_residual_test"] =
        "rounding in the largest rows alone exceeds the tolerance; each component was tested on "
        "its own";
  }
  log.result(result, *preconditioner_, tolerance ? Teuchos::VERB_MEDIUM : Teuchos::VERB_LOW);
  return result;
}

}  // namespace HiSchur
