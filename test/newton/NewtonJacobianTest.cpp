// The default Jacobian is the cheapest that converges, and gives the answer of the full one.

#include "HiSchur_TripleProduct.hpp"
#include "chaos/Families.hpp"
#include "chaos/Levels.hpp"
#include "newton/Reactor.hpp"

namespace HiSchur::Testing {
namespace {

const std::map<std::string, std::string> fullJacobian = {{"Newton/Jacobian Degree", "-1"}};

/// exp(size (xi_0 + xi_1 / 2 + ...)) (u + u^3 / 10) = 1
NonlinearModel lognormalCubic(double size) {
  return inEachRow([size](double u, const Point& xi) {
    double k = 1;
    for (std::size_t d = 0; d < xi.size(); ++d) k *= std::exp(size * xi[d] / (1.0 + double(d)));
    return std::array{k * (u + u * u * u / 10) - 1, k * (1 + 0.3 * u * u)};
  });
}

TEUCHOS_UNIT_TEST(NewtonJacobian, DegreeOneSavesMostCallsAndGivesTheSameSolution) {
  const BasisSpec spec = isotropic(Family::Legendre, 5, 3);
  const NonlinearModel plain = lognormalCubic(0.3);
  ModelCalls counted;
  const NonlinearModel model = {[&](const Vector& u, const Point& xi, Vector& F) {
                                  ++counted.residuals;
                                  plain.residual(u, xi, F);
                                },
                                [&](const Vector& u, const Point& xi) {
                                  ++counted.jacobians;
                                  return plain.jacobian(u, xi);
                                }};
  NewtonTrial cheap(spec, 3);
  NewtonTrial full(spec, 3);
  cheap.run(model);
  TEST_EQUALITY(cheap.result.failure, "");
  full.run(plain, fullJacobian);
  TEST_EQUALITY(full.result.failure, "");
  TEST_EQUALITY(cheap.result.choices.at("jacobian"), "degree 1, from 11 points");
  TEST_EQUALITY(full.result.choices.at("jacobian"), "degree 6, from 151 points");
  TEST_EQUALITY(cheap.result.calls.residuals, counted.residuals);
  TEST_EQUALITY(cheap.result.calls.jacobians, counted.jacobians);
  TEST_COMPARE(10 * counted.jacobians, <, full.result.calls.jacobians);
  TEST_COMPARE(cheap.result.steps.size(), <=, 8U);
  TEST_COMPARE(relativeError(whole(cheap.u), whole(full.u)), <=, 1e-8);
}

TEUCHOS_UNIT_TEST(NewtonJacobian, ItsDegreeRisesWhereDegreeOneIsIndefinite) {
  const BasisSpec spec = isotropic(Family::Hermite, 2, 5);
  const std::map<std::string, std::string> rule = {{"Projection/Rule", "Tensor"},
                                                   {"Projection/Degree", "6"}};
  const auto with = [&](const char* degree) {
    auto settings = rule;
    settings["Newton/Jacobian Degree"] = degree;
    return settings;
  };
  NewtonTrial automatic(spec, 3);
  NewtonTrial full(spec, 3);
  TEST_ASSERT(!NewtonTrial(spec, 3).run(lognormalCubic(0.9), with("1")).converged);
  automatic.run(lognormalCubic(0.9), rule);
  TEST_EQUALITY(automatic.result.failure, "");
  full.run(lognormalCubic(0.9), with("-1"));
  TEST_EQUALITY(full.result.failure, "");
  TEST_ASSERT(mentions(automatic.result.reasons.at("jacobian"), "too slowly", out));
  TEST_EQUALITY(automatic.result.warnings.size(), full.result.warnings.size());
  TEST_COMPARE(relativeError(whole(automatic.u), whole(full.u)), <=, 1e-7);
}

TEUCHOS_UNIT_TEST(NewtonJacobian, SettingsForNoxOrFewStepsKeepTheFullOne) {
  NewtonTrial full(Reactor::basis(2), Reactor::rows);
  full.run(Reactor().model(), fullJacobian);
  for (const auto& [name, value] : std::map<std::string, std::string>{
           {"Newton/Maximum Steps", "6"},
           {"Newton/NOX Parameters/Line Search/Method", "Backtrack"}}) {
    NewtonTrial trial(Reactor::basis(2), Reactor::rows);
    trial.run(Reactor().model(), {{name, value}});
    TEST_EQUALITY(trial.result.failure, "");
    TEST_EQUALITY(trial.result.calls.jacobians, full.result.calls.jacobians);
    TEST_DENSE_EQUAL(whole(trial.u), whole(full.u));
  }
}

TEUCHOS_UNIT_TEST(NewtonJacobian, ATensorRuleTakesOverWhereTheSmolyakRuleFails) {
  // The seven points of the first rule give this positive function a negative mean.
  const NonlinearModel root = inEachRow([](double u, const Point& xi) {
    const double bump = std::exp(-2 * (xi[0] * xi[0] + xi[1] * xi[1] + xi[2] * xi[2]));
    return std::array{u * u - bump * (1 + xi[0] / 2), 2 * u};
  });
  const auto solvedWith = [&](const std::map<std::string, std::string>& settings) {
    NewtonTrial trial(isotropic(Family::Legendre, 3, 1), 3);
    trial.u.getVectorNonConst(0)->putScalar(1);
    trial.run(root, settings);
    return trial;
  };
  TEST_ASSERT(
      mentions(solvedWith({{"Projection/Degree", "1"}}).result.failure, "negative weights", out));
  const NewtonTrial rescued = solvedWith({});
  TEST_EQUALITY(rescued.result.failure, "");
  TEST_ASSERT(mentions(rescued.result.choices.at("quadrature"), "tensor", out));
  const NewtonTrial fine = solvedWith({{"Projection/Rule", "Tensor"}, {"Projection/Degree", "9"}});
  TEST_COMPARE(momentError(rescued.moments(), fine.moments(), 1), <=, 0.01);
}

TEUCHOS_UNIT_TEST(NewtonJacobian, OneThatCannotFitIsRefusedBeforeAnyPointOfTheRule) {
  const NonlinearModel plain = lognormalCubic(0.1);
  int calls = 0;
  NonlinearModel model = plain;
  model.residual = [&](const Vector& u, const Point& xi, Vector& F) {
    ++calls;
    plain.residual(u, xi, F);
  };
  const auto basis = Teuchos::rcp(new IndexSetBasis(
      Families(
          200,
          productBasis(*createBasis(isotropic(Family::Legendre, 1, 2))).getCoordinateBases()[0]),
      coefficientTerms(200, 2)));
  MultiVector u(dealtMap(3), basis->size());
  TEST_ALL_REFUSE(solveNonlinear(basis, model, u, configured(fullJacobian)), "Jacobian Degree");
  TEST_COMPARE(calls, <, 10);
}

}  // namespace
}  // namespace HiSchur::Testing
