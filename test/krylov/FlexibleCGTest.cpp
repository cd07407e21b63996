#include <BelosSolverFactory.hpp>
#include <BelosStatusTestGenResNorm.hpp>
#include <BelosTpetraAdapter.hpp>
#include <sstream>

#include "HiSchur_FlexibleCG.hpp"
#include "HiSchur_Preconditioner.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

using NamedManager = Belos::SolverManager<double, MultiVector, Operator>;

Teuchos::RCP<NamedManager> managerByName(const Teuchos::ParameterList& list,
                                         const Teuchos::RCP<const Operator>& a,
                                         const Teuchos::RCP<MultiVector>& x,
                                         const Teuchos::RCP<const MultiVector>& b,
                                         const Teuchos::RCP<const Operator>& m = Teuchos::null) {
  registerFlexibleCG();
  auto manager = Belos::SolverFactory<double, MultiVector, Operator>().create(
      "Flexible CG", Teuchos::parameterList(list));
  const auto problem =
      Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, Operator>(a, x, b));
  if (!m.is_null()) problem->setLeftPrec(m);
  problem->setProblem();
  manager->setProblem(problem);
  return manager;
}

TEUCHOS_UNIT_TEST(FlexibleCG, SolvesSeveralColumnsWithAVaryingPreconditionerAndReports) {
  const Case system(
      {isotropic(Family::Legendre, 2, 2), Coefficient::Linear, true, Pattern::Laplacian});
  const auto m =
      createPreconditioner(system.op(), Teuchos::ParameterList()
                                            .set("Preconditioner Method", "Hierarchical Schur")
                                            .set("Level Solve", "Krylov")
                                            .set("Inner Tolerance", 0.1)
                                            .set("Mean Preconditioner Type", "None"));
  m->compute();
  TEST_ASSERT(m->isVariable());
  const Dense b = randomDense(system.size(), 3, 4);
  for (const int directions : {1, 5}) {
    for (const Belos::OutputType style : {Belos::Brief, Belos::General}) {
      const auto text = Teuchos::rcp(new std::ostringstream);
      Teuchos::ParameterList list;
      list.set("Num Directions", directions).set("Convergence Tolerance", 1e-10);
      list.set("Verbosity", Belos::StatusTestDetails)
          .set("Output Style", style)
          .set("Output Frequency", 1);
      list.set("Output Stream", Teuchos::RCP<std::ostream>(text));
      const auto x = system.op()->createVector(3);
      const auto manager = managerByName(list, system.op(), x, system.scatter(b), m);
      TEST_ASSERT(manager->solve() == Belos::Converged);
      TEST_COMPARE(relativeResidual(system.A(), system.gather(*x), b), <=, 1e-10);
      if (system.map()->getComm()->getRank() == 0) TEST_ASSERT(mentions(text->str(), "Iter", out));
    }
  }
}

TEUCHOS_UNIT_TEST(FlexibleCG, EstimatesTheConditionNumberAndObeysTheUsersTest) {
  const Case system({});
  const int n = system.rows();
  Dense a(n, n);
  for (int r = 0; r < n; ++r) a(r, r) = r + 1;
  const auto b = system.spatialVector(randomDense(n, 1, 2));
  const auto create = [&] {
    return managerByName(Teuchos::ParameterList().set("Convergence Tolerance", 1e-12),
                         system.spatialMatrix(a), system.spatialVector(Dense(n, 1)), b);
  };
  const auto full = create();
  TEST_ASSERT(full->solve() == Belos::Converged);
  TEST_FLOATING_EQUALITY(conditionEstimate(*full).value_or(0), 1.0 * n, 1e-8);

  const auto early = create();
  early->setUserConvStatusTest(
      Teuchos::rcp(new Belos::StatusTestGenResNorm<double, MultiVector, Operator>(0.1)),
      Belos::StatusTestCombo<double, MultiVector, Operator>::OR);
  TEST_ASSERT(early->solve() == Belos::Converged);
  TEST_COMPARE(early->getNumIters(), <, full->getNumIters());
  TEST_COMPARE(early->achievedTol(), <=, 0.1);
}

}  // namespace
}  // namespace HiSchur::Testing
