#pragma once

/// \file
/// The values of u at random points, one row at a time and in bounded memory.

#include <functional>

#include "HiSchur_Statistics.hpp"

namespace HiSchur {

void requireColumnPerPolynomial(const Basis& basis, const MultiVector& coefficients);

/// The quantile of some values, as computeQuantiles() defines it.
double quantileOfSamples(const std::vector<double>& samples, double probability);

/// Turns the samples of one row, which are all finite, into its results.
using SampleReduction = std::function<void(const double* samples, double* results)>;

/// `columns` results for each row; NaN for a row with a sample that is not finite. Collective.
Teuchos::RCP<MultiVector> reduceSamples(const Basis& basis, const MultiVector& coefficients,
                                        const Sampling& sampling, std::size_t columns,
                                        const SampleReduction& reduce);

}  // namespace HiSchur
