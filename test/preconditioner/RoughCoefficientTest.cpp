#include "HiSchur_CoupledMultigrid.hpp"
#include "preconditioner/Discs.hpp"
#include "support/Conditional.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

constexpr const char* methodPath = "Preconditioner/Preconditioner Method";
constexpr const char* levelPath = "Preconditioner/Level Solve";
constexpr const char* limitPath = "Preconditioner/Scaled Mean Memory Limit";
constexpr const char* cycleName = "Coupled Multigrid";

bool mentions(const std::string& text, const char* words) {
  return text.find(words) != std::string::npos;
}

bool warnsOf(const SolveResult& result, const char* words) {
  return std::any_of(result.warnings.begin(), result.warnings.end(),
                     [&](const std::string& warning) { return mentions(warning, words); });
}

/// Small enough for an assembled direct solve, and as rough as a finer mesh with sigma = 1.
DiscsSpec smallDiscs() { return {20, 2, 1.5}; }

TEUCHOS_UNIT_TEST(RoughCoefficient, TheIterationsStayBoundedUnderRefinement) {
  for (const int cells : {32, 64}) {
    const Discs discs({cells});
    const SolveResult byDefault = discs.solve();
    TEST_ASSERT(byDefault.converged);
    TEST_COMPARE(byDefault.iterations, <=, 36);
    TEST_EQUALITY(byDefault.choices.at("preconditioner_method"), "Hierarchical Schur");
    TEST_EQUALITY(byDefault.choices.at("level_solve"), haveMueLu() ? cycleName : "Mean, Krylov");
    const SolveResult automatic = discs.solve({{methodPath, "Auto"}});
    TEST_ASSERT(automatic.converged);
    TEST_COMPARE(automatic.iterations, <=, (haveMueLu() ? 18 : 55));
    TEST_EQUALITY(automatic.choices.at("preconditioner_method") == cycleName, haveMueLu());
  }
}

UNIT_TEST_IF(haveMueLu(), RoughCoefficient, TheCycleIsIndifferentToTheVarianceOfASmoothField) {
  for (const char* variation : {"1", "3"}) {
    const ModelProblem problem({{methodPath, cycleName},
                                {"Problem/Distribution", "Lognormal"},
                                {"Problem/Coefficient of Variation", variation},
                                {"Problem/Elements per Side", "20"},
                                {"Basis/Dimension", "2"},
                                {"Basis/Order", "4"}});
    const SolveResult result = problem.solve();
    TEST_ASSERT(result.converged);
    TEST_COMPARE(result.iterations, <=, 12);
  }
}

TEUCHOS_UNIT_TEST(RoughCoefficient, EveryKindOfMatrixGetsTheAnswerOfADirectSolve) {
  std::vector<DiscsSpec> specs(7, smallDiscs());
  specs[1].radius = 0.35;
  specs[2].speed = 5;
  specs[3].factor = -1e-6;
  specs[4].keepsColumns = true;
  specs[5].shuffled = true;
  specs[6] = {20, 2, 1.5, 0.35, 0, -1, true, true};
  for (const DiscsSpec& spec : specs) {
    const Discs discs(spec);
    TEST_ASSERT(discs.solve().converged);
    TEST_COMPARE(discs.error(), <=, 1e-6);
    for (const char* path : {methodPath, levelPath}) {
      out << "Case " << &spec - specs.data() << ", " << path << "\n";
      const SolveResult result = discs.solve({{path, cycleName}});
      TEST_ASSERT(result.converged);
      TEST_COMPARE(result.iterations, <=, 80);
      TEST_EQUALITY(mentions(result.choices.at("solver"), "CG"), (spec.speed == 0));
      TEST_EQUALITY(warnsOf(result, "Build HiSchur with MueLu"), !haveMueLu());
      TEST_COMPARE(discs.error(), <=, 1e-6);
    }
  }
}

TEUCHOS_UNIT_TEST(RoughCoefficient, AutoTakesTheCycleOnlyWhereItPays) {
  const auto automatic = Teuchos::ParameterList().set("Preconditioner Method", "Auto");
  const Discs faint({32, 2, 0.1});
  TEST_EQUALITY(faint.choice("preconditioner_method", automatic), "Scaled Mean");
  TEST_EQUALITY(faint.choice("level_solve"), "Mean, Scaled Mean");
  const Discs narrow({96, 1, 0.6});
  TEST_EQUALITY(narrow.choice("preconditioner_method", automatic), "Mean-based");
  TEST_EQUALITY(narrow.choice("level_solve"), "Mean");
  for (const double speed : {5.0, 2000.0}) {
    DiscsSpec spec = smallDiscs();
    spec.speed = speed;
    TEST_EQUALITY(Discs(spec).choice("preconditioner_method", automatic),
                  speed < 100 && haveMueLu() ? cycleName : "Hierarchical Gauss-Seidel");
  }
}

TEUCHOS_UNIT_TEST(RoughCoefficient, AnotherMeanSolverGetsInnerIterationsOrAFixedSolve) {
  for (const int cells : {32, 48}) {
    const SolveResult result =
        Discs({cells}).solve({{"Preconditioner/Mean Preconditioner Type", "Amesos2"}});
    TEST_ASSERT(result.converged);
    TEST_COMPARE(result.iterations, <=, 40);
    TEST_EQUALITY(result.choices.at("level_solve"), "Mean, Krylov");
    TEST_ASSERT(mentions(result.reasons.at("level_solve"), "Coupled Multigrid is not available"));
  }
  // The application's own loop may not be flexible.
  const auto M = createPreconditioner(
      Discs(smallDiscs()).A, Teuchos::ParameterList().set("Mean Preconditioner Type", "Amesos2"));
  M->compute();
  TEST_ASSERT(M->isSymmetric() && !M->isVariable());
}

TEUCHOS_UNIT_TEST(RoughCoefficient, OnlyScaledMeanByNameFailsForLackOfMemory) {
  for (const double sigma : {0.1, 1.5}) {
    const Discs discs({20, 2, sigma, 0.35});
    for (const char* method : {"Hierarchical Schur", "Auto", cycleName}) {
      const SolveResult result = discs.solve({{methodPath, method}, {limitPath, "0"}});
      TEST_ASSERT(result.converged);
      TEST_ASSERT(warnsOf(result, "Memory Limit") || !haveMueLu());
      TEST_COMPARE(discs.error(), <=, 1e-6);
    }
    TEST_REFUSED(discs.solve({{levelPath, "Scaled Mean"}, {limitPath, "0"}}), "Memory Limit");
  }
}

TEUCHOS_UNIT_TEST(RoughCoefficient, TheClassIsTheMethodOfItsName) {
  CoupledMultigrid M(Discs(smallDiscs()).A);
  M.compute();
  TEST_EQUALITY(M.getChoices().at("preconditioner_method") == cycleName, haveMueLu());
  TEST_EQUALITY(M.getWarnings().empty(), haveMueLu());
  TEST_ASSERT(M.isSymmetric() && !M.isVariable() && M.hasTransposeApply());
}

}  // namespace
}  // namespace HiSchur::Testing
