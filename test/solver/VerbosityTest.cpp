#include <Teuchos_TimeMonitor.hpp>
#include <Tpetra_Core.hpp>

#include "HiSchur_Solver.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

/// What a solve prints on this rank.
std::string printedBy(const Case& system, const std::string& verbosity,
                      Teuchos::EVerbosityLevel level = Teuchos::VERB_DEFAULT) {
  Teuchos::ParameterList list;
  list.sublist("Solver").set("Verbosity", verbosity);
  Solver solver(system.op(), list);
  const auto text = Teuchos::rcp(new std::ostringstream);
  solver.setOStream(Teuchos::fancyOStream(text));
  solver.setVerbLevel(level);
  solver.solve(*system.scatter(randomDense(system.size(), 1, 2)), *system.op()->createVector());
  return text->str();
}

TEUCHOS_UNIT_TEST(Verbosity, EachLevelAddsToTheOneBelowOnTheFirstRankOfTheCommunicator) {
  const auto world = Tpetra::getDefaultComm();
  const Teuchos::RCP<const Comm> half = world->split(world->getRank() % 2, 0);
  const Case system({}, half);
  const std::vector<std::string> levels = {"None", "Low", "Medium", "High"};
  const std::vector<std::string> added = {"converged in", "iteration 1,", "block solves"};
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const std::string text = printedBy(system, levels[level]);
    for (std::size_t i = 0; i < added.size(); ++i) {
      TEST_EQUALITY(mentions(text, added[i], out), i < level && half->getRank() == 0);
    }
  }
  TEST_EQUALITY(printedBy(system, "Default"), "");
  TEST_EQUALITY(printedBy(system, "Default", Teuchos::VERB_LOW).empty(), half->getRank() != 0);
}

TEUCHOS_UNIT_TEST(Verbosity, EveryStageHasATeuchosTimer) {
  Teuchos::TimeMonitor::zeroOutTimers();
  printedBy(Case({}), "None");
  for (const std::string name : {"Operator compute", "Mean compute", "Preconditioner compute",
                                 "Solver compute", "Solver solve", "A x", "M r"}) {
    const auto timer = Teuchos::TimeMonitor::lookupCounter("HiSchur: " + name);
    out << name << '\n';
    TEST_ASSERT(!timer.is_null() && timer->numCalls() > 0);
  }
}

}  // namespace
}  // namespace HiSchur::Testing
