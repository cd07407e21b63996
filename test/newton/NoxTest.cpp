// What a user asks of NOX is done, or refused.

#include <NOX_Observer.hpp>

#include "core/Text.hpp"
#include "newton/Reactor.hpp"

namespace HiSchur::Testing {
namespace {

const std::string noxList = "Newton/NOX Parameters/";

TEUCHOS_UNIT_TEST(Nox, TheUsersLinearToleranceHoldsForEverySolve) {
  const auto iterationsWith = [&](const char* tolerance, const char* forcing) {
    std::map<std::string, std::string> settings = {
        {noxList + "Direction/Newton/Linear Solver/Tolerance", tolerance},
        {"Preconditioner/Preconditioner Method", "Mean-based"}};
    if (forcing != nullptr) settings[noxList + "Direction/Newton/Forcing Term Method"] = forcing;
    NewtonTrial trial(Reactor::basis(2), Reactor::rows);
    TEST_ASSERT(trial.run(Reactor().model(), settings).converged);
    TEST_EQUALITY(mentions(join(trial.result.warnings, " "), "overrides", out), forcing != nullptr);
    return trial.result.steps.back().iterations;
  };
  TEST_COMPARE(iterationsWith("1e-10", nullptr), >, 2 * iterationsWith("1e-2", nullptr));
  iterationsWith("1e-2", "Type 1");
}

TEUCHOS_UNIT_TEST(Nox, WhatCannotWorkIsRefusedBeforeTheFirstStep) {
  NewtonTrial trial(Reactor::basis(1), Reactor::rows);
  TEST_ALL_REFUSE(
      trial.run(Reactor().model(), {{noxList + "Direction/Newton/Forcing Term Method", "Type2"}}),
      "Choose one of: Constant");
  for (const char* solver : {"Pseudo-Transient", "Anderson Accelerated Fixed-Point"})
    TEST_ALL_REFUSE(trial.run(Reactor().model(), {{noxList + "Nonlinear Solver", solver}}),
                    "cannot work here");
  TEST_ALL_REFUSE(trial.run(Reactor().model(), {{noxList + "Line Search/Method", "Backtrak"},
                                                {noxList + "Printing/Output Precision", "3"}}),
                  "NOX stopped");
}

TEUCHOS_UNIT_TEST(Nox, ItsOtherSolversFindTheSameSolution) {
  NewtonTrial usual(Reactor::basis(2), Reactor::rows);
  usual.run(Reactor().model());
  for (const char* solver : {"Inexact Trust Region Based", "Tensor Based"}) {
    NewtonTrial trial(Reactor::basis(2), Reactor::rows);
    TEST_EQUALITY(trial.run(Reactor().model(), {{noxList + "Nonlinear Solver", solver}}).failure,
                  "");
    TEST_COMPARE(relativeError(whole(trial.u), whole(usual.u)), <=, 1e-7);
  }
}

class CountingObserver : public NOX::Observer {
 public:
  void runPreSolve(const NOX::Solver::Generic& /*solver*/) override { events += '('; }
  void runPostIterate(const NOX::Solver::Generic& /*solver*/) override { events += '.'; }
  void runPostSolve(const NOX::Solver::Generic& /*solver*/) override { events += ')'; }

  std::string events;
};

TEUCHOS_UNIT_TEST(Nox, AnObserverSeesEachRunBeginAndEnd) {
  const auto observer = Teuchos::rcp(new CountingObserver);
  Teuchos::ParameterList list = configured({{"Projection/Degree", "2"}});
  list.sublist("Newton")
      .sublist("NOX Parameters")
      .sublist("Solver Options")
      .set<Teuchos::RCP<NOX::Observer>>("User Defined Pre/Post Operator", observer);
  NewtonTrial trial(Reactor::basis(2), Reactor::rows);
  trial.u.getVectorNonConst(1)->putScalar(0.01);
  const NewtonResult result = solveNonlinear(trial.basis, Reactor().model(), trial.u, list);
  TEST_ASSERT(result.converged);
  TEST_EQUALITY(observer->events, "(" + std::string(result.steps.size(), '.') + ")");
}

TEUCHOS_UNIT_TEST(Nox, AGuessWithASingularJacobianGetsTheAdviceToTakeAnother) {
  const auto map = dealtMap(2);
  const auto cubic = [](const Vector& u, const Point& xi) {
    const Dense values = whole(u);
    DenseSystem system = {identity(2), values};
    system.f(1, 0) = std::pow(values(1, 0), 3) - 2 - xi[0];
    system.K(1, 1) = 3 * values(1, 0) * values(1, 0);
    return system;
  };
  NewtonTrial trial(isotropic(Family::Legendre, 1, 2), 2);
  const NonlinearModel model = {
      [&](const Vector& u, const Point& xi, Vector& F) {
        F.assign(*distributed(cubic(u, xi).f, map));
      },
      [&](const Vector& u, const Point& xi) { return sparse(cubic(u, xi).K, map); }};
  TEST_ALL_REFUSE(trial.run(model), "start from a better guess");
  trial.u.getVectorNonConst(0)->putScalar(1);
  TEST_ASSERT(trial.run(model).converged);
}

}  // namespace
}  // namespace HiSchur::Testing
