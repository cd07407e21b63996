// Families whose recurrence or rule Stokhos gets wrong, against integrals in closed form.

#include <Stokhos_ClenshawCurtisLegendreBasis.hpp>
#include <Stokhos_CompletePolynomialBasis.hpp>
#include <Stokhos_DiscretizedStieltjesBasis.hpp>
#include <Stokhos_GaussPattersonLegendreBasis.hpp>
#include <Stokhos_JacobiBasis.hpp>
#include <Stokhos_RysBasis.hpp>

#include "chaos/Families.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

/// The mean and the deviation of u = 1 / (1 + t / 2), with t = (xi - middle) / radius, by
/// projectModel() and a solve.
std::array<double, 2> momentsOfInverse(const SharedFamily& family, double middle = 0,
                                       double radius = 1) {
  const auto basis =
      Teuchos::rcp(new Stokhos::CompletePolynomialBasis<int, double>(Families(1, family)));
  const auto map = dealtMap(1);
  const Dense moments = galerkinMoments(projectModel(basis, map->getComm(), [&](const Point& xi) {
    DenseSystem system = {identity(1), identity(1)};
    system.K(0, 0) += (xi[0] - middle) / radius / 2;
    return system.on(map);
  }));
  return {moments(0, 0), moments(0, 1)};
}

/// The same by the midpoint rule, for the density `weight` of theta, where t = cos(theta).
std::array<double, 2> integratedMoments(const std::function<double(double)>& weight) {
  constexpr int points = 600000;
  std::array<double, 3> sums = {0, 0, 0};
  for (int q = 0; q < points; ++q) {
    const double theta = M_PI * (q + 0.5) / points;
    const double u = 1 / (1 + std::cos(theta) / 2);
    const double w = weight(theta);
    sums = {sums[0] + w, sums[1] + w * u, sums[2] + w * u * u};
  }
  return {sums[1] / sums[0], std::sqrt(sums[2] / sums[0] - std::pow(sums[1] / sums[0], 2))};
}

double momentGap(const std::array<double, 2>& actual, const std::array<double, 2>& expected) {
  return std::abs(actual[0] / expected[0] - 1) + std::abs(actual[1] / expected[1] - 1);
}

TEUCHOS_UNIT_TEST(Families, JacobiExponentsMaySumToZeroOrMinusOne) {
  const auto jacobi = [](double alpha, double beta) {
    return Teuchos::rcp(new Stokhos::JacobiBasis<int, double>(8, alpha, beta));
  };
  TEST_COMPARE(momentGap(momentsOfInverse(jacobi(-0.5, -0.5)),
                         integratedMoments([](double) { return 1.0; })),
               <=, 1e-7);
  TEST_COMPARE(momentGap(momentsOfInverse(jacobi(0.5, -0.5)),
                         integratedMoments([](double theta) { return 1 - std::cos(theta); })),
               <=, 1e-7);
}

TEUCHOS_UNIT_TEST(Families, NestedRulesGiveWayToGaussRules) {
  const double mean = std::log(3.0);
  const std::array<double, 2> uniform = {mean, std::sqrt(4.0 / 3 - mean * mean)};
  TEST_COMPARE(
      momentGap(
          momentsOfInverse(Teuchos::rcp(new Stokhos::ClenshawCurtisLegendreBasis<int, double>(8))),
          uniform),
      <=, 1e-7);
  TEST_COMPARE(
      momentGap(
          momentsOfInverse(Teuchos::rcp(new Stokhos::GaussPattersonLegendreBasis<int, double>(8))),
          uniform),
      <=, 1e-7);
}

double kinkedAtMinusTen(const double& x) { return 2 - std::abs(x + 10); }
double risingAtTinyValues(const double& x) { return x * 1e12 - 1; }
double steppedAtHalf(const double& x) { return x < 0.5 ? 1 : 3; }

TEUCHOS_UNIT_TEST(Families, AWeightMayLieAnywhereAndHaveKinksOrJumps) {
  struct Weight {
    double (*function)(const double&);
    double middle;
    double radius;
  };
  for (const Weight& w : {Weight{kinkedAtMinusTen, -10, 2},
                          Weight{risingAtTinyValues, 2e-12, 1e-12}, Weight{steppedAtHalf, 0, 1}}) {
    const auto family = Teuchos::rcp(new Stokhos::DiscretizedStieltjesBasis<int, double>(
        "own", 8, w.function, w.middle - w.radius, w.middle + w.radius, w.radius < 1));
    const auto ofTheta = [&](double theta) {
      return std::sin(theta) * w.function(w.middle + w.radius * std::cos(theta));
    };
    TEST_COMPARE(
        momentGap(momentsOfInverse(family, w.middle, w.radius), integratedMoments(ofTheta)), <=,
        1e-7);
  }
}

TEUCHOS_UNIT_TEST(Families, AllOrdersOfAWeightShareOneRecurrence) {
  const SharedFamily rys = Teuchos::rcp(new Stokhos::RysBasis<int, double>(2, 2.0, false));
  const SharedFamily low = withOrder(rys, 3);
  const SharedFamily high = withOrder(rys, 60);
  for (int k = 0; k <= 3; ++k) {
    TEST_EQUALITY(low->norm_squared(k), high->norm_squared(k));
    TEST_EQUALITY(low->evaluate(0.7, k), high->evaluate(0.7, k));
  }
  // The variance of a standard normal variable that is cut off at 2.
  const double variance = 1 - 4 * std::exp(-2.0) / std::sqrt(2 * M_PI) / std::erf(std::sqrt(2.0));
  TEST_FLOATING_EQUALITY(high->norm_squared(1) / high->norm_squared(0), variance, 1e-12);
}

}  // namespace
}  // namespace HiSchur::Testing
