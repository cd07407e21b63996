/// \file
/// Adaptive solves on large bases, against the closed form of a rod with a given flux.

#include "support/Checks.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

/// The left end is held at 300 and the flux is one, so u is 300 plus the integral of 1 / k.
struct HeatedRod {
  static constexpr int cells = 24;

  HeatedRod(int modes, const std::string& variation)
      : field(fieldOn(cellCentres(cells, 1), dealtMap(cells),
                      {{"Dimension", std::to_string(modes)},
                       {"Distribution", "Lognormal"},
                       {"Covariance", "Matern 3/2"},
                       {"Correlation Length", "0.08"},
                       {"Coefficient of Variation", variation}})) {}

  GalerkinModel model(const Teuchos::RCP<const Basis>& basis, Dirichlet how) const {
    const auto assemble = [&](const Vector& k) {
      const Dense values = whole(k);
      DenseSystem system = {Dense(cells + 1, cells + 1), Dense(cells + 1, 1)};
      for (int e = 0; e < cells; ++e) {
        const double flux = isInLoad ? values(e, 0) : 1;
        const double conductance = isInLoad ? cells : cells * values(e, 0);
        for (const int a : {e, e + 1}) {
          for (const int b : {e, e + 1}) system.K(a, b) += a == b ? conductance : -conductance;
          system.f(a, 0) += a == e ? -flux : flux;
        }
      }
      hold(system, 0, 300, how);
      return system.on(map);
    };
    return assembleModel(basis, field, assemble,
                         configured({{"Random Field/Operator Form", "Pointwise"}}));
  }

  /// With k = exp(a + g . xi), two values of 1 / k have the covariance m m' (exp(g . g') - 1).
  Dense exactMoments() const {
    Point xi(field.dimension(), 0.0);
    const Dense median = whole(*field.realization(xi));
    Dense products(cells, cells);
    for (double& value : xi) {
      value = 1;
      const Dense k = whole(*field.realization(xi));
      value = 0;
      for (int e = 0; e < cells * cells; ++e)
        products(e / cells, e % cells) += std::log(k(e / cells, 0) / median(e / cells, 0)) *
                                          std::log(k(e % cells, 0) / median(e % cells, 0));
    }
    const auto m = [&](int e) {
      return std::exp(products(e, e) / 2) * std::pow(median(e, 0), isInLoad ? 1 : -1) / cells;
    };
    Dense moments(cells + 1, 2);
    double variance = 0;
    for (int e = 0; e < cells; ++e) {
      for (int f = 0; f <= e; ++f)
        variance += (f < e ? 2 : 1) * m(e) * m(f) * std::expm1(products(e, f));
      moments(e + 1, 0) = moments(e, 0) + m(e);
      moments(e + 1, 1) = std::sqrt(variance);
    }
    return moments;
  }

  /// The wall's value is left out, so that it hides no error of the mean.
  double errorOf(Dense moments) const {
    for (int r = 0; r <= cells; ++r) moments(r, 0) -= 300;
    return momentError(moments, exactMoments());
  }

  AdaptiveResult solve(Dirichlet how, std::map<std::string, std::string> settings) const {
    settings.emplace("Preconditioner/Preconditioner Method", "Auto");
    const GalerkinModel start = model(field.createBasis(0), how);
    Solver solver(start.A, configured(settings));
    return start.solveAdaptively(solver);
  }

  RandomField field;
  /// Whether the field is the flux instead, and the conductivity is one.
  bool isInLoad = false;
  Teuchos::RCP<const Map> map = dealtMap(cells + 1);
};

TEUCHOS_UNIT_TEST(Extrapolation, ItHasAThirdOfTheErrorOfTheGalerkinSolutionAndKeepsTheWall) {
  const HeatedRod rod(14, "0.8");
  for (const Dirichlet how : {Dirichlet::IdentityRow, Dirichlet::Eliminated}) {
    AdaptiveResult result = rod.solve(how, {{"Adaptivity/Statistics Tolerance", "1e-2"}});
    TEST_EQUALITY(result.failure, "");
    TEST_EQUALITY(result.solve.choices["coefficients"], "extrapolated");
    const Dense moments = momentsOf(*result.basis, *result.coefficients);
    TEST_COMPARE(rod.errorOf(moments), <, 1e-2);
    TEST_FLOATING_EQUALITY(moments(0, 0), 300.0, 1e-14);
    TEST_COMPARE(moments(0, 1), <, 1e-12);
    TEST_COMPARE(rod.errorOf(galerkinMoments(rod.model(result.basis, how))), >,
                 3 * rod.errorOf(moments));
  }
}

TEUCHOS_UNIT_TEST(Extrapolation, AToleranceInTheEnergyNormGetsTheGalerkinSolution) {
  const HeatedRod rod(14, "0.8");
  const AdaptiveResult result =
      rod.solve(Dirichlet::Eliminated, {{"Adaptivity/Tolerance", "0.05"}});
  TEST_EQUALITY(result.failure, "");
  TEST_COMPARE(result.basis->size(), >, 200);
  TEST_EQUALITY(result.solve.choices.count("coefficients"), 0U);
}

// With a matrix that is not random, the coefficients within the basis are right already.
TEUCHOS_UNIT_TEST(Extrapolation, ItDoesNotSpoilTheStatisticsOfARandomLoad) {
  HeatedRod rod(14, "1.5");
  rod.isInLoad = true;
  for (const char* tolerance : {"1e-2", "3e-3"}) {
    const AdaptiveResult result =
        rod.solve(Dirichlet::Eliminated, {{"Adaptivity/Statistics Tolerance", tolerance}});
    TEST_EQUALITY(result.failure, "");
    TEST_COMPARE(result.basis->size(), >, 200);
    TEST_COMPARE(rod.errorOf(momentsOf(*result.basis, *result.coefficients)), <,
                 std::stod(tolerance));
  }
}

// The first steps add linear polynomials only, and say little about what the others do.
TEUCHOS_UNIT_TEST(Extrapolation, NoStepOfAWeakFieldWithManyModesUnderstatesItsError) {
  const HeatedRod rod(22, "0.2");
  const std::map<std::string, std::string> settings = {{"Adaptivity/Statistics Tolerance", "2e-4"}};
  const AdaptiveResult whole = rod.solve(Dirichlet::Eliminated, settings);
  TEST_EQUALITY(whole.failure, "");
  for (const AdaptiveStep& step : whole.steps) {
    if (step.blocks == 1) continue;
    auto limited = settings;
    limited["Adaptivity/Maximum Blocks"] = std::to_string(step.blocks);
    const AdaptiveResult result = rod.solve(Dirichlet::Eliminated, limited);
    const StatisticsError estimate = result.estimate.value().statistics.value();
    TEST_COMPARE(rod.errorOf(momentsOf(*result.basis, *result.coefficients)), <=,
                 std::max(estimate.mean, estimate.deviation));
  }
}

}  // namespace
}  // namespace HiSchur::Testing
