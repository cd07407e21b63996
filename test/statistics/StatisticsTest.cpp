#include <Stokhos_BasisFactory.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>

#include "HiSchur_Statistics.hpp"
#include "chaos/Levels.hpp"
#include "core/HostData.hpp"
#include "support/Bases.hpp"
#include "support/Errors.hpp"

namespace HiSchur::Testing {
namespace {

/// Three equal rows, so that a fourth rank is empty.
MultiVector constantCoefficients(const std::vector<double>& values, double scale) {
  MultiVector u(Teuchos::rcp(new Map(3, 0, Tpetra::getDefaultComm())), values.size());
  for (std::size_t j = 0; j < values.size(); ++j)
    u.getVectorNonConst(j)->putScalar(scale * values[j]);
  return u;
}

TEUCHOS_UNIT_TEST(Statistics, TheSquareOfAUniformVariableHasItsKnownMomentsAtAnyScale) {
  // xi^2 = 1/3 + 2/3 P_2 has the variance 1/5 - 1/9.
  const auto basis = createBasis(isotropic(Family::Legendre, 1, 2));
  for (const double scale : {1.0, 1e200, 1e-200}) {
    const MultiVector u = constantCoefficients({1.0 / 3, 0, 2.0 / 3}, scale);
    TEST_FLOATING_EQUALITY(computeMean(*basis, u)->meanValue() / scale, 1.0 / 3, 1e-14);
    TEST_FLOATING_EQUALITY(computeStandardDeviation(*basis, u)->meanValue() / scale,
                           std::sqrt(4.0 / 45), 1e-14);
  }
}

TEUCHOS_UNIT_TEST(Statistics, OrthonormalCoefficientsAddInSquares) {
  const auto basis = createBasis(isotropic(Family::Hermite, 2, 2, true));
  const MultiVector u = constantCoefficients({-7, 3, 0, -4, 0, 12}, 1);
  TEST_FLOATING_EQUALITY(computeMean(*basis, u)->meanValue(), -7.0, 1e-14);
  TEST_FLOATING_EQUALITY(computeStandardDeviation(*basis, u)->meanValue(), 13.0, 1e-14);
}

TEUCHOS_UNIT_TEST(Statistics, AConstantHasNoDeviation) {
  const auto basis = createBasis(isotropic(Family::Hermite, 2, 0));
  TEST_EQUALITY(computeStandardDeviation(*basis, constantCoefficients({5}, 1))->norm1(), 0.0);
}

TEUCHOS_UNIT_TEST(Statistics, CoefficientsOfAnotherBasisAreRefused) {
  const auto basis = createBasis(isotropic(Family::Hermite, 2, 1));
  const MultiVector u = constantCoefficients({1, 2}, 1);
  TEST_REFUSED(computeMean(*basis, u), "3 polynomials");
  TEST_REFUSED(computeStandardDeviation(*basis, u), "2 columns");
}

double columnMean(const Teuchos::RCP<MultiVector>& field, int column) {
  return field->getVector(column)->meanValue();
}

TEUCHOS_UNIT_TEST(Statistics, APolynomialHasItsKnownSobolIndicesAndValuesInAnyBasis) {
  // u = 1 + 2 x + y + 3 x y, with x uniform and y normal: the variance is 4/3 + 1 + 3.
  for (const BasisKind kind : {BasisKind::Complete, BasisKind::Lexicographic}) {
    for (const bool normalized : {false, true}) {
      const auto basis =
          createBasis({"", kind, {Family::Legendre, Family::Hermite}, {2, 2}, normalized});
      const double x = normalized ? 1 / std::sqrt(3.0) : 1;
      std::vector<double> values;
      for (int j = 0; j < basis->size(); ++j) {
        const auto& term = productBasis(*basis).term(j);
        const std::vector<double> byTerm = {1, 2 * x, 1, 3 * x};
        values.push_back(term[0] < 2 && term[1] < 2 ? byTerm[term[0] + 2 * term[1]] : 0);
      }
      const MultiVector u = constantCoefficients(values, 1);
      TEST_FLOATING_EQUALITY(computeVariance(*basis, u)->meanValue(), 16.0 / 3, 1e-14);
      TEST_FLOATING_EQUALITY(computeRealization(*basis, u, {0.5, -3})->meanValue(), -5.5, 1e-14);
      const auto first = computeFirstOrderSobolIndices(*basis, u);
      const auto total = computeTotalSobolIndices(*basis, constantCoefficients(values, 1e200));
      TEST_FLOATING_EQUALITY(columnMean(first, 0), 4.0 / 16, 1e-14);
      TEST_FLOATING_EQUALITY(columnMean(first, 1), 3.0 / 16, 1e-14);
      TEST_FLOATING_EQUALITY(columnMean(total, 0), 13.0 / 16, 1e-14);
      TEST_FLOATING_EQUALITY(columnMean(total, 1), 12.0 / 16, 1e-14);
    }
  }
}

TEUCHOS_UNIT_TEST(Statistics, AConstantHasNoSobolIndexAndIsItsOwnQuantile) {
  const auto basis = createBasis(isotropic(Family::Hermite, 2, 1));
  const MultiVector u = constantCoefficients({5, 0, 0}, 1);
  TEST_EQUALITY(columnMean(computeTotalSobolIndices(*basis, u), 1), 0.0);
  TEST_FLOATING_EQUALITY(columnMean(computeQuantiles(*basis, u, {0.3}), 0), 5.0, 1e-15);
  const auto above = computeExceedanceProbabilities(*basis, u, {4.9, 5});
  TEST_FLOATING_EQUALITY(columnMean(above, 0), 1.0, 1e-15);
  TEST_EQUALITY(columnMean(above, 1), 0.0);
}

TEUCHOS_UNIT_TEST(Statistics, EachFamilyIsSampledFromItsOwnDistribution) {
  const auto uniform = [](double x) { return (1 + x) / 2; };
  const auto normal = [](double x) { return std::erfc(-x / std::sqrt(2.0)) / 2; };
  const std::map<std::string, std::function<double(double)>> distributions = {
      {"Legendre", uniform},
      {"Clenshaw-Curtis", uniform},
      {"Gauss-Patterson", uniform},
      {"Hermite", normal},
      {"Jacobi", [](double x) { return 1 - std::pow((1 - x) / 2, 0.5); }},
      {"Rys", [&](double x) { return (normal(x) - normal(-1.5)) / (1 - 2 * normal(-1.5)); }}};
  const std::vector<double> probabilities = {0.9, 0.02, 0.5};
  const Sampling sampling = {40000, 7};
  // Four standard errors of an estimated probability.
  const double tolerance = 4 * 0.5 / std::sqrt(sampling.samples);
  for (const auto& [family, distribution] : distributions) {
    for (const bool normalized : {false, true}) {
      out << family << "\n";
      Teuchos::ParameterList list;
      list.sublist("Basis").set("Dimension", 1).set("Order", 1).set("Isotropic", true);
      list.sublist("Basis").set("Type", family).set("Normalize", normalized).set("Weight Cut", 1.5);
      list.sublist("Basis").set("Jacobi Alpha", -0.5).set("Jacobi Beta", 0.0);
      const auto basis = Stokhos::BasisFactory<int, double>::create(list);
      // u = xi, from psi_1 = a + b xi.
      const auto psi = productBasis(*basis).getCoordinateBases()[0];
      const double a = psi->evaluate(0, 1);
      const MultiVector u = constantCoefficients({-a, 1}, 1 / (psi->evaluate(1, 1) - a));
      const auto quantiles = computeQuantiles(*basis, u, probabilities, sampling);
      for (int k = 0; k < 3; ++k) {
        const double reached = distribution(columnMean(quantiles, k));
        TEST_COMPARE(std::abs(reached - probabilities[k]), <, tolerance);
      }
      const double above =
          columnMean(computeExceedanceProbabilities(*basis, u, {0.4}, sampling), 0);
      TEST_COMPARE(std::abs(1 - above - distribution(0.4)), <, tolerance);
    }
  }
}

TEUCHOS_UNIT_TEST(Statistics, VariablesAreIndependentAlsoWhenTheSamplesExceedTheMemoryBudget) {
  // 1 + 3 x + 4 y is normal with the deviation 5. There are 136 polynomials.
  const auto basis = createBasis(isotropic(Family::Hermite, 2, 15));
  std::vector<double> values = {1, 3, 4};
  const auto few = computeQuantiles(*createBasis(isotropic(Family::Hermite, 2, 1)),
                                    constantCoefficients(values, 1), {0.841344746}, {80001, 1});
  values.resize(basis->size());
  const auto many =
      computeQuantiles(*basis, constantCoefficients(values, 1), {0.841344746}, {80001, 1});
  TEST_FLOATING_EQUALITY(columnMean(few, 0), 6.0, 0.02);
  TEST_EQUALITY(columnMean(many, 0), columnMean(few, 0));
}

TEUCHOS_UNIT_TEST(Statistics, TheSeedAloneDecidesTheSamples) {
  const auto basis = createBasis(isotropic(Family::Jacobi, 2, 2));
  const auto medians = [&](const Teuchos::RCP<const Comm>& comm, std::uint64_t seed) {
    MultiVector u(Teuchos::rcp(new Map(37, 0, comm)), basis->size());
    for (int j = 0; j < basis->size(); ++j) {
      for (int r = 0; r < static_cast<int>(u.getLocalLength()); ++r) {
        const auto row = static_cast<double>(u.getMap()->getGlobalElement(r));
        writeColumn(u, j)[r] = std::sin(7 * row + j);
      }
    }
    return computeQuantiles(*basis, u, {0.5}, {101, seed});
  };
  const auto shared = medians(Tpetra::getDefaultComm(), 3);
  const auto alone = medians(selfComm(), 3);
  const auto other = medians(selfComm(), 4);
  for (int r = 0; r < static_cast<int>(shared->getLocalLength()); ++r) {
    const GlobalOrdinal row = shared->getMap()->getGlobalElement(r);
    TEST_EQUALITY(readColumn(*shared, 0)[r], readColumn(*alone, 0)[row]);
    TEST_INEQUALITY(readColumn(*shared, 0)[r], readColumn(*other, 0)[row]);
  }
}

TEUCHOS_UNIT_TEST(Statistics, QuantilesInterpolateBetweenTheSortedSamples) {
  const auto basis = createBasis(isotropic(Family::Hermite, 1, 3));
  const MultiVector u = constantCoefficients({1, 2, 3, 4}, 1);
  const Sampling sampling = {1001, 5};
  const auto q = computeQuantiles(*basis, u, {0, 0.25, 0.2505, 0.251, 1}, sampling);
  TEST_FLOATING_EQUALITY(columnMean(q, 1) + columnMean(q, 3), 2 * columnMean(q, 2), 1e-12);
  const auto above = computeExceedanceProbabilities(
      *basis, u, {columnMean(q, 0) + 1e-9, columnMean(q, 2), columnMean(q, 4) - 1e-9}, sampling);
  TEST_FLOATING_EQUALITY(columnMean(above, 0), 1000.0 / 1001, 1e-14);
  TEST_FLOATING_EQUALITY(columnMean(above, 1), 750.0 / 1001, 1e-14);
  TEST_FLOATING_EQUALITY(columnMean(above, 2), 1.0 / 1001, 1e-14);
}

TEUCHOS_UNIT_TEST(Statistics, BadRequestsAreRefusedAndNaNStaysNaN) {
  const auto basis = createBasis(isotropic(Family::Hermite, 2, 1));
  const MultiVector u = constantCoefficients({1, 2, std::nan("")}, 1);
  TEST_REFUSED(computeRealization(*basis, u, {1}), "2 variables");
  TEST_REFUSED(computeQuantiles(*basis, u, {95}), "from 0 to 1");
  TEST_REFUSED(computeQuantiles(*basis, u, {0.5}, {0, 0}), "at least 1");
  TEST_REFUSED(computeExceedanceProbabilities(*basis, u, {}), "empty");
  TEST_ASSERT(std::isnan(columnMean(computeExceedanceProbabilities(*basis, u, {0}), 0)));
  TEST_ASSERT(std::isnan(columnMean(computeTotalSobolIndices(*basis, u), 0)));
}

}  // namespace
}  // namespace HiSchur::Testing
