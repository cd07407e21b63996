// What was built from the K_i keeps their values, whatever happens to them later.

#include "HiSchur_SchurComplement.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

double distance(const MultiVector& a, const MultiVector& b) {
  MultiVector difference(a, Teuchos::Copy);
  difference.update(-1, b, 1);
  return difference.getVector(0)->normInf() / b.getVector(0)->normInf();
}

TEUCHOS_UNIT_TEST(Snapshot, TheFallBackToDoublePrecisionSolvesTheMatrixOfCompute) {
  const ModelProblem model = ModelProblem::large({{"Solver/Convergence Tolerance", "1e-17"}});
  Solver reference(model.A, configured({{"Preconditioner/Precision", "Double"}}));
  TEST_ASSERT(model.solve(reference).converged);
  const MultiVector expected(*model.x, Teuchos::Copy);

  Solver solver(model.A, model.list);
  solver.compute();
  TEST_EQUALITY(solver.getPreconditioner()->getChoices().at("precision"), "single");
  model.K(0).resumeFill();
  model.K(0).scale(2);
  const SolveResult result = model.solve(solver);
  TEST_EQUALITY(result.choices.at("precision"), "double");
  TEST_ASSERT(mentions(result.reasons.at("precision"), "stalled", out));
  TEST_ASSERT(!result.converged);
  TEST_COMPARE(result.relativeResidual, <, 1e-12);
  TEST_COMPARE(distance(*model.x, expected), <, 1e-9);
}

TEUCHOS_UNIT_TEST(Snapshot, PreconditionersAndSchurComplementsKeepTheirValuesUntilTheirCompute) {
  for (const bool symmetric : {true, false}) {
    Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General, symmetric});
    const auto list = Teuchos::ParameterList().set("Level Solve", "Direct");
    SchurComplement S(system.op(), list);
    const auto M = createPreconditioner(system.op(), list);
    // What a new object gives for the present values, against what `old` gives.
    const auto change = [&](const Operator& old, const Operator& fresh) {
      MultiVector x(old.getDomainMap(), 1);
      MultiVector y(old.getDomainMap(), 1);
      x.randomize();
      old.apply(x, y, Teuchos::TRANS);
      old.apply(y, y);
      fresh.apply(x, x, Teuchos::TRANS);
      fresh.apply(x, x);
      return distance(y, x);
    };
    const auto ownOperator = Teuchos::rcp(new GalerkinOperator(system.basis(), system.matrices()));
    SchurComplement ownS(ownOperator, list);
    const auto ownM = createPreconditioner(ownOperator, list);
    S.compute();
    M->compute();
    ownS.compute();
    ownM->compute();

    system.changeValues(symmetric);
    system.op()->compute();
    TEST_EQUALITY(change(S, ownS), 0.0);
    TEST_EQUALITY(change(*S.getPreconditioner(), *ownS.getPreconditioner()), 0.0);
    TEST_EQUALITY(change(*M, *ownM), 0.0);
    S.compute();
    TEST_COMPARE(change(S, ownS), >, 1e-3);
    ownS.compute();
    TEST_EQUALITY(change(S, ownS), 0.0);
  }
}

TEUCHOS_UNIT_TEST(Snapshot, AfterTheOperatorsComputeASolverSolvesTheNewMatrixWithItsOldMethod) {
  for (const Teuchos::ParameterList& list : everyMethod()) {
    out << "With " << list.name() << "\n";
    Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General});
    Solver solver(system.op(), list);
    solver.compute();
    for (const bool symmetric : {true, false}) {
      system.changeValues(symmetric);
      system.op()->compute();
      checkAgainstDense(system, solver, out, success);
    }
    TEST_EQUALITY(solver.getPreconditioner()->getNumCompute(), 1);
  }
}

}  // namespace
}  // namespace HiSchur::Testing
