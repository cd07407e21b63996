#pragma once

/// \file
/// Statistics of u = sum_j u_j psi_j.
///
/// The argument `coefficients` has one row for each spatial unknown, and one column for each
/// polynomial of `basis`, as GalerkinOperator::toCoefficients() gives it. Each result lies on the
/// map of `coefficients`. Call the functions on all ranks of that map. They throw an Error if the
/// number of columns does not fit the basis.

#include <cstdint>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Computes the mean E[u].
/// \param basis, coefficients The expansion of u.
Teuchos::RCP<Vector> computeMean(const Basis& basis, const MultiVector& coefficients);

/// Computes the standard deviation, which is the root of the variance.
/// \param basis, coefficients The expansion of u.
Teuchos::RCP<Vector> computeStandardDeviation(const Basis& basis, const MultiVector& coefficients);

/// Computes the variance E[(u - E[u])^2].
/// \param basis, coefficients The expansion of u.
Teuchos::RCP<Vector> computeVariance(const Basis& basis, const MultiVector& coefficients);

/// Computes the first-order Sobol indices.
/// \param basis, coefficients The expansion of u.
/// \return Column d is the share of the variance that variable d causes alone. It is 0 where u is
///   constant.
Teuchos::RCP<MultiVector> computeFirstOrderSobolIndices(const Basis& basis,
                                                        const MultiVector& coefficients);

/// Computes the total Sobol indices.
/// \param basis, coefficients The expansion of u.
/// \return Column d is the share of the variance that variable d causes alone or with others. It is
///   0 where u is constant.
Teuchos::RCP<MultiVector> computeTotalSobolIndices(const Basis& basis,
                                                   const MultiVector& coefficients);

/// Evaluates u(xi).
/// \param basis, coefficients The expansion of u.
/// \param xi One value for each variable.
/// \throws Error if `xi` has another length.
Teuchos::RCP<Vector> computeRealization(const Basis& basis, const MultiVector& coefficients,
                                        const std::vector<double>& xi);

/// Computes the expansions of quantities of interest.
/// \param quantities Each column l gives the quantity l^T u. It lies on the map of `coefficients`.
/// \param coefficients The coefficients of u.
/// \return One row for each quantity, and one column for each polynomial. Every rank gets all of
///   it, and the other functions here take it as their `coefficients`.
/// \throws Error if the quantities are not finite, or lie on another map.
/// \collective
Teuchos::RCP<MultiVector> computeQuantities(const MultiVector& quantities,
                                            const MultiVector& coefficients);

/// How random points are drawn. Each variable is drawn from the measure of its own polynomials. The
/// points depend on the seed alone, and are the same for all rows and on any number of ranks.
struct Sampling {
  /// The number of points.
  int samples = 10000;
  /// Another seed gives other points.
  std::uint64_t seed = 0;
};

/// Estimates quantiles by sampling the expansion.
/// \param basis, coefficients The expansion of u.
/// \param probabilities Numbers from 0 to 1.
/// \param sampling The random points.
/// \return Column k is the value that u stays below with the probability `probabilities[k]`.
/// \throws Error for a bad probability, or a family whose measure is unknown.
/// \collective
Teuchos::RCP<MultiVector> computeQuantiles(const Basis& basis, const MultiVector& coefficients,
                                           const std::vector<double>& probabilities,
                                           const Sampling& sampling = {});

/// Estimates probabilities of exceedance by sampling the expansion.
/// \param basis, coefficients The expansion of u.
/// \param thresholds Any values of u.
/// \param sampling The random points.
/// \return Column k is the probability that u is above `thresholds[k]`.
/// \throws Error for a family whose measure is unknown.
/// \collective
Teuchos::RCP<MultiVector> computeExceedanceProbabilities(const Basis& basis,
                                                         const MultiVector& coefficients,
                                                         const std::vector<double>& thresholds,
                                                         const Sampling& sampling = {});

}  // namespace HiSchur
