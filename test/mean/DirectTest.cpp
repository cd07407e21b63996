#include "mean/Amesos2Solver.hpp"
#include "mean/MeanFixture.hpp"
#include "support/Checks.hpp"
#include "support/Errors.hpp"

namespace HiSchur::Testing {

// On several ranks, Amesos2's own KLU2 leaves a residual of order one here in some builds.
TEUCHOS_UNIT_TEST(Direct, SolvesALaplacianOnAnyNumberOfRanks) {
  const MeanFixture f(40);
  forEachInstructionSet(out, [&] {
    const auto M = f.mean("Amesos2");
    TEST_COMPARE(f.residual(*M), <, 1e-12);
    TEST_EQUALITY(M->getChoices().at("mean_path"), "panel kernels");
  });
}

TEUCHOS_UNIT_TEST(Direct, GoesThroughAmesos2ForOtherSolversAndSettings) {
  const MeanFixture f(20);
  std::vector<Teuchos::ParameterList> lists = {Teuchos::ParameterList().set("IsContiguous", true)};
  if (isAmesos2Type("Tacho")) lists.push_back(Teuchos::ParameterList().set("Type", "Tacho"));
  for (const Teuchos::ParameterList& list : lists) {
    const auto M = f.mean("Amesos2", list);
    TEST_COMPARE(f.residual(*M), <, 1e-12);
    TEST_EQUALITY(M->getChoices().at("mean_path"), "library apply");
    TEST_ASSERT(M->getWarnings().empty());
  }
}

TEUCHOS_UNIT_TEST(Direct, EverySolverThatTheMessageOffersFactorsALargeMatrix) {
  const MeanFixture f(40);
  const std::string message = errorFrom([] { requireAmesos2Type("?"); });
  std::istringstream offered(message.substr(message.find("one of: ") + 8));
  int solvers = 0;
  for (std::string type; offered >> type; ++solvers) {
    type.pop_back();
    out << type << "\n";
    TEST_COMPARE(f.residual(*f.mean("Amesos2", Teuchos::ParameterList().set("Type", type))), <,
                 1e-11);
  }
  TEST_COMPARE(solvers, >, 0);
}

TEUCHOS_UNIT_TEST(Direct, StaysExactWhenSinglePrecisionIsAllowed) {
  const MeanFixture f(10);
  TEST_COMPARE(f.residual(*f.mean("Amesos2", {}, "Single")), <, 1e-12);
}

TEUCHOS_UNIT_TEST(Direct, WarnsOfAParameterThatAmesos2Ignores) {
  const auto warnings = MeanFixture(4)
                            .mean("Amesos2", Teuchos::ParameterList().set("IsContigous", true))
                            ->getWarnings();
  TEST_EQUALITY(warnings.size(), 1U);
  TEST_INEQUALITY(warnings.at(0).find("\"IsContiguous\""), std::string::npos);
}

TEUCHOS_UNIT_TEST(Direct, RefusesASolverThatIsNotBuilt) {
  TEST_THROW(MeanFixture(4).mean("Amesos2", Teuchos::ParameterList().set("Type", "KLU3")), Error);
}

}  // namespace HiSchur::Testing
