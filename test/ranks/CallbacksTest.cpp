// The application's own code, called from inside the library, fails on one rank.

#include <cmath>

#include "ranks/Culprit.hpp"
#include "support/Conditional.hpp"

namespace HiSchur::Testing {
namespace {

/// The identity, until `fault` strikes on the culprit.
class FaultyMean : public Operator {
 public:
  explicit FaultyMean(Teuchos::RCP<const Map> map) : map_(std::move(map)) {}
  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    Y.update(alpha, X, beta);
    if (fault && isCulprit()) fault(Y);
  }

  std::function<void(MultiVector& result)> fault;

 private:
  Teuchos::RCP<const Map> map_;
};

TEUCHOS_UNIT_TEST(Callbacks, AMeanPreconditionerThatThrowsOrGivesNanEndsAllRanks) {
  const Case system(faultCase());
  const auto mean = Teuchos::rcp(new FaultyMean(system.map()));
  for (const Teuchos::ParameterList& list : {configured({}), configured({{"Solver/Type", "GMRES"}}),
                                             configured({{"Preconditioner/Level Solve", "Krylov"}}),
                                             configured({{"Preconditioner/Level Solve", "Krylov"},
                                                         {"Solver/Schur Reduction", "true"}})}) {
    out << "With " << list.name() << "\n";
    Solver solver(system.op(), list);
    solver.getPreconditioner()->setMeanPreconditioner(mean);
    int callsLeft = 0;
    mean->fault = [&](MultiVector& /*result*/) {
      if (callsLeft-- == 0) throw std::logic_error("The device is lost.");
    };
    TEST_ALL_REFUSE(solver.compute(), "The device is lost.");
    solver.compute();
    callsLeft = 7;
    TEST_ALL_REFUSE(solveOnce(system, solver), "The device is lost.");
    mean->fault = [](MultiVector& /*result*/) { throw 1; };
    TEST_ALL_REFUSE(solveOnce(system, solver), "no std::exception");

    mean->fault = [](MultiVector& result) { result.putScalar(NAN); };
    const SolveResult result = solveOnce(system, solver);
    TEST_ASSERT(!result.converged);
    TEST_ALL_REFUSE(throw Error(result.failure), "NaN");
    TEST_ALL_REFUSE(solver.compute(), "NaN");
    mean->fault = nullptr;
    checkAgainstDense(system, solver, out, success);
  }
}

UNIT_TEST_IF(rankCount() > 1, Callbacks,
             AMeanPreconditionerThatIsMissingOrOnAnotherMapIsRefusedByAll) {
  const Case system(faultCase());
  Preconditioner m(system.op());
  if (!isCulprit()) m.setMeanPreconditioner(Teuchos::rcp(new FaultyMean(system.map())));
  TEST_ALL_REFUSE(m.compute(), "setMeanPreconditioner()");
  if (isCulprit()) m.setMeanPreconditioner(Teuchos::rcp(new FaultyMean(m.getDomainMap())));
  TEST_ALL_REFUSE(m.compute(), "wrong maps");
}

UNIT_TEST_IF(rankCount() > 1, Callbacks, AMeanPreconditionerThatOneRankSetsLateIsRefusedByAll) {
  const Case system(faultCase());
  Solver solver(system.op());
  solver.compute();
  if (isCulprit())
    solver.getPreconditioner()->setMeanPreconditioner(Teuchos::rcp(new FaultyMean(system.map())));
  TEST_ALL_REFUSE(solveOnce(system, solver), "setMeanPreconditioner()");
}

TEUCHOS_UNIT_TEST(Callbacks, AMonitorThatThrowsEndsAllRanksAtOnce) {
  const Case system(faultCase());
  const auto b = system.scatter(randomDense(system.size(), 1, 1));
  for (const auto& [path, value] :
       std::vector<std::pair<std::string, std::string>>{{"Solver/Type", "CG"},
                                                        {"Solver/Type", "GMRES"},
                                                        {"Solver/Type", "Flexible GMRES"},
                                                        {"Solver/Type", "Flexible CG"},
                                                        {"Solver/Schur Reduction", "true"}}) {
    out << "With " << path << " " << value << "\n";
    Solver solver(system.op(),
                  configured({{path, value}, {"Preconditioner/Preconditioner Method", "None"}}));
    int last = 0;
    solver.setMonitor([&](int iteration, double /*residual*/) {
      last = iteration;
      if (isCulprit() && iteration == 2) throw std::logic_error("Time is up.");
    });
    const auto x = system.op()->createVector();
    TEST_ALL_REFUSE(solver.solve(*b, *x), "Time is up.");
    TEST_COMPARE(last, <=, 3);
    TEST_ASSERT(std::isfinite(x->getVector(0)->norm2()));
    solver.setMonitor(nullptr);
    const int iterations = checkAgainstDense(system, solver, out, success).iterations;
    TEST_COMPARE(iterations, >, 5);
  }
}

TEUCHOS_UNIT_TEST(Callbacks, AMonitorThatThrowsOnARankWithoutRowsEndsAllRanks) {
  CaseSpec spec = faultCase();
  spec.layout = Layout::FirstRankEmpty;
  const Case system(spec);
  Solver solver(system.op());
  if (system.map()->getComm()->getRank() == 0)
    solver.setMonitor([](int /*iteration*/, double /*residual*/) { throw Error("Disk full."); });
  TEST_ALL_REFUSE(solveOnce(system, solver), "Disk full.");
}

}  // namespace
}  // namespace HiSchur::Testing
