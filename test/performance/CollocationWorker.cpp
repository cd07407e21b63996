/// \file
/// Times sparse-grid collocation with Belos and MueLu:
///   benchmark_collocation --workload U2 --method Mean
///
/// It is charged for as many points as make its standard deviation as accurate as the Galerkin one,
/// by interpolation between two levels. That number is found on a coarse mesh, off the clock.
/// Forming the matrix at a point is off the clock too, unless the problem is nonlinear.

#include "core/Text.hpp"
#include "newton/CountedModel.hpp"
#include "performance/BelosSolve.hpp"
#include "performance/CollocationGrid.hpp"

namespace HiSchur::Benchmark {
namespace {

using Teuchos::RCP;
using Teuchos::rcp;

void timeCollocation(Trial& trial) {
  constexpr int mostTimed = 16;
  if (trial.map()->getComm()->getSize() > 1) fail("Collocation is timed on one rank.");
  const Workload workload = withLongExpansion(trial.workload());
  Problem problem = generate(workload, trial.map()->getComm());
  ModelCalls calls;
  const std::optional<NonlinearModel> uncounted = problem.nonlinear;
  if (uncounted) problem.nonlinear = counted(*uncounted, calls);
  trial.releaseMatrices();
  const auto [rule, points] = gridOfEqualError(trial);
  Teuchos::ParameterList list;
  if (!problem.coordinates.is_null()) {
    list.set("number of equations", 3)
        .sublist("user data")
        .set("Coordinates", Teuchos::rcp_const_cast<MultiVector>(problem.coordinates));
  }
  std::unique_ptr<MeanPackage> mean;
  int iterations = 0;
  const StepSolver solve = [&](const RCP<CrsMatrix>& K, const RCP<const MultiVector>& f,
                               double tolerance, MultiVector& u) {
    const auto own = trial.method() == "Aggregates"
                         ? makeMueLu(K, list, workload.isSymmetric(), "K", mean.get())
                         : nullptr;
    iterations += solveByBelos(K, workload.isSymmetric(), own ? *own : *mean, f, tolerance, u);
  };
  const StepSolver solveMean = [&](const RCP<CrsMatrix>& K, const RCP<const MultiVector>& f,
                                   double tolerance, MultiVector& u) {
    // A nonlinear model will overwrite its Jacobian.
    mean = makeMueLu(problem.nonlinear ? rcp(new CrsMatrix(*K, Teuchos::Copy)) : K, list,
                     workload.isSymmetric(), "K_0", mean.get());
    solveByBelos(K, workload.isSymmetric(), *mean, f, tolerance, u);
  };
  Vector guess(problem.load->getMap());
  Trial::resetPeakMemory();
  trial.time("setup_seconds", [&] {
    if (problem.nonlinear)
      return solveAt(problem, std::vector<double>(workload.variables, 0.0), solveMean, guess);
    solveMean(Teuchos::rcp_const_cast<CrsMatrix>(problem.matrices[0]), problem.load, trialTolerance,
              guess);
  });

  const ModelCalls atMean = std::exchange(calls, {});
  const int timed = std::min(mostTimed, rule.size());
  double seconds = 0;
  for (int k = 0; k < timed; ++k) {
    const std::vector<double> xi = rule.point((2 * k + 1) * rule.size() / (2 * timed));
    const auto K = problem.nonlinear ? Teuchos::null : matrixAt(workload, problem, xi);
    seconds += trial.seconds([&] {
      Vector u(guess, Teuchos::Copy);
      problem.nonlinear ? solveAt(problem, xi, solve, u)
                        : solve(K, problem.load, trialTolerance, u);
    });
  }
  trial.recordPeakMemory();
  trial.record("points", points);
  trial.record("solve_seconds", seconds * points / static_cast<double>(timed));
  trial.record("iterations", std::round(iterations / static_cast<double>(timed)));
  if (!problem.nonlinear) return;
  const double scale = points / timed;
  trial.record("residual_calls",
               std::round(double(atMean.residuals) + scale * double(calls.residuals)));
  trial.record("jacobian_calls",
               std::round(double(atMean.jacobians) + scale * double(calls.jacobians)));
}

}  // namespace
}  // namespace HiSchur::Benchmark

int main(int argc, char** argv) {
  const char* usage =
      "Methods: Mean preconditions every point with the hierarchy of K_0; Aggregates keeps its\n"
      "transfers only. Up to 16 evenly spaced points are timed, and stand for all.\n";
  return HiSchur::Benchmark::runWorker(argc, argv, usage, HiSchur::Benchmark::timeCollocation);
}
