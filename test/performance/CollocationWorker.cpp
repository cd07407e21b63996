/// \file
/// Times sparse-grid collocation with Belos and MueLu:
///   benchmark_collocation --workload U2 --method Mean
///
/// It is charged for as many points as make its standard deviation as accurate as the Galerkin one,
/// by interpolation between two levels. That number is found on a coarse mesh, off the clock.
/// Forming the matrix at a point is off the clock too, unless the problem is nonlinear.

#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>

#include "core/Text.hpp"
#include "mean/MeanPackage.hpp"
#include "performance/CollocationGrid.hpp"

namespace HiSchur::Benchmark {
namespace {

using Teuchos::RCP;
using Teuchos::rcp;

class Cycle : public Operator {
 public:
  Cycle(const MeanPackage& package, RCP<const Map> map) : package_(package), map_(std::move(map)) {}
  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    package_.apply(X, Y);
  }

 private:
  const MeanPackage& package_;
  RCP<const Map> map_;
};

int solveByBelos(const Trial& trial, const RCP<CrsMatrix>& K, const MeanPackage& M,
                 const RCP<const MultiVector>& f, double tolerance, MultiVector& u) {
  const auto problem =
      rcp(new Belos::LinearProblem<double, MultiVector, Operator>(K, Teuchos::rcpFromRef(u), f));
  const bool symmetric = trial.workload().isSymmetric();
  const auto cycle = rcp(new Cycle(M, trial.map()));
  symmetric ? problem->setLeftPrec(cycle) : problem->setRightPrec(cycle);
  problem->setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance).set("Maximum Iterations", trialIterationLimit);
  list->set("Implicit Residual Scaling", "Norm of RHS");
  if (!symmetric) list->set("Num Blocks", 30).set("Explicit Residual Scaling", "Norm of RHS");
  const auto solver = Belos::SolverFactory<double, MultiVector, Operator>().create(
      symmetric ? "CG" : "GMRES", list);
  solver->setProblem(problem);
  if (solver->solve() != Belos::Converged) fail("Belos did not converge at a collocation point.");
  return solver->getNumIters();
}

void timeCollocation(Trial& trial) {
  constexpr int mostTimed = 16;
  if (trial.map()->getComm()->getSize() > 1) fail("Collocation is timed on one rank.");
  const Workload workload = withLongExpansion(trial.workload());
  const Problem problem = generate(workload, trial.map()->getComm());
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
    iterations += solveByBelos(trial, K, own ? *own : *mean, f, tolerance, u);
  };
  const StepSolver solveMean = [&](const RCP<CrsMatrix>& K, const RCP<const MultiVector>& f,
                                   double tolerance, MultiVector& u) {
    // A nonlinear model will overwrite its Jacobian.
    mean = makeMueLu(problem.nonlinear ? rcp(new CrsMatrix(*K, Teuchos::Copy)) : K, list,
                     workload.isSymmetric(), "K_0", mean.get());
    solveByBelos(trial, K, *mean, f, tolerance, u);
  };
  Vector guess(problem.load->getMap());
  Trial::resetPeakMemory();
  trial.time("setup_seconds", [&] {
    if (problem.nonlinear)
      return solveAt(problem, std::vector<double>(workload.variables, 0.0), solveMean, guess);
    solveMean(Teuchos::rcp_const_cast<CrsMatrix>(problem.matrices[0]), problem.load, trialTolerance,
              guess);
  });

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
}

}  // namespace
}  // namespace HiSchur::Benchmark

int main(int argc, char** argv) {
  const char* usage =
      "Methods: Mean preconditions every point with the hierarchy of K_0; Aggregates keeps its\n"
      "transfers only. Up to 16 evenly spaced points are timed, and stand for all.\n";
  return HiSchur::Benchmark::runWorker(argc, argv, usage, HiSchur::Benchmark::timeCollocation);
}
