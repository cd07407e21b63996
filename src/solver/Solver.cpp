#include <cmath>

#include "HiSchur_Solver.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Threads.hpp"
#include "operator/GalerkinSystem.hpp"
#include "solver/Refinement.hpp"
#include "solver/SolverLog.hpp"
#include "solver/SolverState.hpp"
#include "solver/VectorOperations.hpp"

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

void SolverState::setSettings(SolverSettings fresh) {
  const Space& space = GalerkinSystem::of(*A).space();
  const bool reduces = fresh.reduces && space.levels().count() > 1;
  PreconditionerState::of(*preconditioner)
      .setPurpose({true,
                   fresh.method,
                   fresh.tolerance,
                   reduces,
                   {},
                   {},
                   fresh.threads,
                   fresh.belosParameters.numParams() > 0});
  pool.keepOnly(*space.map());
  settings = std::move(fresh);
}

SharedSnapshot SolverState::prepare(Solver& solver) {
  if (!onAllRanks(*A->getDomainMap()->getComm(), preconditioner->isComputed())) solver.compute();
  SharedSnapshot snapshot = GalerkinSystem::of(*A).latest();
  // A preconditioner of earlier values still serves, unless the plan rests on what has changed.
  PreconditionerState& M = PreconditionerState::of(*preconditioner);
  const SharedSnapshot planned = M.built->snapshot();
  if (planned == snapshot) return snapshot;
  const bool alike = planned->isSymmetric() == snapshot->isSymmetric() &&
                     planned->isSymmetricWhereFree() == snapshot->isSymmetricWhereFree() &&
                     planned->scales().decoupled == snapshot->scales().decoupled;
  if (M.purpose.reduces || !onAllRanks(snapshot->comm(), alike)) M.build(snapshot);
  return snapshot;
}

Solver::Solver(const Teuchos::RCP<const GalerkinOperator>& A,
               const Teuchos::ParameterList& parameters)
    : state_(std::make_unique<SolverState>()) {
  state_->A = A;
  state_->preconditioner = Teuchos::rcp(new Preconditioner(A));
  setParameters(parameters);
}

Solver::~Solver() = default;

Teuchos::RCP<const Teuchos::ParameterList> Solver::getValidParameters() {
  auto valid = Teuchos::parameterList("HiSchur");
  valid->sublist("Preconditioner").setParameters(*Preconditioner::getValidParameters());
  valid->sublist("Solver").setParameters(validSolverParameters());
  valid->sublist("Adaptivity").setParameters(validAdaptivityParameters());
  return valid;
}

void Solver::setParameters(const Teuchos::ParameterList& parameters) {
  Teuchos::ParameterList checked = parameters;
  for (const char* name : sublistsBesideSolver) checked.remove(name, false);
  const Space& space = GalerkinSystem::of(*state_->A).space();
  SolverSettings settings;
  collectively(space.comm(), [&] {
    // The preconditioner checks its own sublist, which may be in Stokhos' words.
    Teuchos::ParameterList valid = *getValidParameters();
    checked = validated(checked, valid.set("Preconditioner", Teuchos::ParameterList()), "");
    settings = readSolverSettings(checked.sublist("Solver"), Krylov::belosNames());
    if (settings.method) Krylov(*settings.method, settings);  // checks Belos' parameters
  });
  requireSame(space.comm(), checked.sublist("Solver"), "Solver");
  requireSame(space.comm(), checked.sublist("Adaptivity"), "Adaptivity");
  state_->preconditioner->setParameters(checked.sublist("Preconditioner"));
  state_->setSettings(std::move(settings));
  state_->adaptivity = readAdaptivitySettings(checked.sublist("Adaptivity"));
}

void Solver::setMonitor(const std::function<void(int, double)>& monitor) {
  state_->monitor = monitor;
}

void Solver::compute() {
  state_->setupSeconds = state_->computing.time([&] { state_->preconditioner->compute(); });
}

SolveResult Solver::solve(const MultiVector& b, MultiVector& x) {
  SolverState& s = *state_;
  const ThreadScope threads(PreconditionerState::of(*s.preconditioner).threads());
  const Map& map = *s.A->getDomainMap();
  requireMapOnEachRank(b, map, "The right-hand side",
                       "the operator's getRangeMap(), and fill it with fromCoefficients()");
  requireMapOnEachRank(x, map, "The solution vector",
                       "the operator's getDomainMap(), or with createVector()");
  requireSame(*map.getComm(), static_cast<int>(b.getNumVectors()), "numbers of right-hand sides");
  requireSame(*map.getComm(), static_cast<int>(x.getNumVectors()), "numbers of solution vectors");
  if (b.getNumVectors() != x.getNumVectors()) {
    fail("There are ", b.getNumVectors(), " right-hand sides and ", x.getNumVectors(),
         " solution vectors. Give both the same number.");
  }
  if (!onAllRanks(*map.getComm(), !ColumnApply::overlap(b, x))) {
    fail("The solution vector shares memory with the right-hand side. Give it memory of its own.");
  }
  for (std::size_t c = 0; c < b.getNumVectors(); ++c) {
    if (!std::isfinite(euclideanNorm(*b.getVector(c))))
      fail("Right-hand side ", c, " holds NaN or Inf. Check how it is assembled.");
    if (!isZero(*x.getVector(c)) && !std::isfinite(euclideanNorm(*x.getVector(c))))
      fail("Initial guess ", c, " holds NaN or Inf. Set it to zero.");
  }
  const SharedSnapshot snapshot = s.prepare(*this);

  const SolverLog log(*this, s.settings.verbosity, *map.getComm());
  const auto monitor = [&](int iteration, double residual) {
    log.iteration(iteration, residual);
    if (s.monitor) s.monitor(iteration, residual);
  };
  SolveResult result;
  result.converged = true;
  bool waived = false;
  std::vector<std::string> warnings = s.settings.warnings;
  const double seconds = s.solving.time([&] {
    Refinement refinement(snapshot, *s.preconditioner, s.settings, s.pool, monitor);
    // Views on the operator's own Map object, by which the pool knows its vectors.
    const MultiVector ownB(b, s.A->getDomainMap());
    MultiVector ownX(x, s.A->getDomainMap());
    for (std::size_t c = 0; c < b.getNumVectors(); ++c)
      keepWorst(result, refinement.solve(*ownB.getVector(c), *ownX.getVectorNonConst(c)));
    waived = refinement.waivedPlainTest();
    if (!refinement.warning().empty()) warnings.push_back(refinement.warning());
  });
  const BuiltPlan& built = *PreconditionerState::of(*s.preconditioner).built;
  result.solveSeconds = seconds;
  result.setupSeconds = s.setupSeconds;
  result.warnings = built.warnings();
  result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
  if (!built.plan().unsound.empty()) result.warnings.push_back(built.plan().unsound);
  result.choices = built.choices();
  result.reasons = built.reasons();
  if (waived) {
    result.choices["plain_residual_test"] = "waived";
    result.reasons["plain_residual_test"] =
        "rounding in the largest rows alone exceeds the tolerance; each field was tested on its "
        "own";
  }
  log.result(result, *s.preconditioner);
  return result;
}

Teuchos::RCP<Preconditioner> Solver::getPreconditioner() const { return state_->preconditioner; }

}  // namespace HiSchur
