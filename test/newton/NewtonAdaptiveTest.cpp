// Adaptive nonlinear solves against collocation and closed forms.

#include "HiSchur_Statistics.hpp"
#include "core/Text.hpp"
#include "newton/Reactor.hpp"

namespace HiSchur::Testing {
namespace {

using NamedSettings = std::map<std::string, std::string>;

NamedSettings statisticsTo(double tolerance, NamedSettings more = {}) {
  more["Adaptivity/Statistics Tolerance"] = concat(tolerance);
  return more;
}

AdaptiveNewtonResult adaptedFromZero(const BasisSpec& spec, int rows, const NonlinearModel& model,
                                     const NamedSettings& settings,
                                     const AdaptiveOptions& options = {}) {
  const auto basis = createBasis(spec);
  return solveNonlinearAdaptively(basis, model, MultiVector(dealtMap(rows), basis->size()),
                                  configured(settings), {}, options);
}

/// A model whose solution is g.
NonlinearModel solvedBy(const std::function<double(const Point&)>& g) {
  return inEachRow([g](double u, const Point& xi) {
    const double k = std::exp(xi[0] / 3);
    return std::array{k * (u - g(xi) + (std::pow(u, 3) - std::pow(g(xi), 3)) / 20),
                      k * (1 + 0.15 * u * u)};
  });
}

void checkMoments(const AdaptiveResult& result, double mean, double variance, double tolerance,
                  Teuchos::FancyOStream& out, bool& success) {
  const Dense found = momentsOf(*result.basis, *result.coefficients);
  out << result.basis->size() << " polynomials\n";
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(std::abs(found(0, 0) - mean), <=, tolerance * std::max(mean, std::sqrt(variance)));
  TEST_FLOATING_EQUALITY(found(0, 1), std::sqrt(variance), tolerance);
}

TEUCHOS_UNIT_TEST(AdaptiveNewton, EachComponentMeetsTheToleranceInAnyUnitsAndWithPenalties) {
  for (const Reactor reactor : {Reactor(), Reactor{1e-9, 0}, Reactor{1e9, 1e40}}) {
    const Dense expected = reactor.moments();
    int smaller = 0;
    for (const double tolerance : {1e-2, 1e-5}) {
      const auto result = adaptedFromZero(Reactor::basis(0), Reactor::rows, reactor.model(),
                                          statisticsTo(tolerance));
      TEST_EQUALITY(result.failure, "");
      TEST_COMPARE(momentError(momentsOf(*result.basis, *result.coefficients), expected, 2), <=,
                   tolerance);
      TEST_COMPARE(result.estimate.value().statistics.value().deviation, <=, tolerance);
      TEST_COMPARE(smaller, <, result.basis->size());
      smaller = result.basis->size();
    }
  }
}

TEUCHOS_UNIT_TEST(AdaptiveNewton, TheBasisGrowsOnlyInTheVariablesThatMatter) {
  constexpr int variables = 30;
  const auto weight = [](std::size_t d) { return 0.8 / std::pow(1.0 + double(d), 2); };
  double mean = 1;
  double square = 1;
  for (int d = 0; d < variables; ++d) {
    mean *= std::sinh(weight(d)) / weight(d);
    square *= std::sinh(2 * weight(d)) / (2 * weight(d));
  }
  const auto model = solvedBy([&](const Point& xi) {
    double sum = 0;
    for (std::size_t d = 0; d < xi.size(); ++d) sum += weight(d) * xi[d];
    return std::exp(sum);
  });
  const auto result =
      adaptedFromZero(isotropic(Family::Legendre, variables, 0), 3, model, statisticsTo(1e-3));
  checkMoments(result, mean, square - mean * mean, 1e-3, out, success);
  // Total order 2 has 496 polynomials, and its rule 1,801 points.
  TEST_COMPARE(result.basis->size(), <, 496 / 2);
  TEST_COMPARE(result.calls.residuals + result.calls.jacobians, <, 3 * 1801);
  TEST_COMPARE(result.steps.back().degrees.front(), >, result.steps.back().degrees.back());
}

TEUCHOS_UNIT_TEST(AdaptiveNewton, ZerosThatSymmetryPutsInTheLowDegreesDoNotEndIt) {
  const auto check = [&](const std::function<double(const Point&)>& g, double mean, double square) {
    const auto result =
        adaptedFromZero(isotropic(Family::Legendre, 3, 0), 3, solvedBy(g), statisticsTo(1e-3));
    checkMoments(result, mean, square - mean * mean, 1e-3, out, success);
  };
  const double cosine = std::sin(2.0) / 2;
  const double cosineSquared = 0.5 + std::sin(4.0) / 8;
  check([](const Point& xi) { return std::cos(2 * xi[0]) * std::cos(2 * xi[1]); }, cosine * cosine,
        cosineSquared * cosineSquared);
  check([](const Point& xi) { return 1 + xi[0] * xi[1] * xi[2]; }, 1, 1 + 1.0 / 27);
  check(
      [](const Point& xi) {
        return std::sin(2 * xi[0]) * (1 + std::pow(xi[2], 4)) + std::cos(2 * xi[1]);
      },
      cosine, (1 - cosineSquared) * (1 + 2.0 / 5 + 1.0 / 9) + cosineSquared);
}

TEUCHOS_UNIT_TEST(AdaptiveNewton, AQuantityGetsTheToleranceAndAnErrorOfItsOwn) {
  Dense weights(Reactor::rows, 1);
  weights(7, 0) = 2;
  AdaptiveOptions options;
  options.quantities = distributed(weights, dealtMap(Reactor::rows));
  int steps = 0;
  options.monitor = [&](const AdaptiveStep& /*step*/) { ++steps; };
  const auto result = adaptedFromZero(Reactor::basis(1), Reactor::rows, Reactor().model(),
                                      statisticsTo(1e-4), options);
  TEST_EQUALITY(result.failure, "");
  TEST_EQUALITY(steps, static_cast<int>(result.steps.size()));
  const double expected = 2 * Reactor().moments()(7, 1);
  const double found = computeStandardDeviation(*result.basis, *result.quantities)->normInf();
  const double error = result.estimate.value().quantities.at(0).deviation;
  TEST_COMPARE(std::abs(found - expected), <=, error);
  TEST_COMPARE(error, <=, 1e-4 * expected);
}

TEUCHOS_UNIT_TEST(AdaptiveNewton, ExplicitSettingsKeepTheirMeaning) {
  const Dense expected = Reactor().moments();
  for (const auto& [name, value] :
       NamedSettings{{"Newton/Jacobian Degree", "-1"},
                     {"Projection/Rule", "Tensor"},
                     {"Projection/Degree", "7"},
                     {"Adaptivity/Tolerance", "1e-5"},
                     {"Preconditioner/Preconditioner Method", "Block Gauss-Seidel"}}) {
    const auto result = adaptedFromZero(Reactor::basis(0), Reactor::rows, Reactor().model(),
                                        statisticsTo(1e-3, {{name, value}}));
    out << name << "\n";
    TEST_EQUALITY(result.failure, "");
    TEST_COMPARE(momentError(momentsOf(*result.basis, *result.coefficients), expected, 2), <=,
                 1e-3);
    if (name == "Projection/Rule")
      TEST_ASSERT(mentions(result.solve.choices.at("quadrature"), "tensor", out));
    if (name == "Projection/Degree")
      TEST_ASSERT(mentions(result.solve.choices.at("quadrature"), "degree 7", out));
    if (name == "Adaptivity/Tolerance") TEST_COMPARE(result.estimate.value().relative, <=, 1e-5);
  }
}

TEUCHOS_UNIT_TEST(AdaptiveNewton, ARunThatCannotReachItsToleranceSaysWhy) {
  const auto failure = [&](const NonlinearModel& model, const NamedSettings& settings) {
    const auto result =
        adaptedFromZero(isotropic(Family::Legendre, 2, 0), 3, model, statisticsTo(1e-6, settings));
    TEST_ASSERT(!result.converged);
    TEST_EQUALITY(static_cast<int>(result.coefficients->getNumVectors()), result.basis->size());
    return result.failure;
  };
  const auto smooth = solvedBy([](const Point& xi) { return 1 / (2.5 + xi[0] + xi[1]); });
  TEST_ASSERT(
      mentions(failure(smooth, {{"Adaptivity/Maximum Blocks", "9"}}), "Maximum Blocks", out));
  TEST_ASSERT(
      mentions(failure(smooth, {{"Projection/Maximum Points", "20"}}), "Maximum Points", out));
  TEST_ASSERT(mentions(failure(smooth, {{"Projection/Degree", "3"}}), "Projection/Degree", out));
  TEST_ASSERT(mentions(failure(solvedBy([](const Point& xi) { return std::abs(xi[0] - 0.3); }), {}),
                       "smooth", out));
  TEST_ASSERT(mentions(failure(pointwise([](double u, double xi) {
                                 return std::array{u - 1 - xi, -1.0};
                               }),
                               {}),
                       "Check the Jacobian", out));
  TEST_ALL_REFUSE(adaptedFromZero(Reactor::basis(0), Reactor::rows, Reactor().model(), {}),
                  "needs a tolerance");
}

}  // namespace
}  // namespace HiSchur::Testing
