/// \file
/// Fields beside variables and beside each other, against collocation and sampling.

#include "study/Studies.hpp"

namespace HiSchur::Testing {
namespace {

constexpr int cells = 12;

/// The values of two fields of two modes each, and of a variable that is uniform on [1, 2].
using RodModel = std::function<DenseSystem(const Dense& k, const Dense& c, double s)>;

Dense entrywise(const Dense& a, const Dense& b, const std::function<double(double, double)>& f) {
  Dense values = a;
  for (int r = 0; r < a.numRows(); ++r) values(r, 0) = f(a(r, 0), b(r, 0));
  return values;
}

/// Adds c to the diagonal or to the load of the inner rows.
DenseSystem with(DenseSystem system, const Dense& c, double inMatrix, double inLoad) {
  for (int r = 1; r < cells; ++r) {
    system.K(r, r) += inMatrix * c(r, 0);
    system.f(r, 0) += inLoad * c(r, 0);
  }
  return system;
}

StudyResult checkRod(const std::string& name, const std::string& lawOfK, const std::string& lawOfC,
                     const RodModel& model, Teuchos::FancyOStream& out, bool& success,
                     const std::map<std::string, std::string>& more = {}) {
  constexpr double tolerance = 1e-3;
  const RandomField k = rodField(2, lawOfK, lawOfK == "Lognormal" ? 0.5 : 0.3);
  const RandomField c = rodField(2, lawOfC, 0.3, cells, 0.3);
  Study study = studyTo(tolerance, more);
  study.addField("k", k);
  study.addVariable("s", uniform(1, 2));
  study.addField("c", c);
  const auto map = dealtMap(cells + 1);
  StudyResult result = study.solve([&](const Inputs& in) {
    return model(whole(in.field("k")), whole(in.field("c")), in.value("s")).on(map);
  });
  out << name << ": " << result.calls << " calls, " << result.basis()->size()
      << " polynomials, estimate " << result.error.deviation << "\n";

  // A realization is collective here only because it is gathered, so each is made once.
  std::map<Point, Dense> known;
  const auto valuesOf = [&](const RandomField& field, double which, double a,
                            double b) -> const Dense& {
    if (known.count({which, a, b}) == 0) known[{which, a, b}] = whole(*field.realization({a, b}));
    return known[{which, a, b}];
  };
  const auto kinds = [](const std::string& law) {
    return std::string(2, law == "Uniform" ? 'L' : 'H');
  };
  const Dense expected = onGrid(kinds(lawOfK) + kinds(lawOfC) + "L", 5, [&](const Point& xi) {
    const DenseSystem system =
        model(valuesOf(k, 0, xi[0], xi[1]), valuesOf(c, 1, xi[2], xi[3]), 1.5 + xi[4] / 2);
    return solved(system.K, system.f);
  });
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(momentError(momentsOf(result), expected), <, tolerance);
  return result;
}

bool isPointwise(const StudyResult& result) {
  return result.warnings.empty() &&
         result.solve.reasons.at("preconditioner_method").find("pointwise") != std::string::npos;
}

DenseSystem withReaction(const Dense& k, const Dense& c, double s) {
  return with(rod(std::sqrt(s) * k, Dirichlet::LargestDiagonal, s * s), c, 1 / s, 0);
}

TEUCHOS_UNIT_TEST(StudyFields, LognormalOnesStayPointwiseBesideOtherInputs) {
  for (const char* law : {"Lognormal", "Uniform"})
    TEST_ASSERT(isPointwise(checkRod(law, "Lognormal", law, withReaction, out, success)));
  const auto convected = [](const Dense& k, const Dense& c, double s) {
    DenseSystem system = with(rod(k, Dirichlet::Penalty), c, 0, s - 1.5);
    for (int r = 1; r < cells; ++r) {
      system.K(r, r) += 3 * std::exp(s);
      system.K(r, r - 1) -= 3 * std::exp(s);
    }
    return system;
  };
  TEST_ASSERT(
      isPointwise(checkRod("convection", "Lognormal", "Lognormal", convected, out, success)));
}

TEUCHOS_UNIT_TEST(StudyFields, TwoMayMultiplyEachOther) {
  const auto product = [](const Dense& k, const Dense& c, double s) {
    return rod(entrywise(k, c, [=](double a, double b) { return a * b + 0.1 * s * a; }),
               Dirichlet::Eliminated);
  };
  TEST_ASSERT(isPointwise(checkRod("lognormal", "Lognormal", "Lognormal", product, out, success)));
  TEST_ASSERT(isPointwise(checkRod("mixed", "Lognormal", "Uniform", product, out, success)));
  checkRod("uniform", "Uniform", "Uniform", product, out, success);
}

UNIT_TEST_IF(rankCount() == 1, StudyFields, AnyOtherSmoothDependenceGetsAnExpansionAndAWarning) {
  const auto elsewhere = [](const Dense& k, const Dense& c, double s) {
    return rod(s * c(3, 0) * k, Dirichlet::IdentityRow);
  };
  const StudyResult product =
      checkRod("elsewhere", "Lognormal", "Lognormal", elsewhere, out, success);
  TEST_ASSERT(mentions(join(product.warnings, " "), "values at other points", out));
  const auto harmonic = [](const Dense& k, const Dense& c, double s) {
    return rod(entrywise(k, c, [=](double a, double b) { return s * a * b / (a + b); }),
               Dirichlet::IdentityRow);
  };
  const StudyResult mean = checkRod("harmonic", "Lognormal", "Uniform", harmonic, out, success);
  TEST_ASSERT(mentions(join(mean.warnings, " "), "The field \"k\" is expanded mode by mode", out));
}

TEUCHOS_UNIT_TEST(StudyFields, OneMayEnterTheLoadAlone) {
  const auto source = [](const Dense& k, const Dense& c, double s) {
    return with(rod(k, Dirichlet::IdentityRow), c, 0, s);
  };
  checkRod("source", "Uniform", "Lognormal", source, out, success);
  // The mean of the load has no trace of either input here.
  const auto hidden = [](const Dense& k, const Dense& c, double s) {
    return with(rod(k, Dirichlet::IdentityRow),
                entrywise(c, c, [](double a, double) { return a - 1; }), 0, 50 * (s - 1.5));
  };
  checkRod("hidden", "Uniform", "Lognormal", hidden, out, success);
}

TEUCHOS_UNIT_TEST(StudyFields, ASourceOfManyModesHasTheVarianceOfItsClosedForm) {
  constexpr int modes = 10;
  const RandomField c = rodField(modes, "Lognormal", 0.8, cells, 0.1);
  const auto map = dealtMap(cells);
  Study study = studyTo(2e-3);
  study.addField("c", c);
  const StudyResult result = study.solve([&](const Inputs& in) {
    return DenseSystem{identity(cells), whole(in.field("c"))}.on(map);
  });
  TEST_EQUALITY(result.failure, "");
  const Dense deviation = whole(*result.standardDeviation());
  for (int r = 0; r < cells; ++r) TEST_FLOATING_EQUALITY(deviation(r, 0), 0.8, 2e-3);
}

TEUCHOS_UNIT_TEST(StudyFields, ASolutionWithoutEvenDegreesGetsItsOddOnes) {
  // The median of k is 1 / sqrt(2), so u - 1 / 2 is odd in the logarithm of k.
  const auto map = dealtMap(cells);
  Study study = studyTo(1e-3);
  study.addField("k", rodField(3, "Lognormal", 1));
  const StudyResult result = study.solve([&](const Inputs& in) {
    DenseSystem system = {identity(cells), numbers(Point(cells, 1))};
    const Dense k = whole(in.field("k"));
    for (int r = 0; r < cells; ++r) system.K(r, r) += std::sqrt(2) * k(r, 0);
    return system.on(map);
  });
  const Dense expected = onGrid("H", 20, [](const Point& z) {
    return numbers(Point(cells, 1 / (1 + std::exp(std::sqrt(std::log(2)) * z[0]))));
  });
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(momentError(momentsOf(result), expected), <, 1e-3);
}

UNIT_TEST_IF(rankCount() <= 2, StudyFields, OtherMethodsAndFormsGiveTheSameAnswer) {
  const std::string method = "Preconditioner/Preconditioner Method";
  for (const auto& setting : std::vector<std::map<std::string, std::string>>{
           {{method, "Hierarchical Schur"}},
           {{method, "Block Gauss-Seidel"}},
           {{"Random Field/Operator Form", "Expansion"}}})
    checkRod(setting.begin()->second, "Lognormal", "Lognormal", withReaction, out, success,
             setting);
}

TEUCHOS_UNIT_TEST(StudyFields, AnAffineModelTakesACallForEachTerm) {
  constexpr int modes = 10;
  constexpr int loads = 8;
  Study study = studyTo(1e-2);
  study.addField("k", rodField(modes, "Uniform", 0.2));
  for (int j = 1; j <= loads; ++j) study.addVariable(std::to_string(j), normal(0, 1));
  const auto map = dealtMap(cells + 1);
  const StudyResult result = study.solve([&](const Inputs& in) {
    DenseSystem system = rod(whole(in.field("k")), Dirichlet::Eliminated);
    for (int j = 1; j <= loads; ++j) system.f(j, 0) += in.value(std::to_string(j));
    return system.on(map);
  });
  TEST_ASSERT(result.converged);
  TEST_COMPARE(result.calls, <=, modes + loads + 16);
  TEST_EQUALITY(result.inputs().size(), std::size_t(loads + 1));
}

UNIT_TEST_IF(rankCount() % 2 == 1, StudyFields, ElasticityAgreesWithSamplingInFewCalls) {
  constexpr int modes = 20;
  const Beam beam = {8, 3};
  const RandomField E = beam.modulus(modes, 0.3);
  const auto map = dealtMap(beam.rows());
  const auto alone = [&](const Vector& k) { return beam.system(whole(k), 0.3, 1e6).on(map); };
  const int ofField = assembleModel(E.createBasis(0), E, alone,
                                    configured({{"Random Field/Operator Form", "Pointwise"}}))
                          .evaluations;

  Study study = studyTo(2e-3);
  study.addField("E", E);
  study.addVariable("nu", uniform(0.2, 0.35));
  study.addVariable("force", normal(1e6, 2e5));
  const StudyResult result = study.solve([&](const Inputs& in) {
    return beam.system(whole(in.field("E")), in.value("nu"), in.value("force")).on(map);
  });
  out << result.calls << " calls against " << ofField << ", " << result.basis()->size()
      << " polynomials\n";
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(result.calls, <=, 8 * ofField);
  TEST_ASSERT(result.solve.reasons.at("preconditioner_method").find("pointwise") !=
              std::string::npos);

  // The study's own polynomial at the same points takes most of the error of sampling away.
  constexpr int samples = 600;
  std::mt19937 random(7);
  const auto gauss = [&] {
    const double radius = std::sqrt(-2 * std::log(1 - uniform(random)));
    return radius * std::cos(2 * std::acos(-1.0) * uniform(random));
  };
  Dense expected = momentsOf(result);
  const Dense actual = expected;
  Dense excess(beam.rows(), 1);
  for (int s = 0; s < samples; ++s) {
    Point xi(modes);
    std::generate(xi.begin(), xi.end(), gauss);
    const double nu = 0.2 + 0.15 * uniform(random);
    const double force = 1e6 + 2e5 * gauss();
    const DenseSystem system = beam.system(whole(*E.realization(xi)), nu, force);
    const Dense u = solved(system.K, system.f);
    const Dense p = whole(*result.at({{{"nu", nu}, {"force", force}}, {{"E", xi}}}));
    for (int r = 0; r < beam.rows(); ++r) {
      expected(r, 0) += (u(r, 0) - p(r, 0)) / samples;
      excess(r, 0) +=
          (std::pow(u(r, 0) - actual(r, 0), 2) - std::pow(p(r, 0) - actual(r, 0), 2)) / samples;
    }
  }
  for (int r = 0; r < beam.rows(); ++r)
    expected(r, 1) = std::sqrt(std::max(0.0, std::pow(actual(r, 1), 2) + excess(r, 0)));
  // Most of this bound is what is left of the error of sampling.
  TEST_COMPARE(momentError(actual, expected, 2), <, 1e-2);
  double shares = 0;
  for (const char* name : {"E", "nu", "force"})
    shares += whole(*result.firstOrderSobol(name))(beam.tip(), 0);
  TEST_ASSERT(shares > 0.9 && shares < 1);
}

}  // namespace
}  // namespace HiSchur::Testing
