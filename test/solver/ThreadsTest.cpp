#include <algorithm>
#include <set>
#include <thread>

#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "support/Conditional.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

/// Each loop waits for all threads to wake, which takes long where many ranks share the cores.
bool threadsHaveRoom() { return Tpetra::getDefaultComm()->getSize() <= 2; }

TEUCHOS_UNIT_TEST(Threads, AScopeSetsHowManyRunAndEachIndexIsVisitedOnce) {
  const int outer = threadCount();
  for (const int threads : {1, 2, 3}) {
    const ThreadScope scope(threads);
    std::vector<std::thread::id> visitor(10);
    const double sum = sumOverThreads(0, 10, [&](int first, int last, int) {
      std::fill(visitor.begin() + first, visitor.begin() + last, std::this_thread::get_id());
      return last * (last - 1) / 2.0 - first * (first - 1) / 2.0;
    });
    TEST_EQUALITY(sum, 45);
    const std::set<std::thread::id> distinct(visitor.begin(), visitor.end());
    TEST_EQUALITY(static_cast<int>(distinct.size()), (haveThreads() ? threads : 1));
  }
  TEST_EQUALITY(threadCount(), outer);
}

UNIT_TEST_IF(threadsHaveRoom(), Threads, EveryConfigurationSolvesOnTwoAndThree) {
  for (const int threads : {2, 3}) {
    const Case system({isotropic(Family::Hermite, 3, 3), Coefficient::Linear, threads == 2,
                       Pattern::Shared, Layout::Scattered, 26});
    std::vector<Teuchos::ParameterList> lists = everyConfiguration();
    for (Teuchos::ParameterList& list : lists) list.sublist("Solver").set("Threads", threads);
    checkEachSolves(system, lists, out, success);
  }
}

// With 120 blocks, every thread gets a slice of the panels.
UNIT_TEST_IF(threadsHaveRoom() && haveMueLu(), Threads,
             TheirNumberChangesNeitherTheIterationsNorTheSolution) {
  const ModelProblem model({{"Problem/Elements per Side", "24"}, {"Basis/Dimension", "7"}});
  const std::string own = "Preconditioner/Mean Preconditioner Parameters/";
  for (const char* precision : {"Double", "Single"}) {
    for (const char* method : {"Scaled Mean", "Hierarchical Schur"}) {
      MultiVector first(model.x->getMap(), 1);
      int iterations = 0;
      for (const int threads : {1, 2, 3}) {
        Solver solver(model.A, configured({{"Solver/Threads", concat(threads)},
                                           {"Preconditioner/Preconditioner Method", method},
                                           {"Preconditioner/Precision", precision},
                                           {own + "multigrid algorithm", "unsmoothed"},
                                           {own + "coarse: max size", "30"}}));
        const SolveResult result = model.solve(solver);
        TEST_ASSERT(result.converged);
        TEST_EQUALITY(result.choices.at("threads"), concat(haveThreads() ? threads : 1));
        if (threads == 1) first.assign(*model.x);
        if (threads == 1) iterations = result.iterations;
        TEST_COMPARE(std::abs(result.iterations - iterations), <=, 1);
        model.x->update(-1, first, 1);
        TEST_COMPARE(model.x->getVector(0)->norm2() / first.getVector(0)->norm2(), <, 1e-9);
      }
    }
  }
}

}  // namespace
}  // namespace HiSchur::Testing
