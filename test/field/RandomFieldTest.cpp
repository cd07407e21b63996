// The modes against a dense eigensolver and the closed form, and the coefficient against its law.

#include <Teuchos_LAPACK.hpp>

#include "field/SeparableModes.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

RandomField dealtField(const Dense& cloud, const std::map<std::string, std::string>& settings,
                       const RandomField::Correlation& own = {}) {
  return fieldOn(cloud, dealtMap(cloud.numRows()), settings, own);
}

/// In a cube, with weights from 1 to 1000.
Dense irregularCloud(int count) {
  Dense cloud = randomDense(count, 4, 11);
  for (int p = 0; p < count; ++p) cloud(p, 3) = std::pow(1000, (1 + cloud(p, 3)) / 2);
  return cloud;
}

/// C W
Dense weightedCovariance(const Dense& cloud, const RandomField::Correlation& c) {
  const Dense rows = transposed(cloud);
  Dense product(cloud.numRows(), cloud.numRows());
  for (int p = 0; p < cloud.numRows(); ++p) {
    for (int q = 0; q < cloud.numRows(); ++q)
      product(p, q) = c(rows[p], rows[q]) * cloud(q, cloud.numCols() - 1);
  }
  return product;
}

/// The largest |C v - lambda v| over the first eigenvalue.
double trueAccuracy(const RandomField& field, const Dense& cloud,
                    const RandomField::Correlation& c) {
  const Dense v = whole(*field.modes());
  const Dense product = weightedCovariance(cloud, c) * v;
  double worst = 0;
  for (int d = 0; d < field.dimension(); ++d) {
    double squares = 0;
    for (int p = 0; p < v.numRows(); ++p)
      squares += cloud(p, cloud.numCols() - 1) *
                 std::pow(product(p, d) - field.eigenvalues()[d] * v(p, d), 2);
    worst = std::max(worst, std::sqrt(squares) / field.eigenvalues()[0]);
  }
  return worst;
}

/// Two layers that know nothing of each other, and are longer than they are thick.
double layered(const double* x, const double* y) {
  return (x[2] < 0.2) != (y[2] < 0.2)
             ? 0
             : std::exp(-std::hypot(x[0] - y[0], 2 * (x[1] - y[1]), 3 * (x[2] - y[2])));
}

TEUCHOS_UNIT_TEST(RandomField, TheModesOfAnOwnCorrelationAreThoseOfTheDenseMatrix) {
  const int n = 150;
  const Dense cloud = irregularCloud(n);
  const RandomField field =
      dealtField(cloud, {{"Dimension", "12"}, {"Distribution", "Gaussian"}}, layered);
  TEST_COMPARE(trueAccuracy(field, cloud, layered), <=, 1e-12);

  Dense symmetric = weightedCovariance(cloud, layered);
  for (int p = 0; p < n; ++p) {
    for (int q = 0; q < n; ++q) symmetric(p, q) *= std::sqrt(cloud(p, 3) / cloud(q, 3));
  }
  std::vector<double> values(n);
  std::vector<double> work(10 * n);
  int info = 0;
  Teuchos::LAPACK<int, double>().SYEV('N', 'U', n, symmetric.values(), n, values.data(),
                                      work.data(), 10 * n, &info);
  std::reverse(values.begin(), values.end());
  std::vector<double> sums(n);
  std::partial_sum(values.begin(), values.end(), sums.begin());
  TEST_COMPARE_FLOATING_ARRAYS(field.eigenvalues(), Point(values.begin(), values.begin() + 12),
                               1e-12);
  TEST_FLOATING_EQUALITY(field.varianceShare(), sums[11] / sums.back(), 1e-12);

  const Dense v = whole(*field.modes());
  Dense weighted = v;
  for (int p = 0; p < n; ++p) {
    for (int d = 0; d < 12; ++d) weighted(p, d) *= cloud(p, 3);
  }
  TEST_COMPARE(relativeError(transposed(v) * weighted, identity(12)), <=, 1e-12);

  for (const double share : {0.3, 0.97, 1.0}) {
    const auto fewest =
        1 + (std::lower_bound(sums.begin(), sums.end(), share * sums.back()) - sums.begin());
    TEST_EQUALITY(
        dealtField(cloud, {{"Variance Share", std::to_string(share)}}, layered).dimension(),
        fewest);
  }
}

TEUCHOS_UNIT_TEST(RandomField, TheStatedAccuracyIsNearTheTrueOneAndImprovesWithTheRank) {
  const Dense cloud = irregularCloud(1100);
  double last = 1;
  for (const char* rank : {"30", "200"}) {
    const RandomField field = dealtField(
        cloud, {{"Dimension", "6"}, {"Maximum Rank", rank}, {"Distribution", "Gaussian"}}, layered);
    const double exact = trueAccuracy(field, cloud, layered);
    TEST_COMPARE(field.accuracy(), >=, exact / 2);
    TEST_COMPARE(field.accuracy(), <=, exact * 2);
    TEST_COMPARE(exact, <=, last / 3);
    last = exact;
    TEST_ASSERT(mentions(field.warnings().at(0), "accurate only to", out));
  }
}

TEUCHOS_UNIT_TEST(RandomField, TheSeparableExponentialConvergesToItsClosedForm) {
  constexpr int count = 5;  // which parts a pair of equal eigenvalues
  std::array<double, 2> last = {1, 1};
  Point coarser;
  for (const int side : {7, 14, 28}) {
    const Dense cloud = cellCentres(side, 2);
    const RandomField field = dealtField(cloud, {{"Dimension", std::to_string(count)}});
    const FieldModes exact = closedFormModes(
        *distributed(block(cloud, firstIndices(side * side), {0, 1}), dealtMap(side * side)), count,
        {0.5, 0.5});
    const Dense v = whole(*field.modes());
    Dense expected = whole(*exact.vectors);
    std::array<double, 2> errors = {0, 0};
    for (int d = 0; d < count; ++d) {
      errors[0] = std::max(errors[0], std::abs(field.eigenvalues()[d] / exact.eigenvalues[d] - 1));
      const double sign = expected(0, d) > 0 ? 1 : -1;
      for (int p = 0; p < side * side; ++p) expected(p, d) *= sign;
    }
    errors[1] = relativeError(v, expected);
    for (const int k : {0, 1}) TEST_COMPARE(errors[k], <=, last[k] / 3.5);
    last = errors;
    // The error is of second order, so Richardson's extrapolation removes it.
    for (int d = 0; side == 28 && d < count; ++d)
      TEST_FLOATING_EQUALITY((4 * field.eigenvalues()[d] - coarser[d]) / 3, exact.eigenvalues[d],
                             1e-4);
    coarser = field.eigenvalues();
  }
  TEST_COMPARE(last[1], <=, 0.001);
}

TEUCHOS_UNIT_TEST(RandomField, TheModesDependOnNeitherTheRanksNorTheNumbering) {
  Dense ring(60, 3);
  for (int p = 0; p < 60; ++p) {
    const double angle = p * std::acos(-1.0) / 30;
    ring(p, 0) = std::cos(angle);
    ring(p, 1) = std::sin(angle);
    ring(p, 2) = 1;
  }
  // All have equal eigenvalues. The last has more points than candidates.
  for (const Dense& cloud : {ring, cellCentres(5, 3), cellCentres(40, 2)}) {
    const std::map<std::string, std::string> settings = {
        {"Dimension", "8"}, {"Covariance", "Matern 3/2"}, {"Maximum Rank", "150"}};
    const RandomField alone = fieldOn(cloud, contiguousMap(cloud.numRows(), selfComm()), settings);
    const RandomField together = dealtField(cloud, settings);
    TEST_COMPARE_FLOATING_ARRAYS(together.eigenvalues(), alone.eigenvalues(), 1e-11);
    TEST_COMPARE(relativeError(whole(*together.modes()), whole(*alone.modes())), <=, 1e-8);
  }
}

TEUCHOS_UNIT_TEST(RandomField, UnitsAndCopiesWithoutWeightChangeNothing) {
  const Dense cloud = cellCentres(6, 2);
  Dense micrometres(72, 3);
  for (int p = 0; p < 72; ++p) {
    for (const int d : {0, 1}) micrometres(p, d) = 1e-6 * (cloud(p % 36, d) + 50);
    micrometres(p, 2) = p < 36 ? 1e-12 * cloud(p, 2) : 0;
  }
  const Point xi = {0.3, -1, 0.8, 0.5};
  const Dense k =
      whole(*dealtField(cloud, {{"Dimension", "4"}, {"Covariance", "Matern 5/2"}}).realization(xi));
  const Dense other = whole(*dealtField(micrometres, {{"Dimension", "4"},
                                                      {"Covariance", "Matern 5/2"},
                                                      {"Correlation Length", "0.5e-6"},
                                                      {"Mean", "2e11"}})
                                 .realization(xi));
  for (const int first : {0, 36}) {
    Indices rows = firstIndices(36);
    for (int& row : rows) row += first;
    TEST_COMPARE(relativeError(block(other, rows, {0}), 2e11 * k), <=, 1e-9);
  }
}

TEUCHOS_UNIT_TEST(RandomField, TheCoefficientsSumToTheRealizationOfEachLaw) {
  const Point xi = {0.7, -0.4};
  for (const std::string law : {"Uniform", "Gaussian", "Lognormal"}) {
    const RandomField field = dealtField(cellCentres(9, 1), {{"Dimension", "2"},
                                                             {"Distribution", law},
                                                             {"Mean", "3"},
                                                             {"Coefficient of Variation", "0.4"}});
    const Dense v = whole(*field.modes());
    Dense expected(9, 1);
    for (int p = 0; p < 9; ++p) {
      const double g = std::sqrt(field.eigenvalues()[0]) * v(p, 0) * xi[0] +
                       std::sqrt(field.eigenvalues()[1]) * v(p, 1) * xi[1];
      const double s = std::sqrt(std::log(1.16));
      expected(p, 0) = 3 * (law == "Lognormal" ? std::exp(s * g - s * s / 2) : 1 + 0.4 * g);
    }
    TEST_DENSE_EQUAL(whole(*field.realization(xi)), expected);
    for (const auto& basis :
         {field.createBasis(16),
          createBasis(isotropic(law == "Uniform" ? Family::Legendre : Family::Hermite, 2, 16))}) {
      Teuchos::Array<double> psi(basis->size());
      basis->evaluateBases(Teuchos::arrayViewFromVector(xi), psi);
      Vector sum(field.modes()->getMap());
      int i = 0;
      for (const Indices& term : totalOrderTerms(2, 16))
        sum.update(psi[i++], *field.coefficient(*basis, term), 1);
      TEST_DENSE_EQUAL(whole(sum), expected);
    }
  }
}

TEUCHOS_UNIT_TEST(RandomField, ModesLostInRoundingAreZeroAndASignThatChangesIsSaid) {
  const RandomField field = dealtField(cellCentres(30, 1), {{"Dimension", "25"},
                                                            {"Covariance", "Squared Exponential"},
                                                            {"Coefficient of Variation", "1"}});
  TEST_EQUALITY(field.eigenvalues().back(), 0.0);
  TEST_EQUALITY(field.modes()->getVector(24)->normInf(), 0.0);
  TEST_FLOATING_EQUALITY(field.varianceShare(), 1.0, 1e-12);
  TEST_ASSERT(mentions(field.warnings().at(0), "can change its sign", out));
  TEST_ASSERT(mentions(field.warnings().at(1), "lost in rounding", out));
}

TEUCHOS_UNIT_TEST(RandomField, BadInputEndsInOneErrorOnAllRanks) {
  const Dense cloud = cellCentres(8, 2);
  const auto with = [&](const RandomField::Correlation& own) {
    dealtField(cloud, {{"Dimension", "3"}}, own);
  };
  const auto gap = [](const double* x, const double* y) {
    return std::hypot(x[0] - y[0], x[1] - y[1]);
  };
  using X = const double*;
  TEST_ALL_REFUSE(with([&](X x, X y) { return gap(x, y) < 0.4 ? 1 : 0; }),
                  "not positive semidefinite");
  TEST_ALL_REFUSE(with([&](X x, X y) { return std::exp(-std::pow(gap(x, y), 2.1)); }),
                  "not positive semidefinite");
  TEST_ALL_REFUSE(
      with([&](X x, X y) { return std::max(0.0, 1 - 2 * gap(x, y)) * std::cos(9 * gap(x, y)); }),
      "not positive semidefinite");
  TEST_ALL_REFUSE(with([&](X x, X y) { return std::exp(-gap(x, y) * (x[0] < y[0] ? 1 : 2)); }),
                  "not symmetric");
  TEST_ALL_REFUSE(with([&](X x, X y) { return 4 * std::exp(-gap(x, y)); }), "with itself is 4");
  TEST_ALL_REFUSE(with([&](X x, X y) { return isCulprit() ? NAN : std::exp(-gap(x, y)); }),
                  "The correlation is nan");
  TEST_ALL_REFUSE(with([&](X x, X y) {
                    return isCulprit() ? throw std::runtime_error("no table")
                                       : std::exp(-gap(x, y));
                  }),
                  "no table");
  // The rounding errors of single precision are no fault.
  TEST_EQUALITY(
      commonError([&] {
        with([&](X x, X y) { return static_cast<float>(std::exp(-gap(x, y) * gap(x, y))); });
      }),
      "");

  Dense bad = cloud;
  bad(5, 2) = -1;
  TEST_ALL_REFUSE(dealtField(bad, {}), "Point 5 has the weight -1");
  bad = cloud;
  bad(7, 0) = NAN;
  TEST_ALL_REFUSE(dealtField(bad, {}), "Point 7 holds NaN");
  TEST_ALL_REFUSE(dealtField(Dense(4, 3), {}), "No point has a weight");
  TEST_ALL_REFUSE(dealtField(cloud, {{"Dimension", "65"}}), "cannot have 65 modes");
  TEST_ALL_REFUSE(dealtField(cloud, {{"Dimension", "9"}, {"Maximum Rank", "8"}}), "too few");
  TEST_ALL_REFUSE(dealtField(cloud, {{"Maximum Rank", "8"}}), "8 modes hold only");
  TEST_ALL_REFUSE(dealtField(cloud, {{"Covariance", "Matern"}}), "Matern 3/2");
  const auto points = distributed(cloud, dealtMap(64));
  TEST_ALL_REFUSE(RandomField(*points, *points->getVector(2), configured({{"Mean", "2"}})),
                  "\"Random Field/Mean\"");
  TEST_ALL_REFUSE(RandomField(*points, Vector(dealtMap(63)), {}), "wrong map");
  const RandomField field = dealtField(cloud, {{"Dimension", "2"}});
  TEST_REFUSED(field.realization({1}), "one for each");
  TEST_REFUSED(field.coefficient(*createBasis(isotropic(Family::Hermite, 2, 1)), {0, 0}),
               "Legendre");
}

}  // namespace
}  // namespace HiSchur::Testing
