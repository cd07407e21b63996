#include <cmath>

#include "HiSchur_Solver.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

using Teuchos::ParameterList;

constexpr double solveTolerance = 1e-11;

ParameterList solveWith(const std::string& type, const std::string& method = "Hierarchical Schur") {
  ParameterList list;
  list.sublist("Solver").set("Type", type).set("Convergence Tolerance", solveTolerance);
  list.sublist("Preconditioner").set("Preconditioner Method", method);
  return list;
}

CaseSpec diffusionCase(bool symmetric = true) {
  return {isotropic(Family::Legendre, 2, 3),
          Coefficient::Linear,
          symmetric,
          Pattern::Laplacian,
          Layout::Contiguous,
          14};
}

/// Solves from a zero guess, and compares the answer and the residual with dense ones.
SolveResult checkSolve(const Case& system, Solver& solver, int columns, Teuchos::FancyOStream& out,
                       bool& success) {
  const Dense b = randomDense(system.size(), columns, 30);
  const auto x = system.op()->createVector(columns);
  SolveResult result = solver.solve(*system.scatter(b), *x);
  TEST_ASSERT(result.converged);
  TEST_EQUALITY(result.failure, "");
  const double residual = relativeResidual(system.A(), system.gather(*x), b);
  TEST_COMPARE(residual, <=, solveTolerance);
  TEST_COMPARE(std::abs(result.relativeResidual - residual), <=, 1e-13);
  TEST_COMPARE(relativeError(system.gather(*x), solved(system.A(), b)), <=, 1e-8);
  return result;
}

TEUCHOS_UNIT_TEST(Solver, EqualsADenseSolveForEveryBasisKindAndShape) {
  for (const auto& specs : {basisCases(), shapeCases()}) {
    for (const CaseSpec& spec : specs) {
      out << spec << "\n";
      const Case system(spec);
      Solver solver(system.op(), solveWith("Auto"));
      checkSolve(system, solver, 1, out, success);
    }
  }
}

TEUCHOS_UNIT_TEST(Solver, CgAndGmresWorkWithEveryMethodAndBetterMethodsTakeFewerIterations) {
  const Case system(diffusionCase());
  for (const std::string type : {"CG", "GMRES"}) {
    int previous = 1000;
    for (const std::string method : {"None", "Mean-based", "Hierarchical Schur"}) {
      out << type << " with " << method << "\n";
      Solver solver(system.op(), solveWith(type, method));
      const SolveResult result = checkSolve(system, solver, 1, out, success);
      TEST_EQUALITY(result.conditionEstimate.has_value(), type == "CG");
      TEST_COMPARE(result.iterations, <, previous);
      previous = result.iterations;
    }
  }
}

TEUCHOS_UNIT_TEST(Solver, AutoIsCgOnlyForASymmetricSystem) {
  for (const bool symmetric : {true, false}) {
    const Case system(diffusionCase(symmetric));
    Solver solver(system.op(), solveWith("Auto"));
    const SolveResult result = checkSolve(system, solver, 1, out, success);
    TEST_EQUALITY(result.choices.at("solver"), (symmetric ? "CG" : "GMRES"));
  }
}

TEUCHOS_UNIT_TEST(Solver, SolvesSeveralRightHandSides) {
  for (const bool symmetric : {true, false}) {
    const Case system(diffusionCase(symmetric));
    Solver solver(system.op(), solveWith("Auto"));
    for (const int columns : {4, 1, 5}) checkSolve(system, solver, columns, out, success);
    TEST_EQUALITY(solver.getPreconditioner()->getNumCompute(), 1);
  }
}

TEUCHOS_UNIT_TEST(Solver, TheHistoryAndTheMonitorFollowEachIteration) {
  const Case system(diffusionCase());
  for (const std::string type : {"CG", "GMRES"}) {
    Solver solver(system.op(), solveWith(type));
    std::map<int, double> seen;
    solver.setMonitor([&](int iteration, double residual) { seen[iteration] = residual; });
    const SolveResult result = checkSolve(system, solver, 1, out, success);
    TEST_EQUALITY(static_cast<int>(result.residualHistory.size()), result.iterations + 1);
    TEST_FLOATING_EQUALITY(result.residualHistory.at(0), 1.0, roundingTolerance);
    TEST_COMPARE(result.residualHistory.at(result.iterations), <=, solveTolerance);
    for (int i = 1; i <= result.iterations; ++i) {
      TEST_EQUALITY(seen[i], result.residualHistory.at(i));
    }
  }
}

TEUCHOS_UNIT_TEST(Solver, TheIterationLimitIsAFailureThatKeepsTheLastIterate) {
  const Case system(diffusionCase());
  const Dense b = randomDense(system.size(), 1, 1);
  for (const std::string type : {"CG", "GMRES"}) {
    ParameterList list = solveWith(type, "Mean-based");
    list.sublist("Solver").set("Maximum Iterations", 3);
    const auto x = system.op()->createVector();
    const SolveResult result = Solver(system.op(), list).solve(*system.scatter(b), *x);
    TEST_ASSERT(!result.converged);
    TEST_EQUALITY(result.iterations, 3);
    TEST_ASSERT(mentions(result.failure, "Maximum Iterations", out));
    TEST_FLOATING_EQUALITY(result.relativeResidual,
                           relativeResidual(system.A(), system.gather(*x), b), 1e-8);
    TEST_COMPARE(result.relativeResidual, <, 0.5);
  }
}

TEUCHOS_UNIT_TEST(Solver, AToleranceBelowRoundingIsNotReportedAsMet) {
  // CG's own residual falls without bound, while the true one stops near 1e-16.
  const Case system(diffusionCase());
  ParameterList list = solveWith("CG");
  list.sublist("Solver").set("Convergence Tolerance", 1e-18).set("Maximum Iterations", 100);
  const auto b = system.scatter(randomDense(system.size(), 1, 1));
  const SolveResult result = Solver(system.op(), list).solve(*b, *system.op()->createVector());
  TEST_ASSERT(!result.converged);
  TEST_COMPARE(result.relativeResidual, >, 1e-18);
  TEST_ASSERT(!result.failure.empty());
}

TEUCHOS_UNIT_TEST(Solver, StartsFromTheGuessAndMeasuresAgainstTheRightHandSide) {
  const Case system(diffusionCase());
  const Dense b = randomDense(system.size(), 1, 1);
  const Dense exact = solved(system.A(), b);
  for (const std::string type : {"CG", "GMRES"}) {
    Solver solver(system.op(), solveWith(type));
    for (const double offset : {0.0, 1e3}) {
      const auto x = system.scatter(exact + offset * randomDense(system.size(), 1, 2));
      const SolveResult result = solver.solve(*system.scatter(b), *x);
      TEST_ASSERT(result.converged);
      TEST_EQUALITY(result.iterations == 0, offset == 0);
      TEST_COMPARE(relativeResidual(system.A(), system.gather(*x), b), <=, solveTolerance);
    }
  }
}

TEUCHOS_UNIT_TEST(Solver, AZeroRightHandSideGivesAZeroSolution) {
  const Case system(diffusionCase());
  const auto x = system.scatter(randomDense(system.size(), 1, 1));
  TEST_ASSERT(Solver(system.op()).solve(*system.op()->createVector(), *x).converged);
  TEST_DENSE_EQUAL(system.gather(*x), Dense(system.size(), 1));
}

TEUCHOS_UNIT_TEST(Solver, ComputeTakesInChangedValues) {
  Case system(diffusionCase());
  Solver solver(system.op(), solveWith("Auto"));
  checkSolve(system, solver, 1, out, success);
  for (const bool symmetric : {false, true}) {
    system.changeValues(symmetric);
    solver.compute();
    checkSolve(system, solver, 1, out, success);
  }
}

TEUCHOS_UNIT_TEST(Solver, UsesTheApplicationsOwnMeanPreconditioner) {
  const Case system(diffusionCase());
  Solver solver(system.op(), solveWith("Auto"));
  const int exact = checkSolve(system, solver, 1, out, success).iterations;
  solver.getPreconditioner()->setMeanPreconditioner(
      system.spatialMatrix(0.2 * identity(system.rows())));
  const int crude = checkSolve(system, solver, 1, out, success).iterations;
  TEST_COMPARE(crude, >, 2 * exact);
}

TEUCHOS_UNIT_TEST(Solver, RefusesMisuseAndStillWorksAfterwards) {
  const Case system(diffusionCase());
  Solver solver(system.op());
  const auto setOne = [&](const std::string& sublist, const std::string& name, auto value) {
    ParameterList list;
    list.sublist(sublist).set(name, value);
    solver.setParameters(list);
    solver.compute();
  };
  TEST_REFUSED(Solver(Teuchos::null).compute(), "perator");
  TEST_REFUSED(setOne("Solvers", "Type", "CG"), "\"Solver\"");
  TEST_REFUSED(setOne("Solver", "Tolerance", 1e-6), "Convergence Tolerance");
  TEST_REFUSED(setOne("Solver", "Convergence Tolerance", -1.0), "Convergence Tolerance");
  TEST_REFUSED(setOne("Solver", "Type", "GMERS"), "GMERS");
  TEST_REFUSED(setOne("Preconditioner", "Level Solve", "Exact"), "Level Solve");
  TEST_NOTHROW(setOne("Output", "Write Fields", false));

  solver.setParameters(solveWith("Auto"));
  const auto x = system.op()->createVector();
  TEST_REFUSED(solver.solve(MultiVector(system.map(), 1), *x), "map");
  TEST_REFUSED(solver.solve(*system.op()->createVector(2), *x), "right-hand sides");
  checkSolve(system, solver, 1, out, success);
}

}  // namespace
}  // namespace HiSchur::Testing
