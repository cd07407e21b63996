#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "HiSchur_Statistics.hpp"
#include "chaos/Families.hpp"
#include "chaos/Levels.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "statistics/Samples.hpp"

// The constant polynomial is 1, and Stokhos' measures have total weight 1.

namespace HiSchur {
namespace {

/// The first polynomial, but for an index set that says otherwise.
int constantOf(const Basis& basis) {
  const auto* product = dynamic_cast<const Stokhos::ProductBasis<int, double>*>(&basis);
  for (int j = 0; product != nullptr && j < basis.size(); ++j) {
    if (product->term(j).order() == 0) return j;
  }
  return 0;
}

/// The variance of a row is the sum of its (u_j ||psi_j||)^2 but the constant's, so a Sobol index
/// is the sum of (u_j ||psi_j|| / deviation)^2 over the polynomials that depend on the variable.
Teuchos::RCP<MultiVector> sobolIndices(const Basis& basis, const MultiVector& coefficients,
                                       bool withInteractions) {
  const Teuchos::RCP<const Basis> own = withOwnRecurrences(basis);
  const auto& product = productBasis(*own);
  const auto deviation = computeStandardDeviation(product, coefficients);
  double* sigma = writeColumn(*deviation, 0);
  const std::size_t rows = coefficients.getLocalLength();
  // A deviation within the rounding errors of the mean has no cause to share out.
  const double* mean = readColumn(coefficients, constantOf(basis));
  for (std::size_t r = 0; r < rows; ++r) {
    if (sigma[r] <= 1e-14 * std::abs(mean[r])) sigma[r] = 0;
  }
  auto indices = Teuchos::rcp(new MultiVector(coefficients.getMap(), basis.dimension()));
  for (int j = 0; j < basis.size(); ++j) {
    const auto& term = product.term(j);
    const int degree = term.order();
    const double norm = std::sqrt(product.norm_squared(j));
    const double* u = readColumn(coefficients, j);
    for (int d = 0; d < basis.dimension(); ++d) {
      if (term[d] == 0 || (!withInteractions && term[d] != degree)) continue;
      double* index = writeColumn(*indices, d);
      for (std::size_t r = 0; r < rows; ++r) {
        const double share = sigma[r] == 0 ? 0 : norm * u[r] / sigma[r];
        index[r] += share * share;
      }
    }
  }
  return indices;
}

}  // namespace

Teuchos::RCP<Vector> computeMean(const Basis& basis, const MultiVector& coefficients) {
  requireColumnPerPolynomial(basis, coefficients);
  return Teuchos::rcp(new Vector(*coefficients.getVector(constantOf(basis)), Teuchos::Copy));
}

Teuchos::RCP<Vector> computeStandardDeviation(const Basis& basis, const MultiVector& coefficients) {
  requireColumnPerPolynomial(basis, coefficients);
  const std::size_t rows = coefficients.getLocalLength();
  const int constant = constantOf(basis);
  const Teuchos::RCP<const Basis> own = withOwnRecurrences(basis);
  const auto forEachTerm = [&](const auto& visit) {
    for (int j = 0; j < basis.size(); ++j) {
      if (j == constant) continue;
      const double norm = std::sqrt(own->norm_squared(j));
      const auto column = coefficients.getVector(j);
      const auto u = column->getLocalViewHost(Tpetra::Access::ReadOnly);
      for (std::size_t r = 0; r < rows; ++r) visit(r, norm * u(r, 0));
    }
  };
  // The sum of the u_j^2 E[psi_j^2], scaled by the largest term so that no square overflows.
  std::vector<double> scale(rows, std::numeric_limits<double>::min());
  std::vector<double> sum(rows, 0.0);
  forEachTerm([&](std::size_t r, double term) { scale[r] = std::max(scale[r], std::abs(term)); });
  forEachTerm([&](std::size_t r, double term) { sum[r] += (term / scale[r]) * (term / scale[r]); });

  auto deviation = Teuchos::rcp(new Vector(coefficients.getMap()));
  const auto result = deviation->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t r = 0; r < rows; ++r) result(r, 0) = scale[r] * std::sqrt(sum[r]);
  return deviation;
}

Teuchos::RCP<Vector> computeVariance(const Basis& basis, const MultiVector& coefficients) {
  auto variance = computeStandardDeviation(basis, coefficients);
  double* value = writeColumn(*variance, 0);
  for (std::size_t r = 0; r < coefficients.getLocalLength(); ++r) value[r] *= value[r];
  return variance;
}

Teuchos::RCP<MultiVector> computeFirstOrderSobolIndices(const Basis& basis,
                                                        const MultiVector& coefficients) {
  return sobolIndices(basis, coefficients, false);
}

Teuchos::RCP<MultiVector> computeTotalSobolIndices(const Basis& basis,
                                                   const MultiVector& coefficients) {
  return sobolIndices(basis, coefficients, true);
}

Teuchos::RCP<Vector> computeRealization(const Basis& basis, const MultiVector& coefficients,
                                        const std::vector<double>& xi) {
  requireColumnPerPolynomial(basis, coefficients);
  if (xi.size() != static_cast<std::size_t>(basis.dimension())) {
    fail("The point has ", xi.size(), " values, but the basis has ", basis.dimension(),
         " variables. Give one value for each.");
  }
  for (const double x : xi) {
    if (!std::isfinite(x)) fail("The point has the value ", x, ". Give finite numbers.");
  }
  Teuchos::Array<double> psi(basis.size());
  withOwnRecurrences(basis)->evaluateBases(Teuchos::arrayViewFromVector(xi), psi);
  auto realization = Teuchos::rcp(new Vector(coefficients.getMap()));
  double* value = writeColumn(*realization, 0);
  const std::size_t rows = coefficients.getLocalLength();
  for (int j = 0; j < basis.size(); ++j) {
    const double* u = readColumn(coefficients, j);
    for (std::size_t r = 0; r < rows; ++r) value[r] += psi[j] * u[r];
  }
  return realization;
}

}  // namespace HiSchur
