// Nonlinear solves against collocation and closed forms, and how they fail.

#include "newton/Reactor.hpp"

namespace HiSchur::Testing {
namespace {

TEUCHOS_UNIT_TEST(Newton, ASystemMatchesCollocationByComponentInAnyUnitsAndWithPenalties) {
  for (const Reactor reactor : {Reactor(), Reactor{1e-9, 0}, Reactor{1e9, 1e40}}) {
    for (const std::string degree : {"-2", "-1"}) {
      NewtonTrial trial(Reactor::basis(6), Reactor::rows);
      trial.run(reactor.model(), {{"Newton/Jacobian Degree", degree}});
      TEST_EQUALITY(trial.result.failure, "");
      TEST_ASSERT(trial.result.converged);
      TEST_EQUALITY(trial.result.points, 49);
      if (degree == "-1") TEST_COMPARE(trial.result.steps.size(), <=, 5U);
      TEST_COMPARE(momentError(trial.moments(), reactor.moments(), 2), <=, 2e-6);
    }
  }
}

TEUCHOS_UNIT_TEST(Newton, TheFullJacobianConvergesQuadraticallyAndALowerOneToTheSameSolution) {
  for (const char* rule : {"Tensor", "Smolyak"}) {
    NewtonTrial full(Reactor::basis(3), Reactor::rows);
    const std::map<std::string, std::string> settings = {{"Solver/Convergence Tolerance", "1e-13"},
                                                         {"Newton/Jacobian Degree", "-1"},
                                                         {"Projection/Rule", rule}};
    const std::vector<double> history = full.run(Reactor().model(), settings).residualHistory;
    TEST_ASSERT(full.result.converged);
    // The order of convergence, from the last three residuals above rounding.
    const auto last =
        std::find_if(history.rbegin(), history.rend(), [](double r) { return r > 1e-13; });
    TEST_COMPARE(history.rend() - last, >=, 3);
    if (!success) return;
    TEST_COMPARE(std::log(last[0] / last[1]) / std::log(last[1] / last[2]), >=, 1.9);

    std::size_t steps = full.result.steps.size();
    for (const char* degree : {"1", "0"}) {
      NewtonTrial lower(Reactor::basis(3), Reactor::rows);
      lower.run(Reactor().model(), {{"Newton/Jacobian Degree", degree}, {"Projection/Rule", rule}});
      TEST_EQUALITY(lower.result.failure, "");
      TEST_COMPARE(lower.result.steps.size(), >, steps);
      steps = lower.result.steps.size();
      TEST_COMPARE(relativeError(whole(lower.u), whole(full.u)), <=, 1e-8);
    }
  }
}

TEUCHOS_UNIT_TEST(Newton, ALinearModelOnAnyBasisTakesOneStepToTheGalerkinSolution) {
  const auto map = dealtMap(9);
  for (const BasisSpec& spec : allBasisKinds()) {
    const auto code = [&](const Point& xi) {
      Dense k(8, 1);
      for (int e = 0; e < 8; ++e) k(e, 0) = 1 + 0.1 * xi[e % xi.size()];
      return rod(k, Dirichlet::Eliminated);
    };
    NewtonTrial trial(spec, 9);
    const GalerkinModel linear = projectModel(trial.basis, map->getComm(),
                                              [&](const Point& xi) { return code(xi).on(map); });
    const auto x = linear.A->createVector();
    Solver(linear.A, configured({})).solve(*linear.b, *x);

    Teuchos::ParameterList list = configured({});
    list.sublist("Newton")
        .sublist("NOX Parameters")
        .sublist("Direction")
        .sublist("Newton")
        .set("Forcing Term Initial Tolerance", 1e-12);
    const NonlinearModel model = {
        [&](const Vector& u, const Point& xi, Vector& F) {
          F.update(1, *distributed(code(xi).K * whole(u) - code(xi).f, map), 0);
        },
        [&](const Vector& /*u*/, const Point& xi) { return code(xi).on(map).K; }};
    out << spec.name << "\n";
    const NewtonResult result = solveNonlinear(trial.basis, model, trial.u, list);
    TEST_ASSERT(result.converged);
    TEST_COMPARE(result.steps.size(), <=, 1U);
    TEST_COMPARE(relativeError(whole(trial.u), whole(*linear.A->toCoefficients(*x))), <=, 1e-8);
    const NewtonResult again = solveNonlinear(trial.basis, model, trial.u, list);
    TEST_EQUALITY(again.steps.size(), 0U);
  }
}

TEUCHOS_UNIT_TEST(Newton, ATinyFluctuationIsResolvedAndNoneIsNoObstacle) {
  for (const double size : {1e-7, 0.0}) {
    // u = 2 + size xi
    NewtonTrial trial(isotropic(Family::Legendre, 1, 3), 3);
    trial.run(pointwise([&](double u, double xi) {
      return std::array{(2 + xi) * (std::exp(u) - std::exp(2 + size * xi)), (2 + xi) * std::exp(u)};
    }));
    TEST_EQUALITY(trial.result.failure, "");
    TEST_FLOATING_EQUALITY(whole(trial.u)(0, 0), 2.0, 1e-10);
    TEST_COMPARE(std::abs(whole(trial.u)(0, 1) - size), <=, 1e-13);
  }
}

TEUCHOS_UNIT_TEST(Newton, AComponentMayBeFarWeakerThanTheOthersOrVanish) {
  // Each component has four rows, and the solution size (2 + xi) / 3.
  for (const std::array<double, 2>& sizes : {std::array{1.0, 0.0}, {0.0, 0.0}, {1.0, 1e-20}}) {
    const auto code = [&](const Dense& u, const Point& xi) {
      DenseSystem system = {Dense(8, 8), Dense(8, 1)};
      for (int r = 0; r < 8; ++r) {
        const double unit = sizes[r % 2] > 0 ? sizes[r % 2] : 1;
        const double error = u(r, 0) - sizes[r % 2] * (2 + xi[0]) / 3;
        for (const int row : {r - 2, r, r + 2}) {
          if (row < 0 || row >= 8) continue;
          const double weight = (row == r ? 2.1 : -1) * (1.5 + std::sin(xi[0] + r));
          system.f(row, 0) += weight * unit * std::sinh(error / unit);
          system.K(row, r) = weight * std::cosh(error / unit);
        }
      }
      return system;
    };
    const NonlinearModel model = {
        [&](const Vector& u, const Point& xi, Vector& F) {
          F.update(1, *distributed(code(whole(u), xi).f, u.getMap()), 0);
        },
        [&](const Vector& u, const Point& xi) { return sparse(code(whole(u), xi).K, u.getMap()); }};
    for (const char* degree : {"-2", "-1", "1"}) {
      NewtonTrial trial(isotropic(Family::Legendre, 1, 3), 8);
      Dense guess(8, 4);
      for (int r = 1; r < 8; r += 2)
        guess(r, 0) = guess(r, 2) = 4 * (sizes[1] > 0 ? sizes[1] : 0.3);
      trial.u.update(1, *distributed(guess, trial.u.getMap()), 0);
      trial.run(model, {{"Newton/Jacobian Degree", degree}});
      out << sizes[0] << " " << sizes[1] << " " << degree
          << Teuchos::Array<double>(trial.result.residualHistory) << "\n";
      TEST_EQUALITY(trial.result.failure, "");
      const Dense u = whole(trial.u);
      for (int r = 0; r < 8; ++r) {
        const double size = sizes[r % 2];
        TEST_COMPARE(std::hypot(u(r, 0) - 2 * size / 3, u(r, 1) - size / 3, u(r, 2)), <=,
                     size > 0 ? 1e-8 * size : 1e-10);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(Newton, ARuleThatIsTooCoarseIsRaisedOrReported) {
  // u is the projection of exp(4 xi), whose mean is sinh(4) / 4.
  const NonlinearModel steep = pointwise([](double u, double xi) {
    return std::array{u - std::exp(4 * xi), 1.0};
  });
  const auto meanError = [](const NewtonTrial& trial) {
    return std::abs(whole(trial.u)(0, 0) / (std::sinh(4.0) / 4) - 1);
  };
  NewtonTrial raised(isotropic(Family::Legendre, 1, 1), 3);
  TEST_ASSERT(raised.run(steep).converged);
  TEST_EQUALITY(raised.result.residualHistory.size(), raised.result.steps.size() + 1);
  TEST_COMPARE(meanError(raised), <=, 0.01);
  NewtonTrial fixed(isotropic(Family::Legendre, 1, 1), 3);
  TEST_ASSERT(fixed.run(steep, {{"Projection/Degree", "1"}}).converged);
  TEST_COMPARE(meanError(fixed), >=, 0.2);
  TEST_ASSERT(mentions(fixed.run(steep, {{"Projection/Maximum Points", "2"}}).warnings.back(),
                       "error of the quadrature is unknown", out));
  fixed.run(pointwise([](double u, double xi) { return std::array{u - std::sin(90 * xi), 1.0}; }));
  TEST_ASSERT(!fixed.result.converged && mentions(fixed.result.failure, "does not settle", out));
}

TEUCHOS_UNIT_TEST(Newton, TheRuleIsCheckedForEachComponentInAnyUnits) {
  // F = (u_1 - size xi, equations (unknowns u_2 - offset - exp(xi))). Any rule gets the first
  // right.
  std::mt19937 random(20);
  for (int trial = 0; trial < 8; ++trial) {
    const auto drawn = [&](double first) {
      return trial == 0 ? first : std::pow(10, 24 * uniform(random) - 12);
    };
    const double size = drawn(1e4);
    const double equations = drawn(1);
    const double unknowns = drawn(1);
    const double offset = trial % 2 == 0 ? 0 : 1e5;
    const NonlinearModel model = {[&](const Vector& u, const Point& xi, Vector& F) {
                                    Dense f = whole(u);
                                    f(0, 0) -= size * xi[0];
                                    f(1, 0) =
                                        equations * (unknowns * f(1, 0) - offset - std::exp(xi[0]));
                                    F.update(1, *distributed(f, u.getMap()), 0);
                                  },
                                  [&](const Vector& u, const Point& /*xi*/) {
                                    Dense J = identity(2);
                                    J(1, 1) = equations * unknowns;
                                    return sparse(J, u.getMap());
                                  }};
    NewtonTrial solve(isotropic(Family::Hermite, 1, 1), 2);
    TEST_EQUALITY(solve.run(model).failure, "");
    const Dense u = whole(solve.u);
    TEST_FLOATING_EQUALITY(u(0, 1), size, 1e-9);
    TEST_FLOATING_EQUALITY(unknowns * u(1, 0) - offset, std::exp(0.5), 0.01);
    TEST_FLOATING_EQUALITY(unknowns * u(1, 1), std::exp(0.5), 0.01);
  }
}

TEUCHOS_UNIT_TEST(Newton, TheWarningsOfAFieldReachTheResult) {
  const RandomField field = fieldOn(cellCentres(12, 1), dealtMap(12),
                                    {{"Dimension", "1"}, {"Coefficient of Variation", "2"}});
  MultiVector u(dealtMap(3), 2);
  const NonlinearModel model = pointwise([](double value, double xi) {
    return std::array{value - xi, 1.0};
  });
  TEST_EQUALITY(solveNonlinear(field.createBasis(1), model, u).warnings.at(0),
                field.warnings().at(0));
}

TEUCHOS_UNIT_TEST(Newton, TheLineSearchStepsBackFromOvershootAndFromNaN) {
  // Both have the solution u = 1 + xi / 2, and plain Newton steps from 9 miss it.
  const auto arc = [](double u, double xi) {
    return std::array{std::atan(u - 1 - xi / 2), 1 / (1 + std::pow(u - 1 - xi / 2, 2))};
  };
  const auto logarithm = [](double u, double xi) {
    return std::array{std::log(u / (1 + xi / 2)), 1 / u};
  };
  for (const NonlinearModel& model : {pointwise(arc), pointwise(logarithm)}) {
    for (const bool searches : {true, false}) {
      NewtonTrial trial(isotropic(Family::Legendre, 1, 2), 3);
      trial.u.getVectorNonConst(0)->putScalar(9);
      trial.u.getVectorNonConst(1)->putScalar(0.1);
      if (!searches) {
        trial.run(model, {{"Newton/NOX Parameters/Line Search/Method", "Full Step"},
                          {"Newton/Maximum Steps", "4"}});
        TEST_ASSERT(!trial.result.converged && std::isfinite(trial.u.getVector(0)->norm2()));
        continue;
      }
      trial.run(model);
      TEST_EQUALITY(trial.result.failure, "");
      TEST_COMPARE(trial.result.steps.at(0).length, <, 1.0);
      TEST_FLOATING_EQUALITY(whole(trial.u)(2, 0), 1.0, 1e-9);
      TEST_FLOATING_EQUALITY(whole(trial.u)(2, 1), 0.5, 1e-9);
    }
  }
}

TEUCHOS_UNIT_TEST(Newton, EveryPreconditionerLeadsToTheSameSolution) {
  NewtonTrial usual(Reactor::basis(2), Reactor::rows);
  usual.run(Reactor().model());
  for (const Teuchos::ParameterList& list : everyMethod()) {
    out << "With " << list.name() << "\n";
    NewtonTrial trial(Reactor::basis(2), Reactor::rows);
    const NewtonResult result = solveNonlinear(trial.basis, Reactor().model(), trial.u, list);
    TEST_EQUALITY(result.failure, "");
    TEST_COMPARE(relativeError(whole(trial.u), whole(usual.u)), <=, 1e-8);
  }
}

TEUCHOS_UNIT_TEST(Newton, OtherMethodsOfNoxFindTheSameSolution) {
  NewtonTrial usual(Reactor::basis(2), Reactor::rows);
  usual.run(Reactor().model());
  const std::string nox = "Newton/NOX Parameters/";
  for (const auto& [name, value] :
       std::map<std::string, std::string>{{"Line Search/Method", "Polynomial"},
                                          {"Nonlinear Solver", "Trust Region Based"},
                                          {"Direction/Newton/Forcing Term Method", "Type 1"}}) {
    NewtonTrial trial(Reactor::basis(2), Reactor::rows);
    trial.run(Reactor().model(), {{nox + name, value}});
    TEST_EQUALITY(trial.result.failure, "");
    TEST_EQUALITY(trial.result.warnings.size(), usual.result.warnings.size());
    TEST_COMPARE(relativeError(whole(trial.u), whole(usual.u)), <=, 1e-8);
  }
  NewtonTrial trial(Reactor::basis(2), Reactor::rows);
  TEST_ALL_REFUSE(trial.run(Reactor().model(), {{nox + "Line Search/Method", "Backtrak"}}),
                  "NOX stopped");
  trial.run(Reactor().model(), {{nox + "Line Search/Backtrack/Least Step", "1"}});
  TEST_ASSERT(mentions(trial.result.warnings.at(0),
                       "has not read \"" + nox + "Line Search/Backtrack/Least Step", out));
}

TEUCHOS_UNIT_TEST(Newton, AFailedRunKeepsItsLastIterateAndSaysWhy) {
  NewtonTrial stopped(Reactor::basis(3), Reactor::rows);
  NewtonOptions options;
  const NonlinearModel model = Reactor().model();
  NewtonTrial interrupted(Reactor::basis(3), Reactor::rows);
  for (NewtonTrial* trial : {&stopped, &interrupted})
    trial->u.getVectorNonConst(1)->putScalar(0.01);
  TEST_ASSERT(mentions(stopped.run(model, {{"Newton/Maximum Steps", "2"}}).failure,
                       "After 2 Newton steps", out));
  TEST_ASSERT(!stopped.result.converged);
  int steps = 0;
  options.monitor = [&](const NewtonStep& /*step*/) {
    if (++steps == 2 && isCulprit()) throw std::runtime_error("enough");
  };
  TEST_ALL_REFUSE(interrupted.run(model, {{"Newton/Jacobian Degree", "-1"}}, options), "enough");
  TEST_DENSE_EQUAL(whole(interrupted.u), whole(stopped.u));
  // It goes on from there.
  TEST_ASSERT(interrupted.run(model).converged);
  TEST_FLOATING_EQUALITY(interrupted.result.residualHistory.at(0), stopped.result.relativeResidual,
                         0.5);

  NewtonTrial rootless(isotropic(Family::Legendre, 1, 3), 3);
  rootless.u.getVectorNonConst(0)->putScalar(1);
  rootless.run(pointwise([](double u, double xi) { return std::array{u * u - 0.3 - xi, 2 * u}; }));
  TEST_ASSERT(!rootless.result.converged &&
              mentions(rootless.result.failure, "Newton steps the relative residual is", out));
  TEST_COMPARE(std::abs(whole(rootless.u)(0, 0)), <=, 1.0);

  NewtonTrial misled(isotropic(Family::Legendre, 1, 3), 3);
  misled.run(pointwise([](double u, double xi) { return std::array{u - 1 - xi, -1.0}; }));
  TEST_ASSERT(mentions(misled.result.failure, "Check the Jacobian against the residual", out));
  TEST_EQUALITY(whole(misled.u).normInf(), 0.0);
}

TEUCHOS_UNIT_TEST(Newton, ABadCallbackOrArgumentEndsInOneErrorOnAllRanks) {
  const NonlinearModel sound = Reactor().model();
  for (const int from : {1, 25}) {
    for (const bool throws : {true, false}) {
      int calls = 0;
      const auto strikes = [&] {
        if (++calls < from || !isCulprit()) return false;
        return throws ? throw std::runtime_error("negative pressure") : true;
      };
      NonlinearModel model = sound;
      model.residual = [&](const Vector& u, const Point& xi, Vector& F) {
        sound.residual(u, xi, F);
        if (strikes()) F.putScalar(NAN);
      };
      TEST_ALL_REFUSE(NewtonTrial(Reactor::basis(2), Reactor::rows).run(model),
                      throws ? "residual callback failed at xi = (" : "residual holds NaN");
      calls = 0;
      model = sound;
      model.jacobian = [&](const Vector& u, const Point& xi) {
        auto J = sound.jacobian(u, xi);
        if (strikes()) J->getLocalMatrixHost().values(0) = NAN;
        return J;
      };
      NewtonTrial trial(Reactor::basis(2), Reactor::rows);
      TEST_ALL_REFUSE(trial.run(model, {{"Newton/Jacobian Degree", "-1"}}),
                      throws ? "negative pressure" : "Jacobian holds NaN");
      TEST_EQUALITY(trial.u.getVector(1)->normInf() > 0, from > 1);
    }
  }
  NewtonTrial trial(Reactor::basis(2), Reactor::rows);
  TEST_ALL_REFUSE(trial.run({sound.residual, {}}), "lacks a callback");
  TEST_ALL_REFUSE(trial.run(sound, {{"Projection/Maximum Points", "8"}}), "more than the 8");
  TEST_ALL_REFUSE(trial.run(sound, {{"Projection/Degree", "1"}}), "too low");
  TEST_ALL_REFUSE(trial.run(sound, {{"Adaptivity/Tolerance", "0.1"}}), "cannot adapt");
  Vector narrow(trial.u.getMap());
  TEST_ALL_REFUSE(solveNonlinear(trial.basis, sound, narrow), "one for each of the 6");
  if (isCulprit()) trial.u.putScalar(NAN);
  TEST_ALL_REFUSE(trial.run(sound), "guess holds NaN");
}

}  // namespace
}  // namespace HiSchur::Testing
