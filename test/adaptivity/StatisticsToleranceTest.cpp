/// \file
/// The accuracy of the statistics, in the library: quantities, a model's own error, and the cost of
/// an estimate. driver/accuracy_test.py tries many kinds of problem.

#include "adaptivity/DenseProblem.hpp"
#include "adaptivity/Estimator.hpp"
#include "support/Errors.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

Teuchos::ParameterList accurateTo(const std::string& tolerance) {
  return configured(
      {{"Adaptivity/Statistics Tolerance", tolerance}, {"Solver/Convergence Tolerance", "1e-8"}});
}

double errorOf(const AdaptiveResult& result, const Dense& expected) {
  return momentError(momentsOf(*result.basis, *result.coefficients), expected);
}

/// A rod with a lognormal coefficient, and its statistics by collocation.
struct LognormalRod {
  Teuchos::RCP<const Map> map = dealtMap(13);
  RandomField field = fieldOn(cellCentres(12, 1), dealtMap(12),
                              {{"Dimension", "2"},
                               {"Distribution", "Lognormal"},
                               {"Mean", "0.2"},
                               {"Coefficient of Variation", "0.5"}});
  Dense expected = collocated(isotropic(Family::Hermite, 2, 11), [&](const Point& xi) {
    const auto [K, f] = rod(whole(*field.realization(xi)), Dirichlet::Eliminated);
    return solved(K, f);
  });
  int calls = 0;

  GalerkinModel model(bool projects, const Teuchos::ParameterList& list = {}) {
    const auto code = [this](const Vector& k) {
      ++calls;
      return rod(whole(k), Dirichlet::Eliminated).on(map);
    };
    const auto atPoint = [this, code](const Point& xi) { return code(*field.realization(xi)); };
    return projects ? projectModel(field.createBasis(0), map->getComm(), atPoint, list)
                    : assembleModel(field.createBasis(0), field, code, list);
  }
};

TEUCHOS_UNIT_TEST(StatisticsTolerance, AModelThatWasNotMadeForItGetsMoreTerms) {
  LognormalRod problem;
  for (const bool projects : {false, true}) {
    for (const auto& list : {accurateTo("1e-3"), configured({{"Adaptivity/Tolerance", "1e-4"}})}) {
      const GalerkinModel model = problem.model(projects);
      Solver solver(model.A, list);
      const AdaptiveResult result = model.solveAdaptively(solver);
      TEST_EQUALITY(result.failure, "");
      TEST_COMPARE(errorOf(result, problem.expected), <, 1e-3);
      const ErrorEstimate estimate = result.estimate.value_or(ErrorEstimate());
      TEST_ASSERT(estimate.modelError > 0 && estimate.modelError < 5e-4);
      TEST_FLOATING_EQUALITY(estimate.varianceLeftOut.value_or(0),
                             1 - problem.field.varianceShare(), 1e-12);

      // The plain function cannot call the application.
      const AdaptiveResult plain = solveAdaptively(solver, *model.load, {model.loadTerms, {}, {}});
      TEST_ASSERT(!plain.converged);
      TEST_ASSERT(mentions(plain.failure, "Pass the list with the tolerance", out));
    }
  }
}

TEUCHOS_UNIT_TEST(StatisticsTolerance, AModelThatWasMadeForItIsNotAssembledAgain) {
  LognormalRod problem;
  for (const bool projects : {false, true}) {
    const GalerkinModel model = problem.model(projects, accurateTo("1e-3"));
    problem.calls = 0;
    Solver solver(model.A, accurateTo("1e-3"));
    const AdaptiveResult result = model.solveAdaptively(solver);
    TEST_EQUALITY(result.failure, "");
    TEST_EQUALITY(problem.calls, 0);
    TEST_COMPARE(errorOf(result, problem.expected), <, 1e-3);
  }
}

TEUCHOS_UNIT_TEST(StatisticsTolerance, AModelThatCannotGrowIsNotCalledConverged) {
  LognormalRod problem;
  for (const auto& [name, value, words] : {std::tuple("Degree", 2, "Raise \"Projection/Degree\""),
                                           {"Maximum Points", 12, "could not be made"}}) {
    Teuchos::ParameterList list;
    list.sublist("Projection").set(name, value);
    const GalerkinModel model = problem.model(true, list);
    Solver solver(model.A, accurateTo("1e-3"));
    const AdaptiveResult result = model.solveAdaptively(solver);
    TEST_ASSERT(!result.converged);
    TEST_ASSERT(mentions(result.failure, words, out));
    const StatisticsError estimate =
        result.estimate.value_or(ErrorEstimate()).statistics.value_or(StatisticsError());
    TEST_COMPARE(errorOf(result, problem.expected), <, estimate.deviation);
  }
}

TEUCHOS_UNIT_TEST(StatisticsTolerance, QuantitiesAreThoseOfADenseSolve) {
  int turn = 0;
  for (const bool symmetric : {true, false}) {
    for (const Family family : {Family::Legendre, Family::Jacobi}) {
      const DenseProblem problem(isotropic(family, 2, 0), totalOrderTerms(2, 1),
                                 static_cast<Layout>(turn++), symmetric);
      const Dense load = randomDense(9, 1, 2);
      const Dense weights = randomDense(9, 2, 4);
      const MultiIndices all = totalOrderTerms(2, 9);
      const Dense u = solved(problem.matrix(all), DenseProblem::rightHandSide(load, {{0, 0}}, all));
      const Dense exact = transposed(weights) *
                          Dense(Teuchos::Copy, u.values(), 9, 9, static_cast<int>(all.size()));
      const std::vector<double> norms = problem.normsOf(all);

      AdaptiveOptions options;
      options.quantities = problem.space.spatialVector(weights);
      Solver solver(problem.op(), accurateTo("1e-5"));
      const AdaptiveResult result =
          solveAdaptively(solver, *problem.space.spatialVector(load), options);
      TEST_EQUALITY(result.failure, "");
      TEST_EQUALITY(result.quantities->getLocalLength(), 2U);
      const auto mean = computeMean(*result.basis, *result.quantities);
      const auto deviation = computeStandardDeviation(*result.basis, *result.quantities);
      for (int q = 0; q < 2; ++q) {
        double variance = 0;
        for (int j = 1; j < exact.numCols(); ++j) variance += norms[j] * exact(q, j) * exact(q, j);
        TEST_FLOATING_EQUALITY(readColumn(*mean, 0)[q], exact(q, 0), 1e-5);
        TEST_FLOATING_EQUALITY(readColumn(*deviation, 0)[q], std::sqrt(variance), 1e-5);
        TEST_COMPARE(result.steps.back().estimate.quantities.at(q).deviation, <=,
                     1.01e-5 * std::sqrt(variance));
      }
    }
  }
}

TEUCHOS_UNIT_TEST(StatisticsTolerance, BadQuantitiesAreRefusedOnAllRanks) {
  const DenseProblem problem(isotropic(Family::Legendre, 2, 1), totalOrderTerms(2, 1));
  const auto A = problem.op();
  const auto load = problem.space.spatialVector(randomDense(9, 1, 2));
  Solver solver(A, accurateTo("1e-3"));
  AdaptiveOptions options;
  options.quantities = A->createVector();
  TEST_REFUSED(solveAdaptively(solver, *load, options), "is on the wrong map");
  Dense weights = randomDense(9, 2, 4);
  weights(4, 1) = NAN;
  options.quantities = problem.space.spatialVector(weights);
  TEST_REFUSED(solveAdaptively(solver, *load, options), "Quantity 1 holds NaN");
  TEST_REFUSED(computeQuantities(*options.quantities, *load), "Quantity 1 holds NaN");
  const Comm& comm = *load->getMap()->getComm();
  if (comm.getSize() == 1) return;
  options.quantities = comm.getRank() == 0 ? load : Teuchos::null;
  TEST_REFUSED(solveAdaptively(solver, *load, options), "different numbers of arrays");
}

TEUCHOS_UNIT_TEST(Margin, ManyVariablesAreScreenedAndTheEstimateStays) {
  // For one row with k = 1 + sum a_d xi_d and orthonormal polynomials, the margin's residuals are
  // known: a_d u_e + a_e u_d for xi_d xi_e, and 2 a_d u_d / sqrt(5) for the square of xi_d.
  constexpr int variables = 300;
  const auto map = dealtMap(1);
  const auto size = [](int d) { return 0.2 / ((d + 1.0) * (d + 1.0)); };
  GalerkinOperator::Matrices K = {sparse(identity(1), map)};
  for (int d = 0; d < variables; ++d) K.emplace_back(sparse(size(d) * identity(1), map));
  const auto A = Teuchos::rcp(
      new GalerkinOperator(createBasis(isotropic(Family::Legendre, variables, 1, true)), K));
  const auto b = A->createVector();
  const auto x = A->createVector();
  A->fromCoefficients(*distributed(identity(1), map), *b);
  Solver solver(A, configured({}));
  solver.solve(*b, *x);
  const Dense u = whole(*A->toCoefficients(*x));
  double expected = 0;
  for (int d = 0; d < variables; ++d) {
    expected += 0.8 * std::pow(size(d) * u(0, d + 1), 2);
    for (int e = 0; e < d; ++e)
      expected += std::pow(size(d) * u(0, e + 1) + size(e) * u(0, d + 1), 2);
  }

  SolverCore& core = SolverCore::of(solver);
  const IndexedLoad load(variables);
  EstimateCache cache(core, load);
  Estimator estimator(core, *x, cache, 16);
  TEST_FLOATING_EQUALITY(estimator.measureMargin().absolute, std::sqrt(expected), 1e-4);
  TEST_COMPARE(estimator.margin().size(), <, 8 * variables);
}

}  // namespace
}  // namespace HiSchur::Testing
