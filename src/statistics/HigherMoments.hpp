#pragma once

#include "HiSchur_Statistics.hpp"

namespace HiSchur {

/// The skewness and the kurtosis of each row, in two columns. A row without variance gets NaN. The
/// basis is orthonormal, and starts with the constant. They come from triple products if those are
/// few enough, and otherwise from samples. Collective.
Teuchos::RCP<MultiVector> computeHigherMoments(const Basis& basis, const MultiVector& coefficients,
                                               Sampling sampling);

/// The same two figures of some samples.
void momentsOfSamples(const double* samples, int count, double* figures);

}  // namespace HiSchur
