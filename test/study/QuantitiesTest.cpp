/// \file
/// Quantities, constraints and nonlinear systems.

#include "study/Studies.hpp"

namespace HiSchur::Testing {
namespace {

Teuchos::RCP<const Vector> unitVector(int row, const Teuchos::RCP<const Map>& map) {
  Dense weights(static_cast<int>(map->getGlobalNumElements()), 1);
  weights(row, 0) = 1;
  return distributed(weights, map)->getVector(0);
}

void checkNumber(const RandomNumber& q, const Dense& expected, int row, double tolerance,
                 Teuchos::FancyOStream& out, bool& success) {
  out << "The estimated errors are " << q.error().mean << " and " << q.error().deviation << ".\n";
  TEST_FLOATING_EQUALITY(q.mean(), expected(row, 0), tolerance);
  TEST_FLOATING_EQUALITY(q.standardDeviation(), expected(row, 1), tolerance);
  TEST_COMPARE(std::abs(q.standardDeviation() - expected(row, 1)), <=,
               2 * q.error().deviation + 1e-9);
}

TEUCHOS_UNIT_TEST(StudyQuantities, AFluxAndAPointValueMeetTheTolerance) {
  const RandomField k = rodField(2, "Lognormal", 0.6);
  const auto map = dealtMap(13);
  const auto system = [](const Dense& values, double s) {
    DenseSystem own = rod(s * values, Dirichlet::IdentityRow);
    for (int r = 1; r < 12; ++r) {
      own.K(r, r - 1) -= s * s;
      own.K(r, r) += s * s;
    }
    return own;
  };
  const auto flux = [](const Dense& u, const Dense& values, double s) {
    return 12 * s * values(0, 0) * (u(0, 0) - u(1, 0));
  };
  Study study = studyTo(1e-3, {{"Output/Samples", "3000"}});
  study.addField("k", k);
  study.addVariable("s", logUniform(1, 4));
  study.addQuantity("middle", *unitVector(6, map));
  const Study linear = study;
  study.addQuantity("flux", [&](const Vector& u, const Inputs& in) {
    return flux(whole(u), whole(in.field("k")), in.value("s"));
  });
  std::vector<std::string> lines;
  StudyOptions options;
  options.progress = [&](const std::string& line) { lines.push_back(line); };
  const auto assemble = [&](const Inputs& in) {
    return system(whole(in.field("k")), in.value("s")).on(map);
  };
  const StudyResult result = study.solve(assemble, options);
  const Dense expected = onGrid("HHL", 9, [&](const Point& xi) {
    const Dense values = whole(*k.realization({xi[0], xi[1]}));
    const double s = std::exp2(1 + xi[2]);
    const Dense u = solved(system(values, s).K, system(values, s).f);
    return numbers({u(6, 0), flux(u, values, s)});
  });
  TEST_EQUALITY(result.failure, "");
  checkNumber(result.quantity("middle"), expected, 0, 1e-3, out, success);
  checkNumber(result.quantity("flux"), expected, 1, 1e-3, out, success);
  checkNumber(linear.solve(assemble).quantity("middle"), expected, 0, 1e-3, out, success);
  TEST_COMPARE(result.quantity("flux").unexplainedShare(), <, 1e-3);
  TEST_EQUALITY(lines.size() > result.steps.size(), Tpetra::getDefaultComm()->getRank() == 0);
  TEST_REFUSED(result.quantity("flx"),
               "no quantity named \"flx\". Give one of \"middle\", \"flux\"");
}

TEUCHOS_UNIT_TEST(StudyQuantities, AKinkIsSampledAndARareEventIsNotTakenForConverged) {
  Study study = studyTo(1e-3, {{"Output/Samples", "4000"}});
  study.addVariable("x", uniform(0, 1));
  study.addVariable("y", uniform(0, 1));
  const auto map = dealtMap(2);
  const auto assemble = [&](const Inputs& in) {
    return DenseSystem{identity(2), numbers({in.value("x"), in.value("y")})}.on(map);
  };
  Study rare = study;
  study.addQuantity("largest", [](const Vector& u, const Inputs& /*in*/) { return u.normInf(); });
  const StudyResult result = study.solve(assemble);
  Dense expected(1, 2);
  expected(0, 0) = 2 / 3.0;
  expected(0, 1) = std::sqrt(1 / 18.0);
  const RandomNumber& q = result.quantity("largest");
  TEST_EQUALITY(result.failure, "");
  checkNumber(q, expected, 0, 3e-3, out, success);
  TEST_FLOATING_EQUALITY(q.firstOrderSobol("x"), 0.4, 0.02);
  TEST_FLOATING_EQUALITY(q.quantile(0.25), 0.5, 0.03);
  TEST_FLOATING_EQUALITY(q.kurtosis(), 2.4, 0.05);

  rare.addQuantity("fails",
                   [](const Vector& u, const Inputs& /*in*/) { return u.norm1() > 1.9 ? 1 : 0; });
  TEST_ASSERT(mentions(rare.solve(assemble).failure, "Raise \"Output/Samples\"", out));
}

TEUCHOS_UNIT_TEST(StudyQuantities, OneThatIsConstantNeedsAnAbsoluteTolerance) {
  const auto assemble =
      scalarSystem([](const Inputs& in) { return std::pair(in.value("x"), 1.0); });
  // A statistics tolerance of zero stands for the default.
  Study study = studyTo(0, {{"Adaptivity/Absolute Tolerance", "1e-3"}, {"Output/Samples", "500"}});
  study.addVariable("x", uniform(1, 2));
  study.addQuantity(
      "balance", [](const Vector& u, const Inputs& in) { return in.value("x") * u.norm1() - 1; });
  const StudyResult result = study.solve(assemble);
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(result.quantity("balance").standardDeviation(), <, 1e-3);
}

TEUCHOS_UNIT_TEST(StudyQuantities, ConstraintsGiveTheirOffsetToTheMeanAlone) {
  // Unknown 1 is 1 / x. Unknown 0 is held at 300, and unknown 2 hangs between them.
  const auto map = dealtMap(3);
  Study study = studyTo(1e-5);
  study.addVariable("x", uniform(1, 2));
  study.addQuantity("hanging", *unitVector(2, map));
  StudyOptions options;
  options.constrain = [&](Vector& u) {
    u.assign(*distributed(numbers({300, whole(u)(1, 0), 150 + whole(u)(1, 0) / 2}), map));
  };
  const auto assemble = [&](const Inputs& in) {
    return DenseSystem{in.value("x") * identity(3), numbers({0, 1, 0})}.on(map);
  };
  const StudyResult result = study.solve(assemble, options);
  const double deviation = std::sqrt(0.5 - std::pow(std::log(2), 2));
  const Dense moments = momentsOf(result);
  TEST_EQUALITY(result.failure, "");
  TEST_ASSERT(moments(0, 0) == 300 && moments(0, 1) == 0);
  TEST_FLOATING_EQUALITY(moments(2, 0), 150 + std::log(2) / 2, 1e-8);
  TEST_FLOATING_EQUALITY(moments(2, 1), deviation / 2, 1e-5);
  TEST_FLOATING_EQUALITY(result.quantity("hanging").standardDeviation(), deviation / 2, 1e-5);
  TEST_ASSERT(std::isnan(first(result.kurtosis())));

  options.constrain = [](Vector& u) { u.abs(u); };
  TEST_ALL_REFUSE(study.solve(assemble, options), "is not affine");
}

#ifdef HAVE_HISCHUR_NOX
constexpr bool hasNewton = true;
#else
constexpr bool hasNewton = false;
#endif

UNIT_TEST_IF(hasNewton, StudyQuantities, ANonlinearSystemMeetsTheTolerance) {
  // k_r u_r + u_r^2 = s, with each row in other units.
  constexpr int n = 4;
  const RandomField k = rodField(2, "Lognormal", 0.4, n);
  const auto map = dealtMap(n);
  const auto unit = [](int r) { return std::pow(1e3, r); };
  NonlinearSystem system;
  system.residual = [&](const Vector& u, const Inputs& in, Vector& F) {
    for (int r = 0; r < localSize(*map); ++r) {
      const double v = readColumn(u, 0)[r] / unit(static_cast<int>(map->getGlobalElement(r)));
      writeColumn(F, 0)[r] = readColumn(in.field("k"), 0)[r] * v + v * v - in.value("s");
    }
  };
  system.jacobian = [&](const Vector& u, const Inputs& in) {
    Dense J(n, n);
    const Dense values = whole(in.field("k"));
    const Dense state = whole(u);
    for (int r = 0; r < n; ++r) J(r, r) = (values(r, 0) + 2 * state(r, 0) / unit(r)) / unit(r);
    return sparse(J, map);
  };
  Study study = studyTo(2e-3, {{"Output/Samples", "1000"}});
  study.addField("k", k);
  study.addVariable("s", uniform(1, 3));
  study.addQuantity("last", *unitVector(n - 1, map));
  study.addQuantity(
      "square", [](const Vector& u, const Inputs& /*in*/) { return std::pow(whole(u)(0, 0), 2); });
  const StudyResult result = study.solve(system, Vector(map));
  const Dense expected = onGrid("HHL", 7, [&](const Point& xi) {
    const Dense values = whole(*k.realization({xi[0], xi[1]}));
    Point u;
    for (int r = 0; r < n; ++r)
      u.push_back(unit(r) *
                  (std::sqrt(std::pow(values(r, 0), 2) / 4 + 2 + xi[2]) - values(r, 0) / 2));
    u.push_back(u[0] * u[0]);
    return numbers(u);
  });
  out << result.calls << " calls, " << result.basis()->size() << " polynomials\n";
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(momentError(momentsOf(result), block(expected, firstIndices(n), {0, 1}), n), <,
               2e-3);
  checkNumber(result.quantity("last"), expected, n - 1, 2e-3, out, success);
  checkNumber(result.quantity("square"), expected, n, 2e-3, out, success);

  Study limited = studyTo(1e-6, {{"Adaptivity/Maximum Blocks", "12"}});
  limited.addField("k", k);
  limited.addVariable("s", uniform(1, 3));
  TEST_ASSERT(mentions(limited.solve(system, Vector(map)).failure, "Maximum Blocks", out));
}

}  // namespace
}  // namespace HiSchur::Testing
