#pragma once

/// \file
/// The statistics that the "Output" sublist asks for, beyond the mean and the standard deviation.

#include <vector>

#include "driver/OutputParameters.hpp"
#include "io/Outcome.hpp"

namespace HiSchur {

/// Collective.
std::vector<Statistic> computeStatistics(const OutputRequest& request, const Basis& basis,
                                         const MultiVector& coefficients);

/// The quantities l^T u for the columns l of `weights`. They always get their Sobol indices and
/// some quantiles, which cost little for a few numbers. Collective.
std::vector<Quantity> describeQuantities(OutputRequest request, const Basis& basis,
                                         const MultiVector& weights,
                                         const MultiVector& coefficients);

/// NaN if any entry is. Collective.
double largestEntry(const Vector& values);

}  // namespace HiSchur
