#include <Tpetra_Core.hpp>
#include <cmath>

#include "HiSchur_Statistics.hpp"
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

}  // namespace
}  // namespace HiSchur::Testing
