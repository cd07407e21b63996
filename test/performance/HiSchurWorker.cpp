/// \file
/// Times HiSchur:  benchmark_hischur --workload U2 --method "Hierarchical Schur"

#include <optional>

#include "HiSchur_Model.hpp"
#include "chaos/IndexList.hpp"
#include "core/Parameters.hpp"
#include "performance/Trial.hpp"
#include "problem/Diffusion.hpp"
#include "problem/GridModel.hpp"

namespace HiSchur::Benchmark {
namespace {

void recordVector(Trial& trial, const GalerkinOperator& A, const MultiVector& vector) {
  const auto coefficients = A.toCoefficients(vector);
  const auto values = coefficients->getLocalViewHost(Tpetra::Access::ReadOnly);
  trial.recordFingerprint([&](LocalOrdinal row, int block) { return values(row, block); });
}

Teuchos::RCP<MultiVector> probeVector(const Trial& trial, const GalerkinOperator& A) {
  MultiVector coefficients(trial.map(), trial.blocks());
  {
    const auto values = coefficients.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int block = 0; block < trial.blocks(); ++block) {
      for (LocalOrdinal row = 0; row < trial.rows(); ++row) {
        values(row, block) = trial.probe(row, block);
      }
    }
  }
  auto x = A.createVector();
  A.fromCoefficients(coefficients, *x);
  return x;
}

void timeOurProduct(Trial& trial) {
  const Problem& problem = trial.problem();
  const GalerkinOperator A(problem.basis, problem.tensor, problem.matrices);
  const auto x = probeVector(trial, A);
  const auto y = A.createVector();
  Trial::resetPeakMemory();
  trial.timeProduct([&] { A.apply(*x, *y); });
  trial.recordPeakMemory();
  recordVector(trial, A, *y);
}

/// Returns what makes the operator. Where the program would keep a lognormal field pointwise, that
/// starts from the field and the points' matrices, and else from the K_i and the tensor.
std::function<Teuchos::RCP<const GalerkinOperator>()> operatorMaker(Trial& trial) {
  const Problem& problem = trial.problem();
  const Workload& workload = trial.workload();
  const bool plain =
      trial.method() == "Auto" || trial.method() == "Scaled Mean" || trial.method() == "Mean-based";
  if (!plain || !workload.lognormal || workload.physics != Physics::Diffusion)
    return [&] {
      return Teuchos::rcp(new GalerkinOperator(problem.basis, problem.tensor, problem.matrices));
    };
  trial.releaseMatrices();
  const auto code = std::make_shared<GridModel>(
      UniformGrid{workload.spatialDimension, workload.grid, false}, trial.map(), 0);
  Teuchos::ParameterList settings;
  settings.set("Distribution", "Lognormal").set("Coefficient of Variation", 1.0);
  const RandomField field = diffusionField(validated(settings, validProblemParameters(), "Problem"),
                                           workload.variables, code->points(), code->weights(), {});
  return [&problem, code, field] {
    const auto atPoint = [&](LocalOrdinal point, PointSystem& system) {
      code->atPoint(point, system);
    };
    return assemblePointwise(problem.basis, field, {code->boundaryRows(), {}}, atPoint).A;
  };
}

void timeOurSolve(Trial& trial) {
  const Problem& problem = trial.problem();
  Teuchos::ParameterList parameters = trial.parameters();
  parameters.sublist("Preconditioner").set("Preconditioner Method", trial.method());
  Teuchos::ParameterList& solverList = parameters.sublist("Solver");
  if (!solverList.isParameter("Convergence Tolerance"))
    solverList.set("Convergence Tolerance", trialTolerance);

  const auto makeOperator = operatorMaker(trial);
  Trial::resetPeakMemory();
  Teuchos::RCP<const GalerkinOperator> A;
  std::optional<Solver> solver;
  const auto setUp = [&] {
    A = makeOperator();
    solver.emplace(A, parameters);
    solver->getPreconditioner()->setCoordinates(problem.coordinates);
    solver->compute();
  };
  trial.time("setup_seconds", setUp);
  const auto b = A->createVector();
  const auto x = A->createVector();
  A->fromCoefficients(*problem.load, *b);
  SolveResult result;
  trial.time("solve_seconds", [&] { result = solver->solve(*b, *x); });
  trial.recordPeakMemory();

  trial.record("iterations", result.iterations);
  trial.record("preconditioner_seconds", solver->getPreconditioner()->getApplyTime());
  for (const auto& [name, choice] : result.choices) trial.record(name, choice);
  if (parameters.sublist("Preconditioner").isParameter("Reuse")) {
    solver.reset();
    A.reset();
    trial.time("warm_setup_seconds", setUp);
    trial.time("recompute_seconds", [&] { solver->compute(); });
  }
  solver.reset();

  const double loadNorm = b->getVector(0)->norm2();
  A->apply(*x, *b, Teuchos::NO_TRANS, -1.0, 1.0);
  trial.record("residual", b->getVector(0)->norm2() / loadNorm);
  recordVector(trial, *A, *x);
}

/// The fingerprint has the polynomials of the workload's basis, so that it compares with the
/// others.
void timeOurAdaptiveSolve(Trial& trial) {
  Trial::resetPeakMemory();
  AdaptiveResult result;
  const double seconds = trial.seconds(
      [&] { result = solveFromConstant(trial.problem(), adaptiveTolerance, trial.parameters()); });
  trial.recordPeakMemory();
  trial.record("setup_seconds", result.solve.setupSeconds);
  trial.record("solve_seconds", seconds - result.solve.setupSeconds);
  int iterations = 0;
  for (const AdaptiveStep& step : result.steps) iterations += step.iterations;
  trial.record("iterations", iterations);
  trial.record("steps", static_cast<double>(result.steps.size()));
  trial.record("polynomials", result.basis->size());
  trial.record("error_estimate", result.steps.back().estimate.relative);
  const IndexList found(*result.basis);
  std::vector<int> columns;
  for (const Powers& index : IndexList(*trial.problem().basis))
    columns.push_back(found.find(index));
  const auto values = result.coefficients->getLocalViewHost(Tpetra::Access::ReadOnly);
  trial.recordFingerprint([&](LocalOrdinal row, int block) {
    return columns[block] < 0 ? 0 : values(row, columns[block]);
  });
}

void timeOurNewton(Trial& trial) {
  Trial::resetPeakMemory();
  Teuchos::RCP<MultiVector> u;
  NewtonResult result;
  const double seconds =
      trial.seconds([&] { result = solveByNewton(trial.problem(), trial.parameters(), u); });
  trial.recordPeakMemory();
  trial.record("setup_seconds", result.setupSeconds);
  trial.record("solve_seconds", seconds - result.setupSeconds);
  trial.record("iterations", result.iterations);
  trial.record("newton_steps", static_cast<double>(result.steps.size()));
  trial.record("rule_points", result.points);
  trial.record("residual_calls", static_cast<double>(result.calls.residuals));
  trial.record("jacobian_calls", static_cast<double>(result.calls.jacobians));
  trial.record("residual", result.relativeResidual);
  const auto values = u->getLocalViewHost(Tpetra::Access::ReadOnly);
  trial.recordFingerprint([&](LocalOrdinal row, int block) { return values(row, block); });
}

}  // namespace
}  // namespace HiSchur::Benchmark

int main(int argc, char** argv) {
  using namespace HiSchur::Benchmark;
  const char* usage =
      "Methods: Operator, Adaptive, Newton, or any \"Preconditioner Method\". --set takes the "
      "Solver's "
      "parameters.\n";
  return runWorker(argc, argv, usage, [](Trial& trial) {
    if (trial.problem().nonlinear) return timeOurNewton(trial);
    if (trial.method() == "Adaptive") return timeOurAdaptiveSolve(trial);
    trial.method() == "Operator" ? timeOurProduct(trial) : timeOurSolve(trial);
  });
}
