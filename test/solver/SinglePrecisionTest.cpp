/// \file
/// Work vectors in single precision must cost no accuracy.

#include "preconditioner/Discs.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

using NamedValues = std::map<std::string, std::string>;

/// The largest relative difference of the coefficients of any polynomial that is not negligible.
double worstCoefficient(const GalerkinOperator& A, const MultiVector& x, const MultiVector& exact) {
  const auto expected = A.toCoefficients(exact);
  const auto error = A.toCoefficients(x);
  error->update(-1, *expected, 1);
  const double floor = 1e-3 * expected->getVector(0)->norm2();
  double worst = 0;
  for (std::size_t j = 0; j < error->getNumVectors(); ++j) {
    const double share =
        error->getVector(j)->norm2() / std::max(expected->getVector(j)->norm2(), floor);
    worst = share <= worst ? worst : share;
  }
  return worst;
}

TEUCHOS_UNIT_TEST(SinglePrecision, EveryMethodGivesTheSolutionAndNearlyTheIterationsOfDouble) {
  for (const char* distribution : {"Uniform", "Lognormal"}) {
    const ModelProblem model({{"Problem/Distribution", distribution},
                              {"Problem/Elements per Side", "20"},
                              {"Basis/Dimension", "3"}});
    Solver exact(model.A, configured({{"Preconditioner/Precision", "Double"},
                                      {"Solver/Convergence Tolerance", "1e-13"}}));
    TEST_ASSERT(model.solve(exact).converged);
    const MultiVector expected(*model.x, Teuchos::Copy);
    for (const char* method : {"Hierarchical Schur", "Hierarchical Gauss-Seidel", "Scaled Mean",
                               "Block Gauss-Seidel", "Kronecker Product", "Mean-based"}) {
      for (const char* type : {"CG", "GMRES"}) {
        out << distribution << ", " << method << ", " << type << '\n';
        NamedValues settings = {{"Preconditioner/Preconditioner Method", method},
                                {"Solver/Type", type},
                                {"Solver/Convergence Tolerance", "1e-12"}};
        Solver inDouble(model.A, configured(settings));
        const int iterations = model.solve(inDouble).iterations;
        settings.emplace("Preconditioner/Precision", "Single");
        Solver inSingle(model.A, configured(settings));
        const SolveResult result = model.solve(inSingle);
        TEST_ASSERT(result.converged);
        TEST_EQUALITY(result.choices.at("work_vectors"), "single");
        TEST_COMPARE(result.iterations, <=, iterations + std::max(2, iterations / 8));
        TEST_COMPARE(worstCoefficient(*model.A, *model.x, expected), <, 1e-9);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(SinglePrecision, ARoughNonsymmetricProblemInOtherUnitsGivesTheDirectSolution) {
  for (const double factor : {1e-9, 1.0, -1e9, 1e20}) {
    for (const double speed : {0.0, 20.0}) {
      out << "factor " << factor << ", speed " << speed << '\n';
      const Discs discs({16, 2, 0.5, 0.2, speed * factor, factor, speed == 0, true});
      const SolveResult result =
          discs.solve({{"Preconditioner/Precision", "Single"},
                       {"Preconditioner/Preconditioner Method", "Hierarchical Gauss-Seidel"},
                       {"Preconditioner/Level Solve", "Mean"}});
      TEST_ASSERT(result.converged);
      TEST_EQUALITY(result.choices.at("work_vectors"), (factor == 1e20 ? "double" : "single"));
      TEST_COMPARE(discs.error(), <, 1e-7);
    }
  }
}

TEUCHOS_UNIT_TEST(SinglePrecision, EachShapeOfProblemSolvesInEachInstructionSet) {
  for (const CaseSpec& spec : shapeCases()) {
    out << spec << '\n';
    const Case system(spec);
    forEachInstructionSet(out, [&] {
      checkEachSolves(system,
                      {configured({{"Preconditioner/Precision", "Single"},
                                   {"Preconditioner/Preconditioner Method", "Scaled Mean"}})},
                      out, success);
    });
  }
}

TEUCHOS_UNIT_TEST(SinglePrecision, AutoTakesItForALargeProblemUnlessBelosIsToReport) {
  TEST_EQUALITY(ModelProblem::large({}).solve().choices.at("work_vectors"), "single");
  TEST_EQUALITY(ModelProblem().solve().choices.at("work_vectors"), "double");
  const SolveResult managed =
      ModelProblem::large({{"Solver/Belos Parameters/Output Frequency", "1"}}).solve();
  TEST_EQUALITY(managed.choices.at("work_vectors"), "double");
}

}  // namespace
}  // namespace HiSchur::Testing
