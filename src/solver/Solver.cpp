#include <cmath>

#include "HiSchur_Solver.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "preconditioner/PreconditionerState.hpp"
#include "solver/Diagnosis.hpp"
#include "solver/MonitorGuard.hpp"
#include "solver/SolverLog.hpp"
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

struct Solver::State {
  void compute(bool allowSingle);
  SolveResult solveColumn(const MultiVector& b, MultiVector& x, const SolverLog& log);
  Krylov::Outcome improve(const MultiVector& r, double norm, MultiVector& x, double goal,
                          int mostIterations, const Krylov::Monitor& report);

  Teuchos::RCP<const GalerkinOperator> A;
  Teuchos::RCP<Preconditioner> preconditioner;
  Teuchos::RCP<SchurComplement> schur;
  std::optional<Krylov> krylov;
  /// Kept from one solve to the next.
  VectorPool pool;
  double tolerance = 0;
  int mostIterations = 0;
  bool reduces = false;
  std::string verbosity;
  std::function<void(int, double)> monitor;
  /// The count of the preconditioner's compute() calls when the Krylov method was chosen.
  int chosenFor = -1;
  std::vector<std::string> warnings;
  double setupSeconds = 0;
  Stopwatch computing{"Solver compute"};
  Stopwatch solving{"Solver solve"};
};

void Solver::State::compute(bool allowSingle) {
  PreconditionerState::of(*preconditioner)
      .serve({tolerance, allowSingle && krylov->toleratesSingle(), reduces});
  preconditioner->compute();
  if (!schur.is_null()) pool = {};  // the map of the reduced vectors is gone
  schur = reduces ? PreconditionerState::schurComplement(preconditioner) : Teuchos::null;
  warnings = krylov->choose(
      {A->isSymmetric(), preconditioner->isSymmetric(), preconditioner->isVariable()});
  chosenFor = preconditioner->getNumCompute();
}

Krylov::Outcome Solver::State::improve(const MultiVector& r, double norm, MultiVector& x,
                                       double goal, int iterations, const Krylov::Monitor& report) {
  const auto iterate = [&](const Teuchos::RCP<const Operator>& matrix, const MultiVector& residual,
                           double size, MultiVector& solution) {
    MonitorGuard guard(*preconditioner);
    Krylov::Outcome outcome = krylov->improve(
        matrix, Teuchos::rcpFromRef(guard), residual, size, solution, goal, iterations,
        [&](double reached) { guard.run([&] { report(reached); }); }, pool);
    guard.finish();
    return outcome;
  };
  if (schur.is_null()) return iterate(A, r, norm, x);
  // The top level's equations hold exactly, so the reduced residual is all of the full one.
  const auto reducedR = pool.take(schur->getDomainMap());
  MultiVector reducedE(schur->getDomainMap(), 1);
  schur->reduce(r, *reducedR);
  const double reducedNorm = euclideanNorm(*reducedR);
  Krylov::Outcome outcome;
  if (reducedNorm > goal) outcome = iterate(schur, *reducedR, reducedNorm, reducedE);
  const auto e = pool.take(r.getMap());
  schur->recover(r, reducedE, *e);
  if (std::isfinite(euclideanNorm(*e))) {
    addScaled(1, *e, x);
  } else {
    outcome.breakdown = Breakdown::NotFinite;
  }
  return outcome;
}

// The Krylov method's own residual drifts from the true one, so it is restarted from the true one
// until that meets the tolerance or stops falling.
SolveResult Solver::State::solveColumn(const MultiVector& b, MultiVector& x, const SolverLog& log) {
  const double bNorm = euclideanNorm(b);
  const double goal = tolerance * bNorm;
  Teuchos::RCP<MultiVector> computed;
  const MultiVector* r = &b;
  double norm = bNorm;
  const auto recomputeResidual = [&] {
    if (computed.is_null()) computed = pool.take(b.getMap());
    GalerkinSystem::of(*A).residual(readColumn(b, 0), readColumn(x, 0), writeColumn(*computed, 0));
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
    const int iteration = static_cast<int>(result.residualHistory.size()) - 1;
    log.iteration(iteration, relative(residual));
    if (monitor) monitor(iteration, relative(residual));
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
    const bool single =
        preconditioner->getChoices()["precision"].find("single") != std::string::npos;
    const bool ours =
        PreconditionerState::of(*preconditioner).parameters.get<std::string>("Precision") == "Auto";
    if (!(norm > goal && single && ours && result.iterations < mostIterations)) break;
    compute(false);  // Rule out our own choice of precision before blaming the problem.
  }
  result.relativeResidual = relative(norm);
  result.converged = norm <= goal;
  if (!result.converged)
    result.failure =
        diagnose(GalerkinSystem::of(*A), {result, outcome, warnings, tolerance, mostIterations});
  return result;
}

Solver::Solver(const Teuchos::RCP<const GalerkinOperator>& A,
               const Teuchos::ParameterList& parameters)
    : state_(std::make_unique<State>()) {
  state_->A = A;
  state_->preconditioner = Teuchos::rcp(new Preconditioner(A));
  setParameters(parameters);
}

Solver::~Solver() = default;

Teuchos::RCP<const Teuchos::ParameterList> Solver::getValidParameters() {
  auto valid = Teuchos::parameterList("HiSchur");
  valid->sublist("Preconditioner").setParameters(*Preconditioner::getValidParameters());
  Teuchos::ParameterList& solver = valid->sublist("Solver");
  Krylov::declare(solver);
  SolverLog::declare(solver);
  solver.set("Schur Reduction", false,
             "Eliminates the top level and iterates on the rest. Needs an exact or tightly "
             "converged level solve.");
  return valid;
}

void Solver::setParameters(const Teuchos::ParameterList& parameters) {
  Teuchos::ParameterList checked = parameters;
  for (const char* name : {"Problem", "Basis", "Output"}) checked.remove(name, false);
  std::optional<Krylov> krylov;
  collectively(*state_->A->getDomainMap()->getComm(), [&] {
    // The preconditioner checks its own sublist, which may be in Stokhos' words.
    Teuchos::ParameterList valid = *getValidParameters();
    checked = validated(checked, valid.set("Preconditioner", Teuchos::ParameterList()), "");
    krylov.emplace(checked.sublist("Solver"));
  });
  const Teuchos::ParameterList& solver = checked.sublist("Solver");
  requireSame(*state_->A->getDomainMap()->getComm(), solver, "Solver");
  state_->preconditioner->setParameters(checked.sublist("Preconditioner"));
  state_->krylov = std::move(krylov);
  state_->tolerance = solver.get<double>("Convergence Tolerance");
  state_->mostIterations = solver.get<int>("Maximum Iterations");
  state_->verbosity = solver.get<std::string>("Verbosity");
  state_->reduces =
      solver.get<bool>("Schur Reduction") && GalerkinSystem::of(*state_->A).levels().count() > 1;
}

void Solver::setMonitor(const std::function<void(int, double)>& monitor) {
  state_->monitor = monitor;
}

void Solver::compute() {
  state_->setupSeconds = state_->computing.time([&] { state_->compute(true); });
}

SolveResult Solver::solve(const MultiVector& b, MultiVector& x) {
  State& s = *state_;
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
    if (!std::isfinite(euclideanNorm(*x.getVector(c))))
      fail("Initial guess ", c, " holds NaN or Inf. Set it to zero.");
  }
  const bool ready =
      s.preconditioner->isComputed() && s.chosenFor == s.preconditioner->getNumCompute();
  if (!onAllRanks(*map.getComm(), ready)) compute();

  const SolverLog log(*this, s.verbosity, *map.getComm());
  SolveResult result;
  result.converged = true;
  const double seconds = s.solving.time([&] {
    for (std::size_t c = 0; c < b.getNumVectors(); ++c)
      keepWorst(result, s.solveColumn(*b.getVector(c), *x.getVectorNonConst(c), log));
  });
  result.solveSeconds = seconds;
  result.setupSeconds = s.setupSeconds;
  result.warnings = s.preconditioner->getWarnings();
  result.warnings.insert(result.warnings.end(), s.warnings.begin(), s.warnings.end());
  result.choices = s.preconditioner->getChoices();
  result.choices["solver"] = s.krylov->name() + (s.reduces ? " on the Schur complement" : "");
  log.result(result, *s.preconditioner);
  return result;
}

Teuchos::RCP<Preconditioner> Solver::getPreconditioner() const { return state_->preconditioner; }

}  // namespace HiSchur
