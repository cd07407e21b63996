#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "newton/NewtonAdaptive.hpp"

namespace HiSchur {

NewtonResult solveNonlinear(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& model,
                            MultiVector& coefficients, const Teuchos::ParameterList& parameters,
                            const NewtonOptions& options) {
  const HoldTraps traps;
  const double start = MPI_Wtime();
  const NonlinearProblem problem(basis, model, coefficients, parameters, options);
  if (readAdaptivitySettings(parameters, problem.comm()).tolerances.any()) {
    fail(
        "solveNonlinear() cannot adapt its basis. Call solveNonlinearAdaptively(), or set "
        "\"Adaptivity/Tolerance\" and \"Adaptivity/Statistics Tolerance\" to 0.");
  }
  NewtonSolve solve(problem, basis);
  std::vector<double> u = entriesOf(coefficients);
  NewtonResult result;
  try {
    result = solve.solve(u);
  } catch (...) {
    copyEntries(u, coefficients);
    throw;
  }
  copyEntries(u, coefficients);
  const SolverLog log = solve.system().solver().log();
  for (const std::string& warning : result.warnings) log.line("warning: " + warning);
  if (!result.converged) log.line(result.failure);
  result.solveSeconds = MPI_Wtime() - start - result.setupSeconds;
  return result;
}

AdaptiveNewtonResult solveNonlinearAdaptively(const Teuchos::RCP<const Basis>& basis,
                                              const NonlinearModel& model, const MultiVector& guess,
                                              const Teuchos::ParameterList& parameters,
                                              const NewtonOptions& options,
                                              const AdaptiveOptions& adaptive) {
  const HoldTraps traps;
  const NonlinearProblem problem(basis, model, guess, parameters, options);
  const AdaptivitySettings settings = readAdaptivitySettings(parameters, problem.comm());
  if (!settings.tolerances.any()) {
    fail(
        "An adaptive solve needs a tolerance. Set \"Adaptivity/Statistics Tolerance\" to the "
        "relative error to reach, such as 1e-3.");
  }
  AdaptiveResult result =
      AdaptiveNewton(problem, *basis, guess, settings).solve(settings.tolerances, adaptive);
  return {std::move(result), problem.calls};
}

}  // namespace HiSchur
