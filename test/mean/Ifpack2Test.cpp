#include <Ifpack2_Factory.hpp>

#include "mean/Ifpack2Panels.hpp"
#include "mean/MeanFixture.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

using Teuchos::ParameterList;

Teuchos::RCP<Ifpack2Preconditioner> computedByIfpack2(const MeanFixture& f, const std::string& type,
                                                      const ParameterList& list) {
  auto M = Ifpack2::Factory::create<RowMatrix>(type, Teuchos::RCP<const RowMatrix>(f.K0()));
  M->setParameters(ParameterList(list));  // Ifpack2 writes its defaults into the list
  M->initialize();
  M->compute();
  return M;
}

ParameterList inSchwarz(const std::string& type, const ParameterList& inner, int overlap) {
  ParameterList list;
  list.set("inner preconditioner name", type).set("schwarz: overlap level", overlap);
  list.sublist("inner preconditioner parameters").setParameters(inner);
  return list;
}

ParameterList relaxationOf(const std::string& type, int sweeps, double damping) {
  return ParameterList()
      .set("relaxation: type", type)
      .set("relaxation: sweeps", sweeps)
      .set("relaxation: damping factor", damping);
}

}  // namespace

TEUCHOS_UNIT_TEST(Ifpack2, PanelKernelsEqualItsApply) {
  const MeanFixture f(14);
  const std::vector<std::pair<std::string, ParameterList>> choices = {
      {"RELAXATION", ParameterList()},
      {"RELAXATION", relaxationOf("Jacobi", 3, 0.7)},
      {"RELAXATION", relaxationOf("Gauss-Seidel", 2, 1.1)},
      {"RELAXATION", relaxationOf("Gauss-Seidel", 2, 1.0).set("relaxation: backward mode", true)},
      {"RELAXATION", relaxationOf("Symmetric Gauss-Seidel", 1, 1.0)},
      {"RELAXATION", relaxationOf("Symmetric Gauss-Seidel", 2, 1.3)},
      {"RELAXATION", relaxationOf("Symmetric Gauss-Seidel", 2, 1.0)
                         .set("relaxation: use l1", true)
                         .set("relaxation: l1 eta", 9.0)},
      {"CHEBYSHEV",
       ParameterList().set("chebyshev: degree", 4).set("chebyshev: max eigenvalue", 1.6)},
      {"RILUK", ParameterList()},
      {"RILUK", ParameterList().set("fact: iluk level-of-fill", 2)},
      {"ILUT", ParameterList().set("fact: ilut level-of-fill", 2.0)}};
  for (const auto& choice : choices) {
    const std::string& type = choice.first;
    out << type << '\n' << choice.second;
    const bool factors = type == "RILUK" || type == "ILUT";
    const auto expected =
        f.solvedBy(factors ? *computedByIfpack2(f, "SCHWARZ", inSchwarz(type, choice.second, 0))
                           : *computedByIfpack2(f, type, choice.second));
    forEachInstructionSet(out, [&] {
      const auto M = f.mean("Ifpack2", ParameterList(choice.second).set("Type", type));
      TEST_EQUALITY(M->getChoices().at("mean_path"), "panel kernels");
      TEST_COMPARE(f.difference(*f.solved(*M), *expected), <, 1e-12);
      TEST_ASSERT(M->getWarnings().empty());
    });
  }
}

TEUCHOS_UNIT_TEST(Ifpack2, UsesItsApplyForWhatThePanelKernelsLack) {
  const MeanFixture f(10);
  const ParameterList list = ParameterList()
                                 .set("relaxation: fix tiny diagonal entries", true)
                                 .set("relaxation: min diagonal value", 2.0);
  const auto M = f.mean("Ifpack2", ParameterList(list).set("Type", "RELAXATION"));
  TEST_EQUALITY(M->getChoices().at("mean_path"), "library apply");
  TEST_COMPARE(f.difference(*f.solved(*M), *f.solvedBy(*computedByIfpack2(f, "RELAXATION", list))),
               <, 1e-12);
}

TEUCHOS_UNIT_TEST(Ifpack2, PutsLocalSolversIntoAdditiveSchwarz) {
  const MeanFixture f(10);
  for (const int overlap : {0, 1}) {
    for (const std::string type : {"RILUK", "DENSE"}) {
      const auto M = f.mean("Ifpack2", ParameterList().set("Type", type).set("Overlap", overlap));
      const auto expected =
          f.solvedBy(*computedByIfpack2(f, "SCHWARZ", inSchwarz(type, {}, overlap)));
      TEST_COMPARE(f.difference(*f.solved(*M), *expected), <, 1e-12);
    }
  }
}

TEUCHOS_UNIT_TEST(Ifpack2, TellsWhetherItIsSymmetric) {
  const MeanFixture f(10);
  const auto isSymmetric = [&](const char* type) {
    return f.mean("Ifpack2", relaxationOf(type, 1, 1.0).set("Type", "RELAXATION"))->isSymmetric();
  };
  TEST_ASSERT(isSymmetric("Symmetric Gauss-Seidel"));
  TEST_ASSERT(!isSymmetric("Gauss-Seidel"));
}

TEUCHOS_UNIT_TEST(Ifpack2, WarnsOfParametersThatItIgnores) {
  const auto warnings =
      MeanFixture(4)
          .mean("Ifpack2",
                ParameterList().set("fact: iluk level of fill", 1).set("relaxation: sweeps", 2))
          ->getWarnings();
  TEST_EQUALITY(warnings.size(), 2U);
  TEST_INEQUALITY(warnings.at(0).find("\"fact: iluk level-of-fill\""), std::string::npos);
}

TEUCHOS_UNIT_TEST(Ifpack2, WarnsOfNoParameterThatItReads) {
  const MeanFixture f(6);
  const auto warningsOf = [&](const char* type, ParameterList list) {
    return f.mean("Ifpack2", list.set("Type", type))->getWarnings().size();
  };
  const auto ilu = ParameterList().set("fact: type", "Serial").set("fact: iluk overalloc", 3);
  TEST_EQUALITY(warningsOf("RILUK", ilu), 0U);
  auto cycle = ParameterList().set("eigen-analysis: type", "cg").set("smoother: sweeps", 3);
  cycle.set("smoother: Chebyshev alpha", 10).set("chebyshev: eigenvalue relative tolerance", 0.1);
  TEST_EQUALITY(warningsOf("CHEBYSHEV", cycle), 0U);
  TEST_EQUALITY(warningsOf("SCHWARZ", ParameterList().set("inner preconditioner name", "ILUT")),
                0U);
  TEST_EQUALITY(warningsOf("RILUK", cycle), 4U);
  TEST_EQUALITY(warningsOf("RILUK", ParameterList().set("fact: drop tolerance", 0.1)), 1U);
  TEST_EQUALITY(warningsOf("ILUT", ParameterList().set("fact: relax value", 0.5)), 1U);
  const auto M = f.mean("Ifpack2", cycle.set("Type", "CHEBYSHEV"));
  TEST_EQUALITY(M->getChoices().at("mean_path"), "panel kernels");
}

}  // namespace HiSchur::Testing
