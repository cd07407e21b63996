#include "driver/Solution.hpp"

#include "adaptivity/SolutionNorm.hpp"
#include "driver/Answers.hpp"
#include "solver/SolverState.hpp"

namespace HiSchur {
namespace {

Teuchos::RCP<MultiVector> solveOnce(const GalerkinOperator& A, Solver& solver,
                                    const MultiVector& load, bool wantsEstimate, Outcome& outcome) {
  auto x = A.createVector();
  {
    const auto b = A.createVector();
    A.fromCoefficients(load, *b);
    outcome.result = solver.solve(*b, *x);
  }
  if (!outcome.result.converged) return x;
  if (!wantsEstimate) {
    outcome.energyNorm = energyNorm(solver, *x);
    return x;
  }
  try {
    outcome.estimate = estimateError(solver, *x);
  } catch (const Error& error) {
    outcome.result.warnings.push_back(std::string("There is no error estimate. ") + error.what());
  }
  return x;
}

void adapt(Solver& solver, const MultiVector& load, Report& report, Outcome& outcome) {
  AdaptiveOptions options;
  options.monitor = [&](const AdaptiveStep& step) { report.step(step); };
  AdaptiveResult found = solveAdaptively(solver, load, options);
  outcome.result = std::move(found.solve);
  outcome.result.converged = found.converged;
  outcome.result.failure = found.failure;
  outcome.basis = found.basis;
  outcome.coefficients = found.coefficients;
  outcome.estimate = found.estimate;
  outcome.steps = std::move(found.steps);
}

}  // namespace

Outcome solveProblem(const Problem& problem, const Teuchos::ParameterList& parameters,
                     bool wantsEstimate, Report& report) {
  const double start = MPI_Wtime();
  Outcome outcome;
  outcome.basis = problem.basis;
  const auto A = problem.makeOperator();
  Teuchos::RCP<MultiVector> x;
  {
    Solver solver(A, parameters);
    solver.getPreconditioner()->setCoordinates(problem.coordinates);
    solver.getPreconditioner()->setNullSpace(problem.nullSpace);
    solver.compute();
    const double ready = MPI_Wtime();
    solver.setMonitor([&](int iteration, double residual) {
      report.progress(iteration, residual, MPI_Wtime() - start);
    });
    if (SolverState::of(solver).adaptivity.tolerance > 0) {
      adapt(solver, *problem.load, report, outcome);
    } else {
      x = solveOnce(*A, solver, *problem.load, wantsEstimate, outcome);
      outcome.result.setupSeconds = 0;
    }
    outcome.result.setupSeconds += ready - start;
    outcome.blockProducts = solver.getPreconditioner()->getNumBlockProducts();
    outcome.blockSolves = solver.getPreconditioner()->getNumBlockSolves();
  }  // The solver's memory is free before the solution is copied.
  if (!x.is_null()) outcome.coefficients = A->toCoefficients(*x);
  if (outcome.estimate) outcome.energyNorm = outcome.estimate->energyNorm;
  std::vector<std::string>& warnings = outcome.result.warnings;
  report.warn(warnings);
  warnings.insert(warnings.begin(), problem.warnings.begin(), problem.warnings.end());
  outcome.mesh = problem.mesh;
  outcome.mean = computeMean(*outcome.basis, *outcome.coefficients);
  outcome.standardDeviation = computeStandardDeviation(*outcome.basis, *outcome.coefficients);
  outcome.maxMean = largestEntry(*outcome.mean);
  outcome.maxStandardDeviation = largestEntry(*outcome.standardDeviation);
  return outcome;
}

}  // namespace HiSchur
