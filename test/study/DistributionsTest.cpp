/// \file
/// Studies of one equation, against integrals and closed forms.

#include "study/Studies.hpp"

namespace HiSchur::Testing {
namespace {

const double pi = std::acos(-1.0);

struct Law {
  std::string name;
  /// In any unit.
  std::function<RandomVariable(double unit)> variable;
  /// For the unit 1, up to a factor.
  std::function<double(double)> weight;
  double lower;
  double upper;
};

/// The mean, deviation, skewness and kurtosis of u(x), by the tanh-sinh rule.
Point integratedMoments(const Law& law, const std::function<double(double)>& u) {
  const auto integral = [&](const std::function<double(double)>& g) {
    double sum = 0;
    for (int k = -4000; k <= 3000; ++k) {
      const double t = pi / 2 * std::sinh(k * 1e-3);
      const double x = law.lower + (law.upper - law.lower) / (1 + std::exp(-2 * t));
      sum += x > law.lower && x < law.upper
                 ? g(x) * law.weight(x) * std::cosh(k * 1e-3) / std::pow(std::cosh(t), 2)
                 : 0;
    }
    return sum;
  };
  const double mass = integral([](double) { return 1; });
  const double mean = integral(u) / mass;
  const auto central = [&](int n) {
    return integral([&](double x) { return std::pow(u(x) - mean, n); }) / mass;
  };
  return {mean, std::sqrt(central(2)), central(3) / std::pow(central(2), 1.5),
          central(4) / std::pow(central(2), 2)};
}

std::vector<Law> laws() {
  const auto gauss = [](double mean, double deviation) {
    return [=](double x) { return std::exp(-std::pow((x - mean) / deviation, 2) / 2); };
  };
  const auto ofLognormal = [=](double s2) {
    return [=](double x) { return gauss(-s2 / 2, std::sqrt(s2))(std::log(x)) / x; };
  };
  const auto ofWeibull = [](double k) {
    return [=](double x) { return std::pow(x, k - 1) * std::exp(-std::pow(x, k)); };
  };
  const auto ofGamma = [](double k) {
    return [=](double x) { return std::pow(x, k - 1) * std::exp(-x * k); };
  };
  const auto tent = [](double x) { return std::min(3 * x, 4 - x); };
  const auto gumbel = [](double unit) {
    return transformedNormal([=](Point values) {
      for (double& z : values) {
        const double tail = std::erfc(std::abs(z) / std::sqrt(2.0)) / 2;
        z = unit * (1 - 0.2 * std::log(z < 0 ? -std::log(tail) : -std::log1p(-tail)));
      }
      return values;
    });
  };
  return {
      {"uniform", [](double s) { return uniform(0.5 * s, 3 * s); }, [](double) { return 1; }, 0.5,
       3},
      {"log-uniform", [](double s) { return logUniform(0.01 * s, 100 * s); },
       [](double x) { return 1 / x; }, 0.01, 100},
      {"normal", [](double s) { return normal(s, 0.2 * s); }, gauss(1, 0.2), -0.8, 2.8},
      {"truncated normal", [](double s) { return normal(s, s, 0, INFINITY); }, gauss(1, 1), 0, 12},
      {"tail of a normal", [](double s) { return normal(-9 * s, s, s, 2 * s); }, gauss(-9, 1), 1,
       2},
      {"lognormal", [](double s) { return lognormal(s, 0.3 * s); }, ofLognormal(std::log(1.09)), 0,
       20},
      {"wide lognormal", [](double s) { return lognormal(s, s); }, ofLognormal(std::log(2.0)), 0,
       1000},
      {"beta", [](double s) { return beta(2, 5, s, 4 * s); },
       [](double x) { return (x - 1) * std::pow(4 - x, 4); }, 1, 4},
      {"beta with a pole", [](double s) { return beta(0.5, 1.5, 0, s); },
       [](double x) { return std::sqrt((1 - x) / x); }, 0, 1},
      {"gamma", [](double s) { return gamma(4, s / 4); }, ofGamma(4), 0, 20},
      {"gamma with a pole", [](double s) { return gamma(0.5, 2 * s); }, ofGamma(0.5), 0, 80},
      {"Weibull", [](double s) { return weibull(2.5, s); }, ofWeibull(2.5), 0, 6},
      {"Weibull with a long tail", [](double s) { return weibull(0.7, s); }, ofWeibull(0.7), 0,
       200},
      {"density",
       [=](double s) { return density([=](double x) { return tent(x / s); }, 0, 4 * s); }, tent, 0,
       4},
      {"quantiles", gumbel, [](double x) { return std::exp(5 - 5 * x - std::exp(5 - 5 * x)); }, 0,
       9}};
}

TEUCHOS_UNIT_TEST(Distributions, EachGivesTheMomentsOfItsIntegralInAnyUnits) {
  constexpr double tolerance = 1e-4;
  for (const Law& law : laws()) {
    const Point own = integratedMoments(law, [](double x) { return x; });
    const Point expected = integratedMoments(law, [](double x) { return 1 / (1 + x); });
    for (const double unit : rankCount() == 1 ? Point{1e-12, 1, 1e9} : Point{1e9}) {
      out << law.name << " in units of " << unit << "\n";
      const RandomVariable x = law.variable(unit);
      TEST_FLOATING_EQUALITY(x.mean(), unit * own[0], 1e-5);
      TEST_FLOATING_EQUALITY(x.standardDeviation(), unit * own[1], 1e-5);
      Study study = studyTo(tolerance);
      study.addVariable("x", x);
      const StudyResult result = study.solve(
          scalarSystem([=](const Inputs& in) { return std::pair(1 + in.value("x") / unit, 1.0); }));
      out << result.calls << " calls, " << result.basis()->size() << " polynomials\n";
      TEST_EQUALITY(result.failure, "");
      TEST_FLOATING_EQUALITY(first(result.mean()), expected[0], tolerance);
      TEST_FLOATING_EQUALITY(first(result.standardDeviation()), expected[1], tolerance);
      if (unit != 1) continue;
      TEST_COMPARE(std::abs(first(result.skewness()) - expected[2]), <, 0.02);
      TEST_FLOATING_EQUALITY(first(result.kurtosis()), expected[3], 0.03);
      TEST_FLOATING_EQUALITY(first(result.at({{{"x", own[0]}}})), 1 / (1 + own[0]), 0.03);
    }
  }
}

TEUCHOS_UNIT_TEST(Distributions, ASampleGivesItsOwnAveragesHoweverFewItsValues) {
  Point many(500);
  for (std::size_t k = 0; k < many.size(); ++k) many[k] = std::exp(2 * probeValue(k, 0));
  Point withOutlier = many;
  withOutlier[7] = 5000;

  for (const Point& values : {Point{0.1, 9, 9}, Point{0.3, 1, 1, 2.5, 40}, many, withOutlier}) {
    for (const double unit : {1e-12, 1e9}) {
      const auto count = static_cast<double>(values.size());
      double mean = 0;
      double square = 0;
      Point scaled;
      for (const double x : values) {
        mean += 1 / (1 + x) / count;
        square += 1 / (1 + x) / (1 + x) / count;
        scaled.push_back(unit * x);
      }
      Study study = studyTo(1e-6);
      study.addVariable("x", sample(scaled));
      const StudyResult result = study.solve(
          scalarSystem([=](const Inputs& in) { return std::pair(1 + in.value("x") / unit, 1.0); }));
      TEST_EQUALITY(result.failure, "");
      TEST_FLOATING_EQUALITY(first(result.mean()), mean, 1e-6);
      TEST_FLOATING_EQUALITY(first(result.standardDeviation()), std::sqrt(square - mean * mean),
                             1e-6);
      if (values.size() < 10)
        TEST_FLOATING_EQUALITY(first(result.quantile(0.99)), 1 / (1 + values[0]), 1e-6);
    }
  }
}

TEUCHOS_UNIT_TEST(Distributions, AnInverseOfALognormalVariableIsRightInItsTail) {
  for (const double variation : {0.5, 1.5}) {
    Study study = studyTo(1e-3);
    study.addVariable("k", lognormal(1e-12, variation * 1e-12));
    const StudyResult result =
        study.solve(scalarSystem([](const Inputs& in) { return std::pair(in.value("k"), 1.0); }));
    const double mean = 1e12 * (1 + variation * variation);
    TEST_EQUALITY(result.failure, "");
    TEST_FLOATING_EQUALITY(first(result.mean()), mean, 1e-3);
    TEST_FLOATING_EQUALITY(first(result.standardDeviation()), variation * mean, 1e-3);
  }
}

TEUCHOS_UNIT_TEST(Distributions, ACoefficientThatVanishesByChanceEndsNoStudy) {
  // In each of these, one coefficient of the solution is far smaller than the next.
  for (const Point& setting : {Point{1, 3, 1e-4}, Point{1, 10, 3e-4}, Point{1.5, 1, 1e-2}}) {
    const double s = setting[0];
    const double a = setting[1];
    const Point expected =
        integratedMoments({"", {}, [](double z) { return std::exp(-z * z / 2); }, -9, 9},
                          [=](double z) { return 1 / (1 + a * std::exp(s * z)); });
    Study study = studyTo(setting[2]);
    study.addVariable(
        "x", lognormal(std::exp(s * s / 2), std::exp(s * s / 2) * std::sqrt(std::expm1(s * s))));
    const StudyResult result = study.solve(
        scalarSystem([=](const Inputs& in) { return std::pair(1 + a * in.value("x"), 1.0); }));
    TEST_EQUALITY(result.failure, "");
    TEST_FLOATING_EQUALITY(first(result.standardDeviation()), expected[1], setting[2]);
  }
}

TEUCHOS_UNIT_TEST(Distributions, SixOrdersOfMagnitudeEndNoStudyEarly) {
  const Point expected = integratedMoments({"", {}, [](double) { return 1; }, -3, 3},
                                           [](double t) { return 1 / (1 + 10 * std::pow(10, t)); });
  Study study = studyTo(1e-3);
  study.addVariable("x", logUniform(1e-3, 1e3));
  const StudyResult result = study.solve(
      scalarSystem([](const Inputs& in) { return std::pair(1 + 10 * in.value("x"), 1.0); }));
  TEST_EQUALITY(result.failure, "");
  TEST_FLOATING_EQUALITY(first(result.standardDeviation()), expected[1], 1e-3);
}

double ishigami(const Inputs& in) {
  return std::sin(in.value("x")) * (1 + 0.1 * std::pow(in.value("z"), 4)) +
         7 * std::pow(std::sin(in.value("y")), 2);
}

TEUCHOS_UNIT_TEST(Distributions, IshigamisFunctionHasItsSobolIndices) {
  const double ofX = std::pow(1 + 0.1 * std::pow(pi, 4) / 5, 2) / 2;
  const double ofY = 49.0 / 8;
  const double ofXZ = 0.08 * std::pow(pi, 8) / 225;
  const double variance = ofX + ofY + ofXZ;
  Study study = studyTo(1e-4);
  for (const char* name : {"x", "y", "z"}) study.addVariable(name, uniform(-pi, pi));
  study.addQuantity("of the load", *distributed(numbers({1}), dealtMap(1))->getVector(0));
  study.addQuantity("of the inputs",
                    [](const Vector& /*u*/, const Inputs& in) { return ishigami(in); });
  const StudyResult result =
      study.solve(scalarSystem([](const Inputs& in) { return std::pair(1.0, ishigami(in)); }));
  out << result.calls << " calls\n";
  TEST_EQUALITY(result.failure, "");
  for (const RandomNumber& q : result.quantities) {
    TEST_FLOATING_EQUALITY(q.mean(), 3.5, 1e-4);
    TEST_FLOATING_EQUALITY(q.variance(), variance, 2e-4);
    TEST_FLOATING_EQUALITY(q.firstOrderSobol("x"), ofX / variance, 1e-3);
    TEST_FLOATING_EQUALITY(q.totalSobol("y"), ofY / variance, 1e-3);
    TEST_FLOATING_EQUALITY(q.secondOrderSobol("z", "x"), ofXZ / variance, 1e-3);
    TEST_FLOATING_EQUALITY(q.totalSobol("x"), (ofX + ofXZ) / variance, 1e-3);
    TEST_COMPARE(q.firstOrderSobol("z") + q.secondOrderSobol("x", "y"), <, 1e-6);
    TEST_FLOATING_EQUALITY(q.at({{{"x", pi / 2}, {"z", 1}}}), 1.1, 0.02);
    TEST_COMPARE(std::abs(q.probabilityAbove(3.5) - 0.5) + std::abs(q.quantile(0.5) - 3.5) / 10, <,
                 0.03);
  }
  TEST_FLOATING_EQUALITY(first(result.totalSobol("z")), ofXZ / variance, 1e-3);
  TEST_FLOATING_EQUALITY(first(result.secondOrderSobol("x", "z")), ofXZ / variance, 1e-3);
}

TEUCHOS_UNIT_TEST(Distributions, CorrelatedVariablesCountAsOneInput) {
  Study study = studyTo(1e-5);
  study.addVariable("a", lognormal(2, 1));
  study.addVariable("free", uniform(0, 3));
  study.addVariable("b", lognormal(3, 0.9));
  study.addVariable("c", normal(-1, 0.5));
  study.correlate("a", "b", 0.6);
  study.correlate("c", "a", -0.4);
  const auto sum = [](const Inputs& in) {
    return std::pair(1.0, in.value("a") + in.value("b") + in.value("c") + in.value("free"));
  };
  const StudyResult result = study.solve(scalarSystem(sum));
  const double ofGroup = 1 + 0.81 + 0.25 + 2 * 0.6 * 0.9 - 2 * 0.4 * 0.5;
  TEST_EQUALITY(result.failure, "");
  TEST_FLOATING_EQUALITY(first(result.mean()), 5.5, 1e-5);
  TEST_FLOATING_EQUALITY(first(result.variance()), ofGroup + 0.75, 2e-5);
  TEST_FLOATING_EQUALITY(first(result.firstOrderSobol("a+b+c")), ofGroup / (ofGroup + 0.75), 1e-4);
  TEST_FLOATING_EQUALITY(first(result.at({{{"a", 1.5}, {"b", 3.5}, {"c", -0.8}}})), 5.7, 1e-3);
  TEST_REFUSED(result.totalSobol("b"), "Ask for that of \"a+b+c\"");
}

TEUCHOS_UNIT_TEST(Distributions, AJumpOrAKinkIsNeverAWrongAnswerThatConverged) {
  for (const double at : {0.1, 0.3, 0.5, 0.77, 0.93}) {
    Study study = studyTo(1e-3);
    study.addVariable("x", uniform(0, 1));
    const StudyResult jump = study.solve(scalarSystem(
        [=](const Inputs& in) { return std::pair(in.value("x") > at ? 2.0 : 1.0, 1.0); }));
    TEST_ASSERT(!jump.converged && mentions(jump.failure, "is smooth in \"x\"", out));
    const StudyResult kink = study.solve(scalarSystem(
        [=](const Inputs& in) { return std::pair(1.0, std::max(in.value("x"), at)); }));
    const double mean = (1 + at * at) / 2;
    const double deviation = std::sqrt((1 + 2 * at * at * at) / 3 - mean * mean);
    TEST_ASSERT(!kink.converged ||
                std::abs(first(kink.standardDeviation()) / deviation - 1) < 1e-3);
  }
}

}  // namespace
}  // namespace HiSchur::Testing
