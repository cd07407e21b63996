#include "HiSchur_Solver.hpp"
#include "HiSchur_StokhosParameters.hpp"
#include "HiSchur_config.h"
#include "support/Checks.hpp"
#include "support/Reference.hpp"

namespace HiSchur::Testing {
namespace {

using Teuchos::ParameterList;

constexpr const char* meanSublist = "Mean Preconditioner Parameters";

ParameterList stokhosMethod(const char* method) {
  return ParameterList().set("Preconditioner Method", method);
}

ParameterList stokhosMean(const char* package, const char* name, const char* value) {
  ParameterList list;
  list.set("Mean Preconditioner Type", package).sublist(meanSublist).set(name, value);
  return list;
}

/// Solves through Solver, checks the answer against a dense solve, and returns the warnings.
std::vector<std::string> solveWithStokhosList(const Case& system, const ParameterList& stokhos,
                                              Teuchos::FancyOStream& out, bool& success) {
  out << stokhos;
  ParameterList list;
  list.set("Preconditioner", stokhos).sublist("Solver").set("Convergence Tolerance", 1e-12);
  const Dense b = randomDense(system.size(), 1, 3);
  const auto x = system.op()->createVector();
  const SolveResult result = Solver(system.op(), list).solve(*system.scatter(b), *x);
  TEST_ASSERT(result.converged);
  TEST_COMPARE(relativeError(system.gather(*x), solved(system.A(), b)), <=, 1e-8);
  return result.warnings;
}

TEUCHOS_UNIT_TEST(StokhosParameters, TranslationAppliesStokhosDefaults) {
  ParameterList ours = translateStokhosParameters({});
  TEST_EQUALITY(ours.get<std::string>("Preconditioner Method"), "Mean-based");
  TEST_EQUALITY(ours.get<std::string>("Mean Preconditioner Type"), "Ifpack2");
  TEST_EQUALITY(ours.sublist(meanSublist).get<std::string>("Type"), "RILUK");

  ParameterList old = stokhosMethod("Approximate Gauss-Seidel");
  old.sublist(meanSublist).set("fact: level-of-fill", 2).set("Overlap", 1);
  ours = translateStokhosParameters(old);
  TEST_EQUALITY(ours.get<bool>("Symmetric Gauss-Seidel"), false);
  TEST_EQUALITY(ours.get<int>("Truncation Degree"), 1);
  TEST_EQUALITY(ours.sublist(meanSublist).get<int>("fact: iluk level-of-fill"), 2);
  TEST_EQUALITY(ours.sublist(meanSublist).get<int>("Overlap"), 1);
}

TEUCHOS_UNIT_TEST(StokhosParameters, WhatIlutCannotImitateDrawsAWarning) {
  ParameterList old = stokhosMean("Ifpack", "Ifpack Preconditioner", "ILUT");
  old.sublist(meanSublist).set("fact: ilut level-of-fill", 0.5).set("fact: drop tolerance", 1e-3);
  const auto warnings = solveWithStokhosList(Case(CaseSpec{}), old, out, success);
  TEST_EQUALITY(warnings.size(), 2U);
  TEST_ASSERT(mentions(warnings.at(0), "factors are larger", out));
  TEST_ASSERT(mentions(warnings.at(1), "is absolute", out));
}

TEUCHOS_UNIT_TEST(StokhosParameters, AnAbsoluteThresholdMovesTheDiagonalAwayFromZero) {
  const Case system(CaseSpec{});
  const Dense r = randomDense(system.size(), 1, 4);
  for (const char* type : {"ILU", "ILUT"}) {
    ParameterList old = stokhosMean("Ifpack", "Ifpack Preconditioner", type);
    old.sublist(meanSublist).set("fact: absolute threshold", 1e6);
    const auto M = createPreconditioner(system.op(), old);
    M->compute();
    const Dense expected = 1e-6 * meanBased(system, identity(system.rows())) * r;
    TEST_COMPARE(relativeError(system.applied(*M, r), expected), <=, 1e-4);
  }
}

TEUCHOS_UNIT_TEST(StokhosParameters, SolverGivesOneSolutionWhateverTheScaling) {
  const Case system(CaseSpec{});
  for (const char* method : {"Mean-based", "Approximate Schur Complement", "Approximate Jacobi",
                             "Approximate Gauss-Seidel", "Kronecker Product"}) {
    for (const bool scaled : {true, false}) {
      const auto list = stokhosMethod(method).set("Scale Operator by Inverse Basis Norms", scaled);
      TEST_ASSERT(solveWithStokhosList(system, list, out, success).empty());
    }
  }
}

TEUCHOS_UNIT_TEST(StokhosParameters, PackagesRunAndNameWhatTheyDrop) {
  CaseSpec spec;
  spec.pattern = Pattern::Laplacian;
  spec.rows = 24;
  const Case system(spec);
  std::vector<ParameterList> lists;
  for (const char* type : {"ILU", "ILUT", "Amesos stand-alone", "point relaxation", "Chebyshev"})
    lists.push_back(stokhosMean("Ifpack", "Ifpack Preconditioner", type));
#ifdef HAVE_HISCHUR_MUELU
  for (const char* type : {"ML symmetric Gauss-Seidel", "Chebyshev", "Jacobi"}) {
    lists.push_back(stokhosMean("ML", "smoother: type", type));
    ParameterList& ml = lists.back().sublist(meanSublist);
    ml.set("default values", "SA").set("max levels", 5).set("coarse: max size", 8);
    ml.set("ML output", 0).set("PDE equations", 1).set("aggregation: type", "Uncoupled-MIS");
    ml.set("aggregation: threshold", 0.0).set("aggregation: damping factor", 1.333);
    ml.set("eigen-analysis: iterations", 10).set("smoother: pre or post", "both");
  }
  lists.back().sublist(meanSublist).set("coarse: type", "Jacobi");
  lists.back().sublist(meanSublist).set("smoother: damping factor", 0.6);
#endif
  for (ParameterList& list : lists) {
    list.sublist(meanSublist).set("partitioner: type", "metis");
    const std::vector<std::string> warnings = solveWithStokhosList(system, list, out, success);
    TEST_EQUALITY(warnings.size(), 1U);
    TEST_ASSERT(mentions(warnings.at(0), ": \"partitioner: type\".", out));
  }
}

TEUCHOS_UNIT_TEST(StokhosParameters, ScaledOperatorsAndJacobiFollowTheirFormulas) {
  CaseSpec spec;
  spec.symmetric = false;
  const Case system(spec);
  const Dense unscale = meanBased(system, identity(system.rows()));
  const Dense scaled = unscale * system.A();
  checkApplyContract(system, *createStokhosOperator(system.op(), {}), scaled, out, success);
  const auto assembled = ParameterList().set("Operator Method", "Fully Assembled");
  checkEquals(system, *createStokhosOperator(system.op(), assembled), scaled, out, success);

  const Dense mean = meanBased(system, inverse(system.K()[0]));
  const Dense jacobi = 2.0 * mean - mean * system.A() * mean;
  auto list = stokhosMean("Ifpack", "Ifpack Preconditioner", "Amesos");
  list.set("Preconditioner Method", "Approximate Jacobi");
  const auto plain = createPreconditioner(system.op(), list);
  plain->compute();
  checkApplyContract(system, *plain, jacobi, out, success);
  const auto likeStokhos = createStokhosPreconditioner(system.op(), list);
  likeStokhos->compute();
  checkEquals(system, *likeStokhos, jacobi * inverse(unscale), out, success);
}

TEUCHOS_UNIT_TEST(StokhosParameters, RefusalsNameTheNearestAlternative) {
  const Case system(CaseSpec{});
  const auto create = [&](const ParameterList& list) { createPreconditioner(system.op(), list); };
  TEST_REFUSED(create(stokhosMethod("Gauss-Seidel")), "nearest is \"Approximate Gauss-Seidel\"");
  TEST_REFUSED(create(stokhosMethod("Fully Assembled")), "assemble()");
  TEST_REFUSED(create(stokhosMethod("Approximate Jakobi")), "mean \"Approximate Jacobi\"");
  TEST_REFUSED(create(stokhosMethod("Approximate Jacobi").set("Only Linear Terms", true)),
               "mean \"Only Use Linear Terms\"");
  TEST_REFUSED(create(stokhosMean("Ifpack", "Ifpack Preconditioner", "ICT")), "is \"ILUT\"");
  TEST_REFUSED(create(stokhosMean("Ifpack", "Overlap", "wide")), "whole number");
  TEST_REFUSED(create(stokhosMean("ML", "smoother: type", "Aztec")), "symmetric Gauss-Seidel");
  const auto reduced = ParameterList().set("Operator Method", "KL Reduced Matrix Free");
  TEST_REFUSED(createStokhosOperator(system.op(), reduced), "nearest is \"Matrix Free\"");
}

}  // namespace
}  // namespace HiSchur::Testing
