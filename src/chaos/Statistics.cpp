#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "HiSchur_Statistics.hpp"
#include "core/Text.hpp"

// Every Stokhos ordering starts with psi_0 = 1, and its measures have total weight 1.

namespace HiSchur {
namespace {

void requireColumnPerPolynomial(const Basis& basis, const MultiVector& coefficients) {
  if (coefficients.getNumVectors() == static_cast<std::size_t>(basis.size())) return;
  fail("The coefficients have ", coefficients.getNumVectors(), " columns, but the basis has ",
       basis.size(), " polynomials. Pass the result of GalerkinOperator::toCoefficients().");
}

}  // namespace

Teuchos::RCP<Vector> computeMean(const Basis& basis, const MultiVector& coefficients) {
  requireColumnPerPolynomial(basis, coefficients);
  return Teuchos::rcp(new Vector(*coefficients.getVector(0), Teuchos::Copy));
}

Teuchos::RCP<Vector> computeStandardDeviation(const Basis& basis, const MultiVector& coefficients) {
  requireColumnPerPolynomial(basis, coefficients);
  const std::size_t rows = coefficients.getLocalLength();
  const auto forEachTerm = [&](const auto& visit) {
    for (int j = 1; j < basis.size(); ++j) {
      const double norm = std::sqrt(basis.norm_squared(j));
      const auto column = coefficients.getVector(j);
      const auto u = column->getLocalViewHost(Tpetra::Access::ReadOnly);
      for (std::size_t r = 0; r < rows; ++r) visit(r, norm * u(r, 0));
    }
  };
  // Var = sum_{j>0} u_j^2 E[psi_j^2], scaled by the largest term so that no square overflows.
  std::vector<double> scale(rows, std::numeric_limits<double>::min());
  std::vector<double> sum(rows, 0.0);
  forEachTerm([&](std::size_t r, double term) { scale[r] = std::max(scale[r], std::abs(term)); });
  forEachTerm([&](std::size_t r, double term) { sum[r] += (term / scale[r]) * (term / scale[r]); });

  auto deviation = Teuchos::rcp(new Vector(coefficients.getMap()));
  const auto result = deviation->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t r = 0; r < rows; ++r) result(r, 0) = scale[r] * std::sqrt(sum[r]);
  return deviation;
}

}  // namespace HiSchur
