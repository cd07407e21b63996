#pragma once

/// \file
/// Statistics of u = sum_j u_j psi_j. `coefficients` has one row per spatial unknown and one column
/// per polynomial of `basis`, as GalerkinOperator::toCoefficients() gives it.

#include <cstdint>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// E[u], on the map of `coefficients`.
Teuchos::RCP<Vector> computeMean(const Basis& basis, const MultiVector& coefficients);

/// The root of E[(u - E[u])^2], on the map of `coefficients`.
Teuchos::RCP<Vector> computeStandardDeviation(const Basis& basis, const MultiVector& coefficients);

/// E[(u - E[u])^2], on the map of `coefficients`.
Teuchos::RCP<Vector> computeVariance(const Basis& basis, const MultiVector& coefficients);

/// Column d is the share of the variance that variable d causes alone; 0 where u is constant.
Teuchos::RCP<MultiVector> computeFirstOrderSobolIndices(const Basis& basis,
                                                        const MultiVector& coefficients);

/// Column d is the share that variable d causes alone or with others; 0 where u is constant.
Teuchos::RCP<MultiVector> computeTotalSobolIndices(const Basis& basis,
                                                   const MultiVector& coefficients);

/// u(xi), where `xi` has one value per variable.
Teuchos::RCP<Vector> computeRealization(const Basis& basis, const MultiVector& coefficients,
                                        const std::vector<double>& xi);

/// The coefficients of the quantities l^T u, for the columns l of `quantities`, which lie on the
/// map of `coefficients`. Every rank gets all of them, with one row for each quantity, as an input
/// for the other functions here. Collective.
Teuchos::RCP<MultiVector> computeQuantities(const MultiVector& quantities,
                                            const MultiVector& coefficients);

/// Each variable is drawn from the measure of its own polynomials. The draws depend on the seed
/// alone, and are the same for all rows and on any number of ranks.
struct Sampling {
  int samples = 10000;
  std::uint64_t seed = 0;
};

/// Column k estimates the value that u stays below with probability `probabilities[k]`.
Teuchos::RCP<MultiVector> computeQuantiles(const Basis& basis, const MultiVector& coefficients,
                                           const std::vector<double>& probabilities,
                                           const Sampling& sampling = {});

/// Column k estimates the probability that u > `thresholds[k]`.
Teuchos::RCP<MultiVector> computeExceedanceProbabilities(const Basis& basis,
                                                         const MultiVector& coefficients,
                                                         const std::vector<double>& thresholds,
                                                         const Sampling& sampling = {});

}  // namespace HiSchur
