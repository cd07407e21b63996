#include "driver/Solution.hpp"

#include "HiSchur_config.h"
#include "adaptivity/IndexedLoad.hpp"
#include "adaptivity/SolutionNorm.hpp"
#include "core/Text.hpp"
#include "driver/Statistics.hpp"
#include "settings/ModelSettings.hpp"
#include "solver/SolverCore.hpp"

namespace HiSchur {
namespace {

/// A warning if the basis lacks a polynomial on which the load is not zero. Collective.
std::string loadBeyondBasis(const Problem& problem) {
  if (problem.loadTerms.empty()) return "";
  const IndexList own(*problem.basis);
  const IndexList terms(problem.loadTerms, own.dimension(), "the load");
  for (int k = 0; k < terms.size(); ++k) {
    // The higher terms of a physical variable are part of the error of any basis.
    if (problem.variables && degreeOf(terms[k]) > 1) continue;
    if (own.find(terms[k]) >= 0 || problem.load->getVector(k)->normInf() == 0) continue;
    return concat("The basis lacks the polynomial of column ", k + 1,
                  " of the right-hand side, so the statistics leave that part of the load out. "
                  "Enlarge the basis, or set \"Adaptivity/Statistics Tolerance\".");
  }
  return "";
}

Teuchos::RCP<MultiVector> solveOnce(const GalerkinOperator& A, Solver& solver,
                                    const Problem& problem, bool wantsEstimate, Outcome& outcome) {
  auto x = A.createVector();
  {
    const GalerkinSystem& system = GalerkinSystem::of(A);
    Teuchos::RCP<MultiVector> b;
    if (problem.loadTerms.empty()) {
      b = A.createVector();
      A.fromCoefficients(*problem.load, *b);
    } else {
      b = IndexedLoad(system, *problem.load, problem.loadTerms).vectorFor(system);
    }
    outcome.result = solver.solve(*b, *x);
  }
  addOnce(outcome.result.warnings, {loadBeyondBasis(problem)});
  if (!outcome.result.converged) return x;
  if (!wantsEstimate) {
    if (const auto norm = energyNorm(SolverCore::of(solver), *x)) outcome.energyNorm = norm->value;
    return x;
  }
  try {
    const MultiVector& f = *problem.load;
    if (!problem.quantities.is_null()) {
      outcome.estimate = estimateError(solver, *x, f, problem.loadTerms, *problem.quantities);
    } else {
      outcome.estimate = problem.loadTerms.empty()
                             ? estimateError(solver, *x)
                             : estimateError(solver, *x, f, problem.loadTerms);
    }
  } catch (const Error& error) {
    outcome.result.warnings.push_back(std::string("There is no error estimate. ") + error.what());
  }
  return x;
}

AdaptiveOptions adaptiveOptions(const Problem& problem, Report& report) {
  AdaptiveOptions options;
  options.monitor = [&report](const AdaptiveStep& step) { report.step(step); };
  options.quantities = problem.quantities;
  options.loadTerms = problem.loadTerms;
  return options;
}

void takeAdapted(AdaptiveResult& found, Outcome& outcome) {
  outcome.result = std::move(found.solve);
  outcome.result.converged = found.converged;
  outcome.result.failure = found.failure;
  outcome.basis = found.basis;
  outcome.coefficients = found.coefficients;
  outcome.estimate = found.estimate;
  outcome.steps = std::move(found.steps);
}

void solveByNewton([[maybe_unused]] const Problem& problem,
                   [[maybe_unused]] const Teuchos::ParameterList& parameters,
                   [[maybe_unused]] Report& report, [[maybe_unused]] Outcome& outcome) {
#ifdef HAVE_HISCHUR_NOX
  const auto u = Teuchos::rcp(new MultiVector(problem.load->getMap(), problem.basis->size()));
  const NonlinearModel& model = problem.nonlinear.value();
  if (readAdaptivitySettings(parameters, *u->getMap()->getComm()).tolerances.any()) {
    AdaptiveNewtonResult found = solveNonlinearAdaptively(problem.basis, model, *u, parameters, {},
                                                          adaptiveOptions(problem, report));
    outcome.modelCalls = found.calls;
    return takeAdapted(found, outcome);
  }
  NewtonOptions options;
  options.monitor = [&](const NewtonStep& step) { report.step(step); };
  const NewtonResult found = solveNonlinear(problem.basis, model, *u, parameters, options);
  outcome.result = static_cast<const SolveResult&>(found);
  outcome.newton = found.steps;
  outcome.modelCalls = found.calls;
  outcome.coefficients = u;
#else
  fail(
      "This build solves no nonlinear problems. Configure it with -DHiSchur_ENABLE_NOX=ON, or set ",
      "\"Problem/Nonlinearity\" to 0.");
#endif
}

void solveLinear(const Problem& problem, const Teuchos::ParameterList& parameters,
                 bool wantsEstimate, Report& report, Outcome& outcome) {
  const double start = MPI_Wtime();
  const auto A = problem.makeOperator();
  Teuchos::RCP<MultiVector> x;
  {
    Solver solver(A, parameters);
    solver.getPreconditioner()->setCoordinates(problem.coordinates);
    solver.getPreconditioner()->setNullSpace(problem.nullSpace);
    solver.getPreconditioner()->setComponentLabels(problem.componentLabels);
    solver.compute();
    const double ready = MPI_Wtime();
    solver.setMonitor([&](int iteration, double residual) {
      report.progress(iteration, residual, MPI_Wtime() - start);
    });
    if (SolverCore::of(solver).adaptivity().tolerances.any()) {
      AdaptiveResult found =
          solveAdaptively(solver, *problem.load, adaptiveOptions(problem, report));
      takeAdapted(found, outcome);
    } else {
      x = solveOnce(*A, solver, problem, wantsEstimate, outcome);
      outcome.result.setupSeconds = 0;
    }
    outcome.result.setupSeconds += ready - start;
    outcome.blockProducts = solver.getPreconditioner()->getNumBlockProducts();
    outcome.blockSolves = solver.getPreconditioner()->getNumBlockSolves();
  }  // The solver's memory is free before the solution is copied.
  if (!x.is_null()) outcome.coefficients = A->toCoefficients(*x);
  if (outcome.estimate) outcome.energyNorm = outcome.estimate->energyNorm;
}

}  // namespace

Outcome solveProblem(const Problem& problem, const Teuchos::ParameterList& parameters,
                     bool wantsEstimate, Report& report) {
  Outcome outcome;
  outcome.basis = problem.basis;
  if (problem.nonlinear) {
    solveByNewton(problem, parameters, report, outcome);
    if (wantsEstimate && !outcome.steps) {
      outcome.result.warnings.emplace_back(
          "A nonlinear problem has no error estimate on a fixed basis. Set \"Adaptivity/Statistics "
          "Tolerance\".");
    }
  } else {
    solveLinear(problem, parameters, wantsEstimate, report, outcome);
  }
  // Those of the problem have been printed, and the solver repeats some of them.
  std::vector<std::string> warnings = problem.warnings;
  addOnce(warnings, outcome.result.warnings);
  report.warn({warnings.begin() + std::ptrdiff_t(problem.warnings.size()), warnings.end()});
  outcome.result.warnings = warnings;
  outcome.mesh = problem.mesh;
  if (problem.variables) outcome.inputs = {problem.variables, &problem.variables->inputs};
  outcome.mean = computeMean(*outcome.basis, *outcome.coefficients);
  outcome.standardDeviation = computeStandardDeviation(*outcome.basis, *outcome.coefficients);
  outcome.maxMean = largestEntry(*outcome.mean);
  outcome.maxStandardDeviation = largestEntry(*outcome.standardDeviation);
  return outcome;
}

}  // namespace HiSchur
