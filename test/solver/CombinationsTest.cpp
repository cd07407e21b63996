#include <Tpetra_Core.hpp>
#include <cstdlib>

#include "HiSchur_Solver.hpp"
#include "problem/Problem.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

Teuchos::ParameterList combination(const std::string& type, const std::string& method,
                                   const std::string& levelSolve) {
  Teuchos::ParameterList list;
  list.sublist("Solver").set("Type", type).set("Convergence Tolerance", 1e-9);
  list.sublist("Preconditioner")
      .set("Preconditioner Method", method)
      .set("Level Solve", levelSolve);
  return list;
}

Case skewedCase(bool symmetric, Family family = Family::Jacobi) {
  return Case({isotropic(family, 2, 3), Coefficient::Linear, symmetric, Pattern::Laplacian,
               Layout::Contiguous, 14});
}

/// Solves for two right-hand sides, and checks the residual with the dense matrix.
SolveResult checkCombination(const Case& system, const Teuchos::ParameterList& list,
                             Teuchos::FancyOStream& out, bool& success) {
  out << list;
  const Dense b = randomDense(system.size(), 2, 7);
  const auto x = system.op()->createVector(2);
  SolveResult result = Solver(system.op(), list).solve(*system.scatter(b), *x);
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(relativeResidual(system.A(), system.gather(*x), b), <=, 1e-9);
  return result;
}

TEUCHOS_UNIT_TEST(Combinations, EveryMethodSolvesSkewedAndNonsymmetricSystems) {
  for (const bool symmetric : {true, false}) {
    const Case system = skewedCase(symmetric);
    for (const std::string method :
         {"Hierarchical Schur", "Hierarchical Gauss-Seidel", "Block Gauss-Seidel",
          "Kronecker Product", "Scaled Mean", "Mean-based"}) {
      for (const std::string solve : {"Auto", "Krylov"})
        checkCombination(system, combination("Auto", method, solve), out, success);
    }
    const auto result =
        checkCombination(system, combination("Auto", "Hierarchical Schur", "Krylov"), out, success);
    TEST_EQUALITY(result.choices.at("solver"), (symmetric ? "Flexible CG" : "Flexible GMRES"));
  }
}

TEUCHOS_UNIT_TEST(Combinations, KrylovLevelsAndSchurReductionStayWithinOneIterationOfDirect) {
  for (const Family family : {Family::Legendre, Family::Jacobi}) {
    const Case system = skewedCase(true, family);
    for (const std::string type : {"CG", "Flexible CG"}) {
      auto direct = combination(type, "Hierarchical Schur", "Direct");
      const int expected = checkCombination(system, direct, out, success).iterations;
      const auto check = [&](const Teuchos::ParameterList& list) {
        const int iterations = checkCombination(system, list, out, success).iterations;
        TEST_COMPARE(std::abs(iterations - expected), <=, 1);
      };
      direct.sublist("Solver").set("Schur Reduction", true);
      check(direct);
      for (const std::string mean : {"None", "Ifpack2", "Amesos2"}) {
        auto list = combination(type, "Hierarchical Schur", "Krylov");
        auto& m = list.sublist("Preconditioner").set("Mean Preconditioner Type", mean);
        if (mean == "Ifpack2")
          m.sublist("Mean Preconditioner Parameters")
              .set("Type", "RELAXATION")
              .set("relaxation: type", "Jacobi");
        check(list);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(Combinations, AnUnsoundChoiceDrawsAWarningThatSaysWhy) {
  const auto warnsOf = [](const Case& system, const Teuchos::ParameterList& list, const char* why) {
    const auto b = system.scatter(randomDense(system.size(), 1, 7));
    const auto warnings =
        Solver(system.op(), list).solve(*b, *system.op()->createVector()).warnings;
    return warnings.size() == 1 && warnings[0].find(why) != std::string::npos;
  };
  for (const char* type : {"CG", "GMRES"}) {
    TEST_ASSERT(
        warnsOf(skewedCase(true), combination(type, "Hierarchical Schur", "Krylov"), "varies"));
  }
  auto list = combination("CG", "Hierarchical Gauss-Seidel", "Auto");
  TEST_ASSERT(warnsOf(skewedCase(false), list, "the matrix is nonsymmetric"));
  list.sublist("Preconditioner").set("Symmetric Gauss-Seidel", false);
  TEST_ASSERT(warnsOf(skewedCase(true), list, "the preconditioner is nonsymmetric"));
}

TEUCHOS_UNIT_TEST(Combinations, SchurReductionRefusesALooseInnerTolerance) {
  auto list = combination("Auto", "Hierarchical Schur", "Krylov");
  list.sublist("Solver").set("Schur Reduction", true);
  list.sublist("Preconditioner").set("Inner Tolerance", 1e-3);
  TEST_REFUSED(Solver(skewedCase(true).op(), list).compute(), "Inner Tolerance");
}

TEUCHOS_UNIT_TEST(Combinations, EachBlockOfAKrylovLevelMeetsTheToleranceOnItsOwnScale) {
  const Case system({isotropic(Family::Legendre, 3, 1), Coefficient::Constant, true,
                     Pattern::Laplacian, Layout::Contiguous, 30});
  auto list = combination("Auto", "Hierarchical Schur", "Krylov").sublist("Preconditioner");
  const auto m = createPreconditioner(
      system.op(), list.set("Mean Preconditioner Type", "None").set("Inner Tolerance", 1e-6));
  m->compute();
  Dense r = randomDense(system.size(), 1, 5);
  for (int i = 0; i < system.size(); ++i) {
    const int polynomial = i / system.rows();
    r(i, 0) *= std::pow(1e-10, polynomial);
  }
  const Dense product = system.A() * system.applied(*m, r);
  for (int j = 0; j < system.blocks(); ++j) {
    Indices own = firstIndices(system.rows());
    for (int& i : own) i += j * system.rows();
    TEST_COMPARE(relativeError(block(product, own, {0}), block(r, own, {0})), <=, 1e-5);
  }
}

TEUCHOS_UNIT_TEST(Combinations, OtherBelosSolversWorkByName) {
  const Case system = skewedCase(true);
  for (const std::string type :
       {"Pseudoblock CG", "BiCGStab", "MINRES", "GCRODR", "Block GMRES", "TFQMR"})
    checkCombination(system, combination(type, "Hierarchical Schur", "Auto"), out, success);
}

TEUCHOS_UNIT_TEST(Combinations, ScaledMeanNeedsFewIterationsOnTheModelProblems) {
  for (const bool lognormal : {false, true}) {
    auto list = combination("CG", "Scaled Mean", "Auto");
    list.sublist("Solver").set("Convergence Tolerance", 1e-8);
    list.sublist("Preconditioner").set("Mean Preconditioner Type", "Amesos2");
    list.sublist("Problem")
        .set("Distribution", lognormal ? "Lognormal" : "Uniform")
        .set("Elements per Side", lognormal ? 10 : 32)
        .set("Coefficient of Variation", lognormal ? 1.0 : 0.5);
    list.sublist("Basis")
        .set("Dimension", lognormal ? 4 : 8)
        .set("Order", lognormal ? 4 : 3)
        .set("Normalize", true);
    for (const char* form : {"Expansion", "Auto"}) {
      list.sublist("Random Field").set("Operator Form", form);
      const Problem problem = createProblem(list, Tpetra::getDefaultComm());
      const auto a = problem.makeOperator();
      const auto b = a->createVector();
      a->fromCoefficients(*problem.load, *b);
      const SolveResult result = Solver(a, list).solve(*b, *a->createVector());
      TEST_ASSERT(result.converged);
      TEST_COMPARE(result.iterations, <=, (lognormal ? 17 : 10));
    }
  }
}

}  // namespace
}  // namespace HiSchur::Testing
