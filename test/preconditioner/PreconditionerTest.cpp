#include "HiSchur_HierarchicalSchur.hpp"
#include "HiSchur_MeanBased.hpp"
#include "support/Checks.hpp"
#include "support/Reference.hpp"

namespace HiSchur::Testing {
namespace {

using Teuchos::ParameterList;

ParameterList withExactMean(const std::string& method, const std::string& levelSolve = "Auto") {
  ParameterList list;
  list.set("Preconditioner Method", method);
  list.set("Level Solve", levelSolve);
  list.set("Mean Preconditioner Type", "Amesos2");
  return list;
}

Teuchos::RCP<Preconditioner> computedFor(const Case& system, const ParameterList& list) {
  auto m = createPreconditioner(system.op(), list);
  m->compute();
  return m;
}

struct Method {
  ParameterList parameters;
  Dense expected;
};

/// Each method, with an exact M_0, and its block formula.
std::vector<Method> methodsFor(const Case& system) {
  const Dense m0 = inverse(system.K()[0]);
  return {
      {withExactMean("Hierarchical Schur", "Direct"),
       hierarchicalSchur(system, exactInverse(system))},
      {withExactMean("Hierarchical Schur", "Mean"),
       hierarchicalSchur(system, meanInverse(system, m0))},
      {withExactMean("Mean-based"), meanBased(system, m0)},
      {withExactMean("None"), identity(system.size())},
  };
}

void checkMethods(const std::vector<CaseSpec>& specs, Teuchos::FancyOStream& out, bool& success) {
  for (const CaseSpec& spec : specs) {
    const Case system(spec);
    for (const Method& method : methodsFor(system)) {
      out << spec << "\n" << method.parameters;
      forEachInstructionSet(out, [&] {
        const auto m = computedFor(system, method.parameters);
        checkEquals(system, *m, method.expected, out, success);
        TEST_ASSERT(!m->isVariable());
        if (spec.symmetric) TEST_ASSERT(m->isSymmetric());
        if (m->isSymmetric()) TEST_DENSE_EQUAL(transposed(method.expected), method.expected);
      });
    }
  }
}

CaseSpec awkwardCase() {
  return {isotropic(Family::Jacobi, 2, 2), Coefficient::General, false, Pattern::Differing,
          Layout::Scattered};
}

TEUCHOS_UNIT_TEST(Preconditioner, EqualsItsBlockFormulaForEveryBasisKind) {
  checkMethods(basisCases(), out, success);
}

TEUCHOS_UNIT_TEST(Preconditioner, EqualsItsBlockFormulaForEveryShape) {
  checkMethods(shapeCases(), out, success);
}

TEUCHOS_UNIT_TEST(Preconditioner, HonoursAlphaBetaColumnsViewsAliasingAndTransposition) {
  const Case system(awkwardCase());
  for (const Method& method : methodsFor(system)) {
    out << method.parameters;
    checkApplyContract(system, *computedFor(system, method.parameters), method.expected, out,
                       success);
  }
}

TEUCHOS_UNIT_TEST(Preconditioner, ComputeAloneTakesInChangedValues) {
  CaseSpec spec = awkwardCase();
  spec.symmetric = true;
  Case system(spec);
  const std::size_t count = methodsFor(system).size();
  for (std::size_t i = 0; i < count; ++i) {
    const auto m = computedFor(system, methodsFor(system)[i].parameters);
    for (const bool symmetric : {false, true}) {
      system.changeValues(symmetric);
      m->compute();
      checkEquals(system, *m, methodsFor(system)[i].expected, out, success);
      checkEquals(system, *system.op(), system.A(), out, success);
    }
  }
}

TEUCHOS_UNIT_TEST(Preconditioner, NewParametersReplaceTheOldOnes) {
  const Case system(awkwardCase());
  Preconditioner m(system.op());
  for (const Method& method : methodsFor(system)) {
    m.setParameters(method.parameters);
    m.compute();
    checkEquals(system, m, method.expected, out, success);
  }
}

TEUCHOS_UNIT_TEST(Preconditioner, UsesTheApplicationsOwnMeanPreconditioner) {
  const Case system(awkwardCase());
  const Dense m0 = inverse(system.K()[0]) + 0.02 * randomDense(system.rows(), system.rows(), 1);
  const auto own = system.spatialMatrix(m0);

  MeanBased mean(system.op());
  mean.setMeanPreconditioner(own);
  mean.compute();
  checkEquals(system, mean, meanBased(system, m0), out, success);

  HierarchicalSchur schur(system.op());
  schur.setParameters(withExactMean("Hierarchical Schur", "Mean"));
  schur.setMeanPreconditioner(own);
  schur.compute();
  checkEquals(system, schur, hierarchicalSchur(system, meanInverse(system, m0)), out, success);

  schur.setMeanPreconditioner(Teuchos::null);
  schur.compute();
  checkEquals(system, schur, methodsFor(system)[1].expected, out, success);
}

TEUCHOS_UNIT_TEST(Preconditioner, IsNonsymmetricIfTheApplicationsMeanPreconditionerIs) {
  const Case system({});
  const Dense m0 = inverse(system.K()[0]);
  const Dense noise = 0.02 * randomDense(system.rows(), system.rows(), 1);
  HierarchicalSchur m(system.op());
  for (const bool symmetric : {true, false}) {
    m.setMeanPreconditioner(system.spatialMatrix(symmetric ? m0 : m0 + noise));
    m.compute();
    TEST_EQUALITY(m.isSymmetric(), symmetric);
  }
}

TEUCHOS_UNIT_TEST(Preconditioner, AutoUsesTheMeanOnlyWhereLevelsAreMultiplesOfIt) {
  const auto levelSolve = [](const CaseSpec& spec) {
    const Case system(spec);
    return computedFor(system, withExactMean("Hierarchical Schur"))->getChoices().at("level_solve");
  };
  TEST_EQUALITY(levelSolve({isotropic(Family::Legendre, 2, 2), Coefficient::Linear}), "Mean");
  TEST_INEQUALITY(levelSolve({isotropic(Family::Jacobi, 2, 2), Coefficient::Linear}), "Mean");
  TEST_INEQUALITY(levelSolve({isotropic(Family::Hermite, 2, 2), Coefficient::General}), "Mean");
}

TEUCHOS_UNIT_TEST(Preconditioner, CountsItsCallsAndItsWork) {
  const Case system({isotropic(Family::Legendre, 4, 2)});
  const auto m = createPreconditioner(system.op(), withExactMean("Hierarchical Schur"));
  TEST_ASSERT(!m->isComputed());
  m->initialize();
  TEST_ASSERT(m->isInitialized());
  m->compute();
  TEST_ASSERT(m->isComputed());
  for (int i = 0; i < 3; ++i) system.applied(*m, randomDense(system.size(), 1, 1));
  TEST_EQUALITY(m->getNumInitialize(), 1);
  TEST_EQUALITY(m->getNumCompute(), 1);
  TEST_EQUALITY(m->getNumApply(), 3);
  // Of 55 nonzero blocks, 15 are on the diagonal.
  TEST_EQUALITY(m->getNumBlockProducts(), 3LL * (55 - 15));
  TEST_EQUALITY(m->getNumBlockSolves(), 3LL * (2 * 15 - 1));
  TEST_ASSERT(m->getMatrix().get() == system.matrices()[0].get());
  TEST_ASSERT(mentions(m->description(), "Hierarchical Schur", out));
}

TEUCHOS_UNIT_TEST(Preconditioner, RefusesMisuseAndStillWorksAfterwards) {
  const Case system({});
  const auto x = system.op()->createVector();
  HierarchicalSchur m(system.op());
  TEST_REFUSED(Preconditioner(Teuchos::null).compute(), "perator");
  TEST_REFUSED(m.apply(*x, *x), "compute");
  TEST_REFUSED(m.setParameters(ParameterList().set("Level Solver", "Mean")), "\"Level Solve\"");
  TEST_REFUSED(m.setParameters(ParameterList().set("Level Solve", "Driect")), "\"Direct\"");
  TEST_REFUSED(m.setParameters(withExactMean("Mean-based")), "Mean-based");
  TEST_REFUSED((m.setMeanPreconditioner(system.op()), m.compute()), "map");

  m.setMeanPreconditioner(Teuchos::null);
  m.setParameters(withExactMean("Hierarchical Schur", "Direct"));
  m.compute();
  TEST_REFUSED(m.apply(MultiVector(system.map(), 1), *x), "map");
  TEST_REFUSED(m.apply(*x, *system.op()->createVector(2)), "column");
  checkEquals(system, m, hierarchicalSchur(system, exactInverse(system)), out, success);
}

}  // namespace
}  // namespace HiSchur::Testing
