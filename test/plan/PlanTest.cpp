#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

using Settings = std::map<std::string, std::string>;

TEUCHOS_UNIT_TEST(Plan, ASublistThatChangesNothingKeepsCg) {
  const SolveResult plain = ModelProblem().solve();
  for (const char* solve : {"Mean", "Scaled Mean", "Direct"}) {
    const SolveResult same =
        ModelProblem(Settings{{"Preconditioner/Pre-correction/Level Solve", solve}}).solve();
    TEST_EQUALITY(same.choices.at("solver"), "CG");
    TEST_ASSERT(same.residualHistory == plain.residualHistory);
  }
}

TEUCHOS_UNIT_TEST(Plan, GmresGetsSinglePrecisionOnlyWhereItIsFlexible) {
  const auto oneWay = [](const char* precision, const char* type) {
    const SolveResult result =
        ModelProblem::large({{"Preconditioner/Preconditioner Method", "Hierarchical Gauss-Seidel"},
                             {"Preconditioner/Symmetric Gauss-Seidel", "false"},
                             {"Preconditioner/Precision", precision},
                             {"Solver/Type", type}})
            .solve();
    return std::pair(result.choices.at("solver") + ", " + result.choices.at("precision"),
                     result.iterations);
  };
  const int inDouble = oneWay("Double", "Auto").second;
  const auto [plain, plainIterations] = oneWay("Auto", "Pseudoblock GMRES");
  TEST_EQUALITY(plain, "PSEUDOBLOCK GMRES, double");
  TEST_EQUALITY(plainIterations, inDouble);
  for (const char* precision : {"Auto", "Single"}) {
    const auto [single, singleIterations] = oneWay(precision, "Auto");
    TEST_EQUALITY(single, "Flexible GMRES, single");
    TEST_EQUALITY(singleIterations, inDouble);
  }
}

TEUCHOS_UNIT_TEST(Plan, ThePrecisionCoversTheFactorsOfScaledMean) {
  const auto precisionFor = [](const char* asked) {
    return ModelProblem({{"Problem/Distribution", "Lognormal"},
                         {"Preconditioner/Preconditioner Method", "Scaled Mean"},
                         {"Preconditioner/Mean Preconditioner Type", "Amesos2"},
                         {"Preconditioner/Precision", asked}})
        .solve()
        .choices.at("precision");
  };
  TEST_EQUALITY(precisionFor("Single"), "single, double");
  TEST_EQUALITY(precisionFor("Double"), "double");
}

TEUCHOS_UNIT_TEST(Plan, EveryChoiceHasAReason) {
  const Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General});
  for (const Teuchos::ParameterList& list : everyConfiguration()) {
    Solver solver(system.op(), list);
    const SolveResult result = checkAgainstDense(system, solver, out, success);
    TEST_EQUALITY(result.reasons.size(), result.choices.size());
    for (const auto& choice : result.choices) TEST_ASSERT(!result.reasons.at(choice.first).empty());
  }
  TEST_ASSERT(mentions(ModelProblem(Settings{{"Preconditioner/Preconditioner Method", "Auto"}})
                           .solve()
                           .reasons.at("preconditioner_method"),
                       "smooth", out));
}

}  // namespace
}  // namespace HiSchur::Testing
